// Turns a chapter's parameters cell into a form, and runs the chapter again when it is sent.

import { Article } from "./article.js";
import { describe, forLink, same } from "./choices.js";
import { offerData } from "./csv.js";
import { all, button, element, keepingPlace, save } from "./dom.js";
import { Editors } from "./editors.js";
import { Fields } from "./form.js";
import { forget, fromAddress, recall, remember, toAddress } from "./memory.js";
import { Python, Stopped } from "./python.js";
import { Status } from "./status.js";

const NOTEBOOK_LINK = "a[href*='_sources/'][href$='.ipynb']";

/** @param {string} name */
export async function start(name) {
  const address = new URL(`chapters/${name}.json`, import.meta.url);
  const reply = await fetch(address, { cache: "no-cache" });
  await new LivePage(await reply.json()).open();
}

class LivePage {
  python = new Python();
  /** What the page's results came from, unless they are the book's. @type {Request_ | undefined} */
  shown;
  /** @type {string | undefined} */
  notebook;

  /** @param {Chapter} chapter */
  constructor(chapter) {
    this.chapter = chapter;
    const host = new URL(chapter.runtime, import.meta.url).host;
    this.host = host === location.host ? "this site" : host;
    this.article = new Article(chapter);
    this.fields = new Fields(chapter);
    this.status = new Status(chapter, () => this.python.stop());
    this.editors = new Editors(this.article, this.run.bind(this), this.changed.bind(this));
    this.form = this.#form();
  }

  async open() {
    const linked = fromAddress(this.chapter.fields);
    const { country, ...file } = await recall();
    if (!Object.keys(linked).length)
      this.fields.fill({ ...file, texts: country ? { country } : {} });
    // Someone else's link says all that they chose, so the reader's file is not mixed into it.
    else this.fields.fill({ ...(history.state?.own && file), texts: linked });
    await keepingPlace(() => {
      all(".tag_parameters")[0].append(this.form);
      this.article.element.after(this.status.bar);
      this.editors.offer();
      offerData(this.chapter.name);
    });
    this.changed();
    document.addEventListener("click", (event) => {
      if (!(this.notebook && event.target instanceof Element)) return;
      if (!event.target.closest(NOTEBOOK_LINK)) return;
      event.preventDefault();
      save(`${this.chapter.name}.ipynb`, "application/x-ipynb+json", this.notebook);
    });
  }

  async run() {
    if (this.form.dataset.state === "running") return;
    this.form.dataset.state = "running";
    const request = this.#request;
    const focused = document.activeElement;
    let running = "";
    this.fields.blame({});
    this.status.working({ stage: "cell" });
    let news;
    try {
      const reply = await this.python.run(request, (progress) => {
        running = progress.cell ?? "";
        this.status.working(progress);
      });
      news = await this.#receive(reply, request);
    } catch (error) {
      news = this.#interrupted(error, running);
    }
    this.#rest(news);
    // Moving the cells, or hiding the Stop button, takes the focus from them.
    const lost =
      !document.activeElement?.checkVisibility() || document.activeElement === document.body;
    if (lost && focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }

  async reset() {
    this.python.stop();
    await forget();
    this.shown = this.notebook = undefined;
    this.fields.fill({});
    this.editors.reset();
    toAddress({});
    await this.#show();
    this.#rest("");
    this.status.bar.hidden = true;
    all("[type=reset]", this.form)[0].focus({ preventScroll: true });
  }

  changed() {
    if (this.form.dataset.state === "running") return;
    this.#rest(this.#pending ? "Press Run to use the values above, and any code of yours." : "");
  }

  /** Acts on Python's reply, and says what came of it. @param {Reply} reply @param {Request_} request */
  async #receive(reply, request) {
    this.fields.offer(reply.populations);
    if (reply.faults) {
      this.editors.report({});
      this.fields.blame(reply.faults);
      const names = Object.keys(reply.faults).join(" and ").replaceAll("reading-", "");
      return `Not run: see the message under ${names}.`;
    }
    if (reply.failure) {
      this.editors.report(reply.cells, reply.failure);
      await this.article.settle();
      all(".fertlib-report .fertlib-fault").at(-1)?.scrollIntoView({ block: "center" });
      return "The run ended in an error, which is shown at its cell.";
    }
    [this.shown, this.notebook] = [request, reply.notebook];
    toAddress(forLink(this.chapter, request.texts));
    await remember(request);
    await this.#show(reply);
    return this.#pending ? "Done, but you have made changes since." : "Done.";
  }

  /** @param {unknown} error @param {string} cell The cell that was running, if any. */
  #interrupted(error, cell) {
    const stopped = error instanceof Stopped;
    const message = error instanceof Error ? error.message : String(error);
    const cause = stopped ? "Stopped here." : (message.trim().split("\n").at(-1) ?? "");
    this.editors.report({}, cell ? { cell, place: "this step", cause } : undefined);
    if (stopped) return "Stopped.";
    const what = cell ? "Python broke down" : `Python could not be loaded from ${this.host}`;
    return `${what} (${cause}). Press Run to try again.`;
  }

  /** @param {Results} [results] */
  #show(results) {
    return keepingPlace(() => {
      this.article.show(results);
      this.editors.offer();
      this.editors.report(results?.cells ?? {});
      offerData(this.chapter.name);
      return this.article.settle();
    });
  }

  /** @param {string} news */
  #rest(news) {
    this.status.resting(news, describe(this.chapter, this.shown));
    this.form.dataset.state = "ready";
  }

  get #request() {
    return { chapter: this.chapter, ...this.fields.choices, edits: this.editors.edits };
  }

  get #pending() {
    return !same(this.chapter, this.#request, this.shown);
  }

  #form() {
    const { first, scipy } = this.chapter.megabytes;
    const size = first + (this.chapter.scipy ? scipy : 0);
    const notice =
      `The first run downloads Python from ${this.host}: about ${size} MB. This browser keeps ` +
      "your country and file for the other chapters, until you press Reset.";
    const buttons = element(
      "div",
      { class: "fertlib-buttons" },
      element("button", { type: "submit" }, "Run"),
      element("button", { type: "reset" }, "Reset"),
      button("Save notebook", () => {
        const link = all(NOTEBOOK_LINK).at(-1);
        link?.setAttribute("download", `${this.chapter.name}.ipynb`);
        link?.click();
      }),
    );
    const form = element(
      "form",
      { id: "fertlib-form", class: "mathjax_ignore", "aria-label": "Parameters" },
      this.fields.element,
      buttons,
      this.status.line,
      element("small", {}, notice),
    );
    form.addEventListener("input", () => this.changed());
    for (const [name, action] of Object.entries({ submit: this.run, reset: this.reset })) {
      form.addEventListener(name, (event) => {
        event.preventDefault();
        action.call(this);
      });
    }
    return form;
  }
}
