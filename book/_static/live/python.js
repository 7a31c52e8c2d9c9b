// The page's side of the worker: one request at a time, which can be stopped.

export class Stopped extends Error {}

export class Python {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((error: Error) => void) | undefined} */
  #fail;
  /** Whether the reader's code has run in this worker, and so may have altered the libraries. */
  #altered = false;

  /**
   * @param {Request_} request
   * @param {(progress: Progress) => void} report
   * @returns {Promise<Reply>}
   */
  async run(request, report) {
    const edited = Object.keys(request.edits).length > 0;
    if (this.#altered && !edited) this.#end();
    this.#altered = edited;
    try {
      return await new Promise((resolve, reject) => {
        this.#fail = reject;
        this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
        this.#worker.onerror = (event) => reject(new Error(event.message || "No worker started"));
        this.#worker.onmessage = ({ data }) => {
          if (data.progress) report(data.progress);
          else if (data.reply) resolve(JSON.parse(data.reply));
          else reject(new Error(data.error));
        };
        this.#worker.postMessage(request);
      });
    } catch (error) {
      // A static site cannot interrupt Python, so the next run starts it afresh.
      this.#end();
      throw error;
    } finally {
      this.#fail = undefined;
    }
  }

  stop() {
    this.#fail?.(new Stopped());
  }

  #end() {
    this.#worker?.terminate();
    this.#worker = undefined;
  }
}
