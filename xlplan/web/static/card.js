// One plan: its files, options, answers and edits, and the result that follows from them.

import { button, element, fill, note, saveFile } from "./elements.js";
import { Grid } from "./grid.js";
import { Result } from "./result.js";
import { fileList, optionFields } from "./sources.js";

// In milliseconds. The details hold up the next edit, so they wait for a pause.
const PAUSE = { betweenKeys: 250, beforeDetails: 1500 };
let lastRequestId = 0;

export class Card {
  /** @type {Answer[][]} each time that the user answered; the later win */
  answers = [];
  /** @type {Record<string, string>} */
  options = {};
  /** @type {Grid | null} */
  grid = null;
  /** @type {Job | null} */
  job = null;
  /** @type {Uint8Array<ArrayBuffer> | undefined} */
  workbook;
  /** @type {((details: Details) => void)[]} */
  wantDetails = [];
  requestId = 0;
  timer = 0;
  lastEdit = 0;

  result = new Result(this);
  heading = element("div");
  actions = element("div", { className: "actions" });
  fileBox = element("div");
  gridBox = element("div", { className: "input", hidden: true });
  element = element("article", { className: "panel card", tabIndex: -1 });

  /**
   * @param {Source[]} files
   * @param {import("./solver.js").Solver} solver
   * @param {(card: Card) => void} chooseMoreFiles
   */
  constructor(files, solver, chooseMoreFiles) {
    this.files = files;
    this.solver = solver;
    this.editButton = button("Change the numbers", "button", () => this.showGrid(Boolean(this.gridBox.hidden)));
    this.editButton.ariaExpanded = "false";
    this.addButton = button("Add files", "button", () => chooseMoreFiles(this));
    this.cancelButton = button("Cancel", "button", () => this.cancel());
    this.againButton = button("Solve again", "button", () => this.solve());
    this.downloadButton = button("Download the workbook", "button primary", () =>
      this.needDetails(({ name }) => this.workbook && saveFile(name, this.workbook)),
    );
    const close = button("Close", "link", () => this.remove());
    fill(
      this.actions,
      this.cancelButton,
      this.againButton,
      this.addButton,
      this.editButton,
      this.downloadButton,
      close,
    );
    const options = optionFields(this.options, () => this.solve());
    fill(
      this.element,
      element("div", { className: "card-top" }, this.heading, this.actions),
      this.fileBox,
      this.result.status,
      element("div", { className: "sides" }, this.gridBox, this.result.body),
      element("details", { className: "options" }, element("summary", {}, "Options for this plan"), options),
    );
    this.showFiles();
    this.setState("idle");
  }

  get name() {
    return (this.files.find(({ role }) => role === "demand") ?? this.files[0]).name;
  }

  get isEdited() {
    return this.files.some(({ edits }) => Object.values(edits).some((each) => each.length > 0));
  }

  /** @param {"idle" | "working" | "solved" | "failed" | "stopped"} state */
  setState(state) {
    const hadFocus = this.element.contains(document.activeElement);
    this.element.dataset.state = state;
    this.cancelButton.hidden = state !== "working";
    this.againButton.hidden = state !== "stopped";
    this.downloadButton.disabled = state !== "solved";
    if (hadFocus && !document.activeElement?.matches(":enabled:not([hidden]):not([inert] *)")) {
      this.element.focus({ preventScroll: true });
    }
  }

  showFiles() {
    this.element.ariaLabel = this.name;
    const isOwn = this.files.some(({ template }) => template === null);
    const about = this.isEdited
      ? "With your edits. They go into a new workbook, and your file stays as it is."
      : "As it was when you chose it. After you change the file, drop it here again.";
    fill(this.heading, element("h2", {}, this.name), note(isOwn && about));
    const focused = this.fileBox.contains(document.activeElement) && document.activeElement?.ariaLabel;
    const isPlain = this.files.length === 1 && this.files[0].role === "demand";
    fill(this.fileBox, !isPlain && fileList(this.files, (files) => this.setFiles(files)));
    [...this.fileBox.querySelectorAll("select")].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
  }

  /** @param {Source[]} files */
  setFiles(files) {
    if (files.length === 0) {
      this.remove();
      return;
    }
    this.files = files.length === 1 ? [{ ...files[0], role: /** @type {Role} */ ("demand") }] : files;
    this.grid = null;
    this.showFiles();
    this.solve();
    this.showGrid(!this.gridBox.hidden);
  }

  /** @param {Answer[] | null} answers */
  answer(answers) {
    for (const key of answers?.map(([answered]) => answered) ?? [...this.result.pending.keys()]) {
      this.result.pending.delete(key);
    }
    this.answers = answers ? [...this.answers, answers] : [];
    this.solve();
  }

  hasAnswers() {
    return this.answers.length > 0;
  }

