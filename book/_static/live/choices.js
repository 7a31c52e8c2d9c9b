// Comparing the reader's choices with the book's, and putting them into words.

/** @typedef {Omit<Request_, "chapter">} Asked */

/** The values that are not the book's. @param {Chapter} chapter @param {Choices["texts"]} texts */
export function departures(chapter, texts) {
  const book = Object.fromEntries(chapter.fields.map((field) => [field.name, field.text]));
  return Object.fromEntries(Object.entries(texts).filter(([name, text]) => text !== book[name]));
}

/** The same, with a country as its code. @param {Chapter} chapter @param {Choices["texts"]} texts */
export function forLink(chapter, texts) {
  const country = Object.entries(chapter.countries).find(([, name]) => name === texts.country);
  return departures(chapter, country ? { ...texts, country: country[0] } : texts);
}

/** Whether two requests ask the same. @param {Chapter} chapter @param {Asked} one @param {Asked} [other] */
export function same(chapter, one, other = { texts: {}, reading: {}, files: {}, edits: {} }) {
  /** @param {Asked} asked */
  const key = ({ texts, reading, files, edits }) => {
    const chosen = (files.data?.length ? Object.values(files).flat() : []).map(identity);
    return JSON.stringify([departures(chapter, texts), chosen.length && reading, chosen, edits]);
  };
  return key(one) === key(other);
}

/** @param {File} file */
export const identity = (file) => [file.name, file.size, file.lastModified];

/** The end of "The page shows …". @param {Chapter} chapter @param {Asked} [shown] */
export function describe(chapter, shown) {
  if (!shown) {
    const file = chapter.fields.find((field) => field.name === "data")?.text;
    if (!file) return "the book's own values";
    return `results for ${file}, which a run here can use only if you choose it`;
  }
  const { texts, reading, files, edits } = shown;
  const options = Object.entries(files.data?.length ? reading : {}).filter(([, text]) => text);
  const read = options.map(([name, text]) => `${name} = ${text}`).join(", ");
  const names = (files.data?.length ? Object.values(files).flat() : []).map((file) => file.name);
  const values = Object.entries(departures(chapter, texts));
  const edited = chapter.cells.some((cell) => cell.kind === "code" && cell.id in edits);
  const parts = [
    ...(names.length ? [names.join(" and ") + (read && ` (read with ${read})`)] : []),
    ...values.map(([name, text]) => `${name} = ${text || "(empty)"}`),
    ...(edited ? ["your edits to the code"] : []),
  ];
  return parts.length ? `results for ${parts.join(", ")}` : "the book's own values";
}
