// Saying which values the page shows and what Python is doing, in the form and while scrolling.

import { button, element } from "./dom.js";

const STAGES = {
  python: "Loading Python",
  libraries: "Loading the libraries",
  scipy: "Loading scipy, which this run needs",
  cell: "Running the chapter",
};

export class Status {
  /** @param {Chapter} chapter @param {() => void} stop */
  constructor(chapter, stop) {
    this.chapter = chapter;
    this.line = element("p", { class: "fertlib-shown" });
    this.news = element("span", { role: "status" });
    this.shown = element("a", { href: "#fertlib-form" });
    this.progress = element("progress", { max: "1", "aria-label": "Progress", hidden: "" });
    this.stop = Object.assign(button("Stop", stop), { hidden: true });
    const words = element("div", {}, this.news, " ", this.shown);
    // The bar stays in view, since results and editors are far down the page.
    const attributes = { class: "fertlib-bar fertlib-control mathjax_ignore", hidden: "" };
    this.bar = element("div", attributes, words, this.progress, this.stop);
  }

  /** @param {Progress} progress */
  working({ stage, cell }) {
    const cells = this.chapter.cells;
    if (stage === "cell")
      this.progress.value = cells.findIndex((c) => c.id === cell) / cells.length;
    else this.progress.removeAttribute("value");
    this.#say(`${STAGES[stage]}…`, true);
  }

  /** @param {string} news What has just happened, if anything. @param {string} values What the page shows. */
  resting(news, values) {
    this.line.textContent = `${news} The page shows ${values}.`.trim();
    this.shown.textContent = `The page shows ${values}.`;
    this.#say(news, false);
  }

  /** @param {string} news @param {boolean} busy */
  #say(news, busy) {
    if (this.news.textContent !== news) this.news.textContent = news;
    this.progress.hidden = this.stop.hidden = !busy;
    this.shown.hidden = busy;
    if (busy) this.bar.hidden = false;
  }
}