  /** @param {Message} message */
  wayTo(message) {
    return this.gridBox.hidden ? null : (this.grid?.wayTo(message) ?? null);
  }

  /** @param {boolean} isShown */
  showGrid(isShown) {
    this.gridBox.hidden = !isShown;
    this.editButton.ariaExpanded = String(isShown);
    this.element.classList.toggle("editing", isShown);
    this.result.showMessages();
    if (!isShown || this.grid) {
      return;
    }
    const files = this.files;
    fill(this.gridBox, note("Getting the cells"));
    this.solver.add("cells", {}, files, {
      onResult: (/** @type {{sheets: GridSheet[], labels: string[], note: string}} */ cells) => {
        if (files !== this.files || this.grid) {
          return;
        }
        if (cells.sheets.length > 0) {
          this.grid = new Grid(cells.sheets, cells.labels, (...edit) => this.edit(...edit));
          this.grid.restore((sheet) => files[sheet.file].edits[sheet.name] ?? []);
        }
        fill(this.gridBox, this.grid?.element, note(cells.note));
        this.markFaults();
      },
      onFailure: (message) => fill(this.gridBox, note(message)),
    });
  }

  markFaults() {
    const messages = this.result.view?.isSolved ? [] : (this.result.view?.messages?.rows ?? []);
    this.grid?.mark(new Set(messages.map(({ place }) => place)));
    this.result.showMessages();
  }

  /** @type {(sheet: GridSheet, edits: Edit[], isTyping: boolean) => void} */
  edit(sheet, edits, isTyping) {
    const file = this.files[sheet.file];
    file.edits = { ...file.edits, [sheet.name]: edits };
    this.showFiles();
    // The first key is solved at once. While more follow, the solve waits for the last.
    const now = performance.now();
    const isBurst = isTyping && now - this.lastEdit < PAUSE.betweenKeys;
    this.lastEdit = now;
    this.solve({ isQuick: true, delay: isBurst ? PAUSE.betweenKeys : 0 });
  }

  /** A quick solve gives the plan alone, and leaves the working and the comparisons to the details. */
  solve({ isQuick = false, delay = 0 } = {}) {
    this.abandon();
    this.requestId = ++lastRequestId;
    this.result.showWorking("Working");
    this.setState("working");
    const start = () =>
      this.ask("solve", isQuick, (/** @type {View} */ view) => {
        this.result.show(view);
        this.markFaults();
        this.setState(view.isSolved ? "solved" : "failed");
        if (view.isSolved && (!isQuick || this.result.waitsForDetails)) {
          this.needDetails();
        } else if (view.isSolved) {
          this.timer = setTimeout(() => this.needDetails(), PAUSE.beforeDetails);
        }
      });
    if (delay) {
      this.timer = setTimeout(start, delay);
    } else {
      start();
    }
  }

  /** @param {(details: Details) => void} [then] */
  needDetails(then) {
    if (then && this.result.askToApply()) {
      return;
    }
    if (this.result.details) {
      then?.(this.result.details);
      return;
    }
    if (this.element.dataset.state !== "solved") {
      return;
    }
    if (then) {
      this.wantDetails.push(then);
      this.downloadButton.textContent = "Writing the workbook";
    }
    if (this.job) {
      return;
    }
    clearTimeout(this.timer);
    this.ask("details", false, (/** @type {Details} */ details, workbook) => {
      this.workbook = workbook;
      this.result.showDetails(details);
      const waiting = this.stopWaiting();
      this.element.dataset.written = "";
      if (!workbook) {
        this.setState("failed");
        return;
      }
      for (const each of waiting) {
        each(details);
      }
    });
  }

  stopWaiting() {
    this.downloadButton.textContent = "Download the workbook";
    return this.wantDetails.splice(0);
  }

  /** @type {(call: "solve" | "details", isQuick: boolean, onResult: Listener["onResult"]) => void} */
  ask(call, isQuick, onResult) {
    const request = { id: this.requestId, isQuick, answers: this.answers, ...this.options };
    this.job = this.solver.add(call, request, this.files, {
      onProgress: (text) => call === "solve" && this.result.say("plain", text),
      onResult: (result, bytes) => {
        this.job = null;
        onResult(result, bytes);
      },
      onFailure: (message) => {
        this.job = null;
        this.stop("bad", message);
      },
    });
  }

  abandon(atOnce = false) {
    clearTimeout(this.timer);
    if (this.job) {
      this.solver.cancel(this.job, atOnce);
    }
    this.job = null;
    this.workbook = undefined;
    delete this.element.dataset.written;
    this.stopWaiting();
  }

  /** @type {(tone: Tone, text: string) => void} */
  stop(tone, text) {
    this.abandon(true);
    this.result.showOnly(tone, text);
    this.setState("stopped");
  }

  cancel() {
    this.stop("plain", "Cancelled. Your file is as it was.");
  }

  remove() {
    this.abandon();
    this.element.remove();
  }
}
