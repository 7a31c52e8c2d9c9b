// Where choices come from besides the form: the address, and the chapter that was run before.

/** @typedef {{country?: string, reading?: Choices["reading"], files?: Choices["files"]}} Carried */

// One key for each copy of the book, since a host's projects share their storage.
const KEY = new URL(import.meta.url).pathname;

/**
 * The values in the address. A file is never among them.
 * @param {Field[]} fields
 */
export function fromAddress(fields) {
  const names = new Set(fields.map((field) => field.name).filter((name) => name !== "data"));
  const given = [...new URLSearchParams(location.search)];
  return Object.fromEntries(given.filter(([name]) => names.has(name)));
}

/** @param {Record<string, string>} texts */
export function toAddress(texts) {
  const address = new URL(location.href);
  address.search = new URLSearchParams(texts).toString();
  history.replaceState({ own: true }, "", address);
}

/** @returns {Promise<Carried>} */
export const recall = async () => (await stored((store) => store.get(KEY))) ?? {};

/** A chapter that has no country, or no file, passes on that of the one before. @param {Choices} choices */
export async function remember({ texts, reading, files }) {
  const carried = await recall();
  if ("country" in texts) carried.country = texts.country;
  if ("data" in files) Object.assign(carried, { reading, files });
  await stored((store) => store.put(carried, KEY));
}

export const forget = () => stored((store) => store.delete(KEY));

/**
 * Nothing is carried if the browser refuses storage, as some do in private windows.
 * @param {(store: IDBObjectStore) => IDBRequest} ask
 */
async function stored(ask) {
  /** @param {IDBRequest} request */
  const settled = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  try {
    const opening = indexedDB.open("fertlib", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("choices");
    const database = await settled(opening);
    return await settled(ask(database.transaction("choices", "readwrite").objectStore("choices")));
  } catch {
    return undefined;
  }
}
