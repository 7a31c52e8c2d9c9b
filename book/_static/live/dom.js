// Small helpers for the page. Text always goes in as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {...(Node | string)} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @param {string} label @param {() => unknown} action @param {string} [spoken] */
export function button(label, action, spoken) {
  const made = element("button", { type: "button" }, label);
  if (spoken) made.ariaLabel = spoken;
  made.addEventListener("click", action);
  return made;
}

/** @param {string} selector @param {ParentNode} [root] @returns {HTMLElement[]} */
export function all(selector, root = document) {
  return [.../** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll(selector))];
}

/** Offers `text` as a download. @param {string} name @param {string} type @param {string} text */
export function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Changes the page, and keeps what the reader is looking at where it is. @param {() => unknown} change */
export async function keepingPlace(change) {
  const marks = [
    document.activeElement?.closest("div.cell"),
    ...all("article :is(div.cell, h1, h2, h3)"),
  ];
  const mark = marks.find((one) => {
    const box = one?.getBoundingClientRect();
    return box && box.bottom > 0 && box.top < innerHeight;
  });
  const top = mark?.getBoundingClientRect().top ?? 0;
  const keep = () => {
    if (!mark?.checkVisibility()) return;
    scrollBy({ top: mark.getBoundingClientRect().top - top, behavior: "instant" });
  };
  const changing = change();
  keep();
  await changing;
  keep();
}
