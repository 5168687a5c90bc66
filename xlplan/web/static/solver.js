// Run Python in a worker, one job at a time, so that the page stays alive and a solve can be cancelled.

const CANNOT_START = "xlplan could not start in this browser. Close other tabs and try again, or use a recent browser.";
const CUT_SHORT = "This copy of the page is incomplete, so it cannot solve. Ask for the file again.";

/** @type {Listener} */
const NOBODY = { onResult() {}, onFailure() {} };

export class Solver {
  /** @type {Job[]} */
  waiting = [];
  /** @type {Job | null} */
  running = null;
  /** @type {Worker | null} */
  worker = null;
  state = "starting";
  startedAt = 0;
  timeToStart = 0;
  restartTimer = 0;

  /** @param {(state: string, message?: string) => void} onState is told "starting", "ready" or "broken" */
  constructor(onState) {
    this.onState = onState;
  }

  /** Call this once the whole page has been read. It also replaces a worker that is busy or broken. */
  start() {
    clearTimeout(this.restartTimer);
    this.worker?.terminate();
    this.running = null;
    this.startedAt = performance.now();
    this.setState("starting");
    if (!document.getElementById("end-of-page")) {
      this.giveUp(CUT_SHORT);
      return;
    }
    const scripts = [...document.querySelectorAll("script[data-part]")];
    const parts = Object.fromEntries(scripts.map((part) => [part.getAttribute("data-part"), part.textContent]));
    // On a page that is opened from disk, Chromium starts a module worker from a data: address but not a blob: one.
    const address = `data:text/javascript;base64,${document.getElementById("worker")?.textContent}`;
    const worker = new Worker(address, { type: "module" });
    this.worker = worker;
    worker.onmessage = ({ data }) => worker === this.worker && this.receive(data);
    worker.onerror = (event) => worker === this.worker && this.receive({ type: "crashed", reason: event.message });
    worker.postMessage({ type: "start", parts });
    this.next();
  }

  /**
   * `call` names a function of door.py. Details go first, since Python keeps only its last solve.
   * @type {(call: string, request: object, files: Source[], listener: Listener) => Job}
   */
  add(call, request, files, listener) {
    const job = { call, request, files, listener };
    this.waiting.splice(call === "details" ? 0 : this.waiting.length, 0, job);
    queueMicrotask(() => (this.state === "broken" ? this.start() : this.next()));
    return job;
  }

  /**
   * Python cannot be interrupted from a page on disk, so it is ended and started anew. Unless that is wanted
   * at once, the job first gets as long to end by itself as a new start would take.
   * @type {(job: Job, atOnce: boolean) => void}
   */
  cancel(job, atOnce) {
    job.listener = NOBODY;
    this.waiting = this.waiting.filter((other) => other !== job);
    if (job === this.running) {
      this.restartTimer = setTimeout(() => this.start(), atOnce ? 0 : this.timeToStart);
    }
  }

  next() {
    const job = this.state === "ready" && !this.running && this.waiting.shift();
    if (job) {
      this.running = job;
      job.listener.onProgress?.("Working");
      const files = job.files.map((file) => ({ ...file, bytes: undefined }));
      const contents = job.files.map(({ bytes }) => bytes);
      this.worker?.postMessage({ type: "call", call: job.call, request: { ...job.request, files }, contents });
    }
    for (const { listener } of this.waiting) {
      const isBehindOthers = this.running !== null && this.running.listener !== NOBODY;
      const waiting = isBehindOthers ? "Waiting for its turn" : "Working";
      listener.onProgress?.(this.state === "ready" ? waiting : "Getting ready");
    }
  }

  /** @param {any} message from worker.js */
  receive(message) {
    const listener = this.running?.listener;
    if (message.type === "progress") {
      listener?.onProgress?.(message.text);
      return;
    }
    clearTimeout(this.restartTimer);
    this.running = null;
    if (message.type === "ready") {
      this.timeToStart = performance.now() - this.startedAt;
      this.setState("ready");
    } else if (message.type === "result") {
      listener?.onResult(message.result, message.bytes);
    } else if (listener) {
      listener.onFailure(
        "The browser stopped solving this file, most likely for lack of memory. " +
          `Split the file, or solve it with the installed xlplan. (${message.reason})`,
      );
      this.start();
    } else {
      this.giveUp(`${CANNOT_START} (${message.reason ?? "no reason given"})`);
    }
    this.next();
  }

  /** @param {string} message */
  giveUp(message) {
    this.worker?.terminate();
    this.setState("broken", message);
    for (const { listener } of this.waiting.splice(0)) {
      listener.onFailure(message);
    }
  }

  /** @type {(state: string, message?: string) => void} */
  setState(state, message) {
    this.state = state;
    this.onState(state, message);
  }
}
