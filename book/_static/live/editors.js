// Editing the code cells, and a cell for trying each exercise.

import { outputs } from "./article.js";
import { all, button, element } from "./dom.js";

export class Editors {
  /** @type {Map<string, HTMLTextAreaElement>} */
  #open = new Map();

  /**
   * @param {import("./article.js").Article} article
   * @param {() => void} run
   * @param {() => void} changed
   */
  constructor(article, run, changed) {
    this.article = article;
    this.run = run;
    this.changed = changed;
  }

  /** The code that differs from the book's, by cell. */
  get edits() {
    const edited = [...this.#open].filter(([, area]) => area.value !== area.defaultValue);
    return Object.fromEntries(edited.map(([id, area]) => [id, area.value]));
  }

  /** Gives a button to each cell and exercise that has none yet. */
  offer() {
    for (const cell of this.article.chapter.cells) {
      if (cell.kind === "trial" && !this.article.cell(cell.id)) {
        const input = element("div", { class: "cell_input docutils container" });
        const trial = element("div", { class: `cell fertlib-trial tag_${cell.id}` }, input);
        document.getElementById(cell.id)?.after(trial);
      }
      const input = this.article.cell(cell.id)?.querySelector(".cell_input");
      if (input && !cell.tags.includes("parameters") && !input.querySelector(".fertlib-control")) {
        this.#add(cell, input);
      }
    }
  }

  /** Undoes every edit. */
  reset() {
    for (const undo of all(".fertlib-editor [name=undo]")) undo.dispatchEvent(new Event("close"));
    this.report({});
  }

  /**
   * Shows what the reader's own cells gave, and any error, each at its cell.
   * @param {Results["cells"]} results
   * @param {Reply["failure"]} [failure]
   */
  report(results, failure) {
    for (const old of all(".fertlib-report")) old.remove();
    const cells = this.article.chapter.cells;
    for (const { id, kind } of cells) {
      const own = kind === "trial" || (failure && id in this.edits);
      const shown = own && results[id] && outputs(results[id].outputs);
      if (shown) this.#attach(id, shown);
      if (kind === "trial" && results[id]?.error) this.#attach(id, fault(results[id].error));
    }
    if (!failure) return;
    // Text has no cell of its own, and a cell may be in a section that the page lacks.
    const upTo = cells.slice(0, cells.findIndex((cell) => cell.id === failure.cell) + 1);
    const at = upTo.findLast((cell) => {
      const found = this.article.cell(cell.id);
      return (
        found &&
        !found.closest(".fertlib-skipped") &&
        (cell.kind === "code" || cell === upTo.at(-1))
      );
    });
    const plain = at?.id === failure.cell && this.article.cell(at.id).querySelector(".cell_input");
    const message = fault(plain ? failure.cause : `In ${failure.place}: ${failure.cause}`);
    if (at) this.#attach(at.id, message);
    const folded = message.closest(".toggle-hidden");
    if (folded) all(":scope > .admonition-title", folded)[0]?.click();
  }

  /** @param {string} id @param {HTMLElement} part */
  #attach(id, part) {
    const cell = this.article.cell(id);
    const report = element("div", { class: "fertlib-report" }, part);
    cell?.insertBefore(report, cell.querySelector(":scope > .cell_output"));
  }

  /** @param {Cell} cell @param {Element} input */
  #add(cell, input) {
    const trial = cell.kind === "trial";
    const area = element("textarea", { spellcheck: "false", autocapitalize: "off", wrap: "off" });
    area.ariaLabel = trial ? "Your code for this exercise" : "The code of this cell";
    area.placeholder = "Python, with all that the chapter has defined so far";
    const fit = () =>
      area.setAttribute("rows", `${Math.max(3, area.value.split("\n").length + 1)}`);
    const open = button(trial ? "Try it here" : "Edit", () => {
      area.value = area.defaultValue = cell.source;
      this.#open.set(cell.id, area);
      input.classList.add("fertlib-editing");
      fit();
      area.focus();
    });
    const undo = button(trial ? "Discard" : "Undo edits", () => {
      undo.dispatchEvent(new Event("close"));
      for (const old of trial ? all(".fertlib-report", this.article.cell(cell.id)) : [])
        old.remove();
      this.changed();
      open.focus();
    });
    undo.name = "undo";
    undo.addEventListener("close", () => {
      this.#open.delete(cell.id);
      input.classList.remove("fertlib-editing");
    });
    area.addEventListener("input", () => {
      fit();
      this.changed();
    });
    area.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.run();
    });
    const hint = element("small", {}, "Shift+Enter runs too.");
    const buttons = element(
      "div",
      { class: "fertlib-buttons" },
      button("Run", this.run),
      undo,
      hint,
    );
    const editor = element("div", { class: "fertlib-editor" }, area, buttons);
    open.className = "fertlib-open";
    input.append(element("div", { class: "fertlib-control" }, open, editor));
  }
}

/** @param {string} message */
function fault(message) {
  return element("p", { class: "fertlib-fault mathjax_ignore", role: "alert" }, message);
}
