// Turns a chapter's parameters cell into a form, and runs the chapter again when it is sent.

import { Article } from "./article.js";
import { offerData } from "./csv.js";
import { all, button, element, save } from "./dom.js";
import { Editors } from "./editors.js";
import { Fields } from "./form.js";
import { forget, fromAddress, recall, remember, toAddress } from "./memory.js";
import { Python, Stopped } from "./python.js";
import { Status } from "./status.js";

/** @param {string} name */
export async function start(name) {
  const reply = await fetch(new URL(`chapters/${name}.json`, import.meta.url), { cache: "no-cache" });
  const page = new LivePage(await reply.json());
  await page.open();
}

class LivePage {
  python = new Python();
  /** What the results on the page came from, unless they are the book's. @type {Request_ | undefined} */
  shown;
  /** @type {string | undefined} */
  notebook;

  /** @param {Chapter} chapter */
  constructor(chapter) {
    this.chapter = chapter;
    this.article = new Article(chapter);
    this.fields = new Fields(chapter);
    this.status = new Status(chapter, () => this.python.stop());
    this.editors = new Editors(this.article, () => this.run(), () => this.changed());
    this.form = this.#form();
  }

  async open() {
    const linked = fromAddress(this.chapter.fields);
    const { country, ...carried } = (await recall()) ?? {};
    // A link says what its sender chose, and that includes the chapter's own country.
    const texts = Object.keys(linked).length || !country ? linked : { country };
    this.fields.fill({ ...carried, texts });
    all(".tag_parameters")[0].append(this.form);
    this.article.element.after(this.status.bar);
    this.editors.offer();
    offerData(this.chapter.name);
    this.changed();
    document.addEventListener("click", (event) => {
      const link = event.target instanceof Element && event.target.closest("a[href$='.ipynb']");
      if (!link || !this.notebook || !link.getAttribute("href")?.includes("_sources/")) return;
      event.preventDefault();
      save(`${this.chapter.name}.ipynb`, "application/x-ipynb+json", this.notebook);
    });
  }

  async run() {
    if (this.python.busy) return;
    const request = { chapter: this.chapter, ...this.fields.choices, edits: this.editors.edits };
    const focused = document.activeElement;
    let running = "";
    this.form.dataset.state = "running";
    this.fields.blame({});
    this.status.working({ stage: "cell" });
    try {
      const reply = await this.python.run(request, (progress) => {
        running = progress.cell ?? "";
        this.status.working(progress);
      });
      await this.#receive(reply, request);
    } catch (error) {
      const stopped = error instanceof Stopped;
      const cause = stopped ? "Stopped here." : String(error instanceof Error ? error.message : error);
      this.editors.report({}, running ? { cell: running, place: "a step of this section", cause } : undefined);
      const failed = running ? "Python broke down" : `Python could not be loaded from ${this.#host}`;
      this.#rest(stopped ? "Stopped." : `${failed}: ${cause.trim().split("\n").at(-1)}. Press Run to try again.`);
    }
    if (document.activeElement === document.body && focused instanceof HTMLElement) {
      focused.focus({ preventScroll: true });
    }
  }

  async reset() {
    this.python.stop();
    await forget();
    this.shown = this.notebook = undefined;
    this.fields.fill({});
    this.editors.reset();
    toAddress({});
    await this.#show();
    this.status.bar.hidden = true;
    this.#rest("");
  }

  changed() {
    if (this.python.busy) return;
    this.#rest(this.#pending ? "Press Run to use your changes." : "");
  }

  /** @param {Reply} reply @param {Request_} request */
  async #receive(reply, request) {
    this.fields.offer(reply.populations);
    if (reply.faults) {
      this.editors.report({});
      this.fields.blame(reply.faults);
      this.#rest(`Not run: see the message at ${Object.keys(reply.faults).join(" and ").replaceAll("reading-", "")}.`);
    } else if (reply.failure) {
      this.editors.report(reply.cells, reply.failure)?.scrollIntoView({ block: "center" });
      await this.article.settle();
      this.#rest(`The run failed in ${reply.failure.place}.`);
    } else {
      [this.shown, this.notebook] = [request, reply.notebook];
      const { texts, reading, files } = request;
      toAddress(this.#departures(texts, true));
      // A chapter without a country or a file passes on those of the one before.
      await remember({ reading, files, ...(await recall()), ...(files.data && { reading, files }), ...("country" in texts && { country: texts.country }) });
      await this.#show(reply);
      this.#rest(this.#pending ? "Done, but the form has changed since." : "Done.");
    }
  }

