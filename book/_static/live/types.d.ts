// What the scripts exchange with `fertlib/_publish/live.py` and `fertlib/_engine/browser.py`.

interface Field {
  name: string;
  meaning: string;
  text: string;
  options: string[];
  numeric: boolean;
}

interface Cell {
  id: string;
  kind: "code" | "text" | "trial";
  source: string;
  tags: string[];
  guards: string[];
}

interface Results {
  cells: Record<string, { skipped: boolean; error: string; values: string[]; outputs: string[] }>;
  /** By name: the label, and the id of its element. */
  figures: Record<string, [string, string]>;
}

interface Chapter {
  name: string;
  cells: Cell[];
  fields: Field[];
  reading: Field[];
  countries: Record<string, string>;
  built: Results;
  article: string;
  contents: string;
  /** Whether the chapter used scipy when the site was built. */
  scipy: boolean;
  runtime: string;
  python: string;
  megabytes: { first: number; scipy: number };
}

/** All that the form holds. */
interface Choices {
  texts: Record<string, string>;
  reading: Record<string, string>;
  files: Record<string, File[]>;
}

interface Request_ extends Choices {
  chapter: Chapter;
  edits: Record<string, string>;
}

interface Reply extends Results {
  populations: string[];
  faults?: Record<string, string>;
  failure?: { cell: string; place: string; cause: string };
  notebook?: string;
}

/** What the worker is doing: a stage of loading, or the id of a cell. */
interface Progress {
  stage: "python" | "libraries" | "scipy" | "cell";
  cell?: string;
}

// The page's other scripts.
// biome-ignore lint/suspicious/noExplicitAny: Vega and MathJax come without their types.
type Untyped = any;
declare function initToggleItems(): void;
declare const vegaEmbed: Untyped;
interface Window {
  MathJax?: Untyped;
  fertlibCharts: { update(): Promise<void>; view(box: Element): Untyped };
}