  /** Shows results, and keeps what the reader was looking at where it was. @param {Results} [results] */
  async #show(results) {
    const marks = all("article :is(div.cell, h2, h3)");
    const inView = (/** @type {Element} */ one) => one.getBoundingClientRect().bottom > 0 && one.getBoundingClientRect().top < innerHeight;
    const anchor = [document.activeElement?.closest("div.cell"), ...marks].find((one) => one && inView(one));
    const top = anchor?.getBoundingClientRect().top ?? 0;
    this.article.show(results);
    this.editors.offer();
    this.editors.report(results?.cells ?? {});
    offerData(this.chapter.name);
    const keep = () => anchor?.checkVisibility() && scrollBy({ top: anchor.getBoundingClientRect().top - top, behavior: "instant" });
    keep();
    await this.article.settle();
    keep();
  }

  /** @param {string} news */
  #rest(news) {
    this.status.resting(news, this.#description);
    this.form.dataset.state = "ready";
  }

  /** Whether the form or the code differs from what the page shows. */
  get #pending() {
    /** @param {Omit<Request_, "chapter">} one */
    const key = ({ texts, reading, files, edits }) => {
      const chosen = Object.values(files).flat().map((file) => [file.name, file.size, file.lastModified]);
      return JSON.stringify([this.#departures(texts), chosen.length && reading, chosen, edits]);
    };
    const book = { texts: {}, reading: {}, files: {}, edits: {} };
    return key({ ...this.fields.choices, edits: this.editors.edits }) !== key(this.shown ?? book);
  }

  get #description() {
    if (!this.shown) {
      const file = this.chapter.fields.find((field) => field.name === "data")?.text;
      return file ? `results for ${file}, which a run here can use only if you choose it` : "the book's own values";
    }
    const { texts, files, edits } = this.shown;
    const code = this.chapter.cells.some((cell) => cell.kind === "code" && cell.id in edits);
    const parts = [
      ...Object.entries(this.#departures(texts)).map(([name, text]) => `${name} = ${text}`),
      ...Object.values(files).flat().map((file) => file.name),
      ...(code ? ["your edits to the code"] : []),
    ];
    return parts.length ? `results for ${parts.join(", ")}` : "a new run with the book's own values";
  }

  /** The values that are not the book's. @param {Choices["texts"]} texts @param {boolean} [coded] With a country as its code. */
  #departures(texts, coded) {
    const code = Object.keys(this.chapter.countries).find((c) => this.chapter.countries[c] === texts.country);
    const own = coded && code ? { ...texts, country: code } : texts;
    const book = Object.fromEntries(this.chapter.fields.map((field) => [field.name, field.text]));
    return Object.fromEntries(Object.entries(own).filter(([name, text]) => text !== book[name]));
  }

  get #host() {
    const host = new URL(this.chapter.runtime, import.meta.url).host;
    return host === location.host ? "this site" : host;
  }

  #form() {
    const { first, scipy } = this.chapter.megabytes;
    const notice =
      `The first run downloads Python from ${this.#host}: about ${first} MB, and ${scipy} MB more ` +
      "where scipy is needed. Your country and file are kept in this browser for the other " +
      "chapters, until you press Reset.";
    const download = () => all("a[href*='_sources/'][href$='.ipynb']").at(-1)?.click();
    const buttons = element(
      "div",
      { class: "fertlib-buttons" },
      element("button", { type: "submit" }, "Run"),
      button("Reset", () => this.reset()),
      button("Save notebook", download),
    );
    const form = element(
      "form",
      { id: "fertlib-form", class: "mathjax_ignore", "aria-label": "Parameters", novalidate: "" },
      this.fields.element,
      buttons,
      this.status.line,
      element("small", {}, notice),
    );
    form.addEventListener("input", () => this.changed());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.run();
    });
    return form;
  }
}
