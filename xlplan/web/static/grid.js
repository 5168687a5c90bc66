// The input sheets as cells to type or paste into. Each cell is a plain text field, and holds only text.

import { pastedRows } from "./clipboard.js";
import { button, element, fill, labelled, menu, note } from "./elements.js";

const GRID = { rowsAtATime: 60, spareRows: 3, mostPasted: 200_000, leastLetters: 7, mostLetters: 27 };

/** @param {number} column */
function columnLetters(column) {
  let letters = "";
  for (let rest = column; rest >= 0; rest = Math.floor(rest / 26) - 1) {
    letters = String.fromCharCode(65 + (rest % 26)) + letters;
  }
  return letters;
}

export class Grid {
  /** @type {{sheet: GridSheet, before: Edit[]}[]} */
  history = [];
  /** @type {Map<GridSheet, Map<string, Edit>>} */
  edits = new Map();
  /** @type {Set<string>} the places that a message names, such as Periods!B5 */
  marked = new Set();
  /** @type {HTMLInputElement[][]} */
  inputs = [];
  /** @type {HTMLInputElement | null} all that is typed into one cell is one step to undo */
  typingIn = null;
  drawnSize = "";

  /**
   * @param {GridSheet[]} sheets
   * @param {string[]} labels to offer for a cell of text
   * @param {(sheet: GridSheet, edits: Edit[], isTyping: boolean) => void} onEdit is given all of a sheet's edits
   */
  constructor(sheets, labels, onEdit) {
    this.sheets = sheets;
    this.onEdit = onEdit;
    this.sheet = sheets[0];
    this.first = this.sheet.top;
    this.original = new Map(sheets.map((sheet) => [sheet, sheet.rows.map((row) => [...row])]));
    this.labels = element("datalist", { id: `labels-${Math.random()}` });
    fill(
      this.labels,
      labels.map((label) => new Option(label)),
    );
    this.tabs = sheets.map((sheet) => button(sheet.name, "tab", () => this.open(sheet, sheet.top)));
    this.undoButton = button("Undo", "link", () => this.undo());
    this.cells = element("div", { className: "scrolls" });
    this.pager = element("div", { className: "tools" });
    this.warning = element("p", { className: "line bad", role: "alert", hidden: true });
    const clear = button("Empty this sheet", "link", () => this.clear());
    this.element = element(
      "section",
      { className: "grid", ariaLabel: "Input" },
      element("div", { className: "tabs" }, this.tabs),
      this.warning,
      this.cells,
      this.pager,
      element("div", { className: "actions" }, this.undoButton, clear),
      note("Type, or paste cells from Excel. For another rule, type its name over a spare column or in a spare row."),
      this.labels,
    );
    this.draw();
  }

  /**
   * Show the edits that were made in an earlier grid of the same files.
   * @param {(sheet: GridSheet) => Edit[]} editsOf
   */
  restore(editsOf) {
    for (const sheet of this.sheets) {
      this.store(sheet, editsOf(sheet));
    }
    this.draw();
  }

  /** @type {(sheet: GridSheet, first: number) => void} */
  open(sheet, first) {
    this.sheet = sheet;
    this.first = first;
    this.draw();
  }

  get height() {
    return Math.max(this.sheet.rows.length, this.sheet.top + 1) + GRID.spareRows;
  }

  get width() {
    const filled = (/** @type {string[]} */ row) => row.findLastIndex(Boolean) + 1;
    return this.sheet.rows.slice(this.sheet.top).reduce((most, row) => Math.max(most, filled(row)), 2) + 1;
  }

  /** The spare cells move on only when the user leaves a cell, since a new field would cut a word short. */
  get isOutgrown() {
    return this.drawnSize !== [this.height, this.width].join();
  }

  draw() {
    this.drawnSize = [this.height, this.width].join();
    const { rows, top, name } = this.sheet;
    const count = Math.min(GRID.rowsAtATime, this.height - this.first);
    const numbers = Array.from({ length: count }, (_, at) => this.first + at);
    const columns = Array.from({ length: this.width }, (_, column) => column);
    const sizes = columns.map((column) => {
      const longest = Math.max(...numbers.map((row) => rows[row]?.[column]?.length ?? 0));
      return Math.min(Math.max(longest, GRID.leastLetters), GRID.mostLetters);
    });
    this.inputs = numbers.map((row) => columns.map((column) => this.input(row, column, sizes[column])));
    if (this.inputs[0]) {
      this.inputs[0][0].tabIndex = 0;
    }
    const letters = columns.map((column) => element("th", { scope: "col" }, columnLetters(column)));
    const lines = numbers.map((row, at) =>
      element(
        "tr",
        { className: row === top ? "head" : "" },
        element("th", { scope: "row" }, String(row + 1)),
        this.inputs[at].map((input) => element("td", {}, input)),
      ),
    );
    const head = element("thead", {}, element("tr", {}, element("td"), letters));
    fill(this.cells, element("table", { role: "grid", ariaLabel: name }, head, element("tbody", {}, lines)));
    this.tabs.forEach((tab, at) => {
      tab.ariaPressed = String(this.sheets[at] === this.sheet);
    });
    this.undoButton.disabled = this.history.length === 0;
    this.drawPager();
    this.mark(this.marked);
  }

  drawPager() {
    /** @type {[string, string][]} */
    const pages = [];
    for (let row = this.sheet.top; row < this.height; row += GRID.rowsAtATime) {
      pages.push([String(row), `${row + 1} to ${Math.min(row + GRID.rowsAtATime, this.height)}`]);
    }
    const list = menu(pages, String(this.first), (row) => {
      this.open(this.sheet, Number(row));
      this.pager.querySelector("select")?.focus();
    });
    fill(this.pager, pages.length > 1 && labelled("Rows", list));
  }

  /** @type {(row: number, column: number, letters: number) => HTMLInputElement} */
  input(row, column, letters) {
    const input = element("input", { type: "text", autocomplete: "off", spellcheck: false, tabIndex: -1 });
    input.value = this.sheet.rows[row]?.[column] ?? "";
    input.ariaLabel = `${this.sheet.name}!${columnLetters(column)}${row + 1}`;
    input.style.minWidth = `min(${letters * 0.9 + 2}ch, 48vw)`;
    const align = () => input.classList.toggle("number", /^-?[\d.,]+%?$/.test(input.value));
    align();
    if (!input.value && (row === this.sheet.top || (column === 0 && this.sheet.name === "Costs"))) {
      input.setAttribute("list", this.labels.id);
    }
    input.onfocus = () => {
      if (this.isOutgrown) {
        this.goTo(row, column);
        return;
      }
      for (const other of this.cells.querySelectorAll("input[tabindex='0']")) {
        other.setAttribute("tabindex", "-1");
      }
      input.tabIndex = 0;
      this.typingIn = null;
      input.select();
    };
    input.oninput = () => {
      this.change([[row, column, input.value]], this.typingIn === input, true);
      this.typingIn = input;
      align();
    };
    input.onkeydown = (event) => this.press(event, input, row, column);
    input.onpaste = (event) => {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      if (/[\t\r\n]/.test(text)) {
        event.preventDefault();
        this.paste(pastedRows(text), row, column);
      }
    };
    return input;
  }

  /** @type {(event: KeyboardEvent, input: HTMLInputElement, row: number, column: number) => void} */
  press(event, input, row, column) {
    if (event.isComposing) {
      return;
    }
    const [start, end] = [input.selectionStart ?? 0, input.selectionEnd ?? 0];
    const back = event.shiftKey ? -1 : 1;
    const isInside = column + back >= 0 && column + back < this.width;
    /** @type {Record<string, false | [number, number]>} */
    const moves = {
      Enter: [back, 0],
      ArrowDown: [1, 0],
      ArrowUp: [-1, 0],
      ArrowLeft: start === 0 && !event.shiftKey && [0, -1],
      ArrowRight: end === input.value.length && !event.shiftKey && [0, 1],
      Tab: isInside && [0, back], // past either end of a row, it leaves the grid
    };
    const move = moves[event.key];
    if (move && !event.altKey) {
      event.preventDefault();
      this.goTo(row + move[0], column + move[1]);
    } else if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      this.undo();
    } else if (event.key === "Escape" && this.typingIn === input) {
      this.undo();
    }
  }

  /** @type {(row: number, column: number) => void} */
  goTo(row, column) {
    const { top } = this.sheet;
    const within = Math.min(Math.max(row, top), this.height - 1);
    if (this.isOutgrown || !this.inputs[within - this.first]) {
      this.open(this.sheet, within - ((within - top) % GRID.rowsAtATime));
    }
    const inputs = this.inputs[within - this.first];
    inputs[Math.min(Math.max(column, 0), inputs.length - 1)].focus();
  }

  /** @type {(rows: string[][], top: number, left: number) => void} */
  paste(rows, top, left) {
    const count = rows.reduce((sum, row) => sum + row.length, 0);
    if (count > GRID.mostPasted) {
      this.warn("That is too much to paste here. Save it as a file, and drop the file on the page.");
      return;
    }
    const last = top + rows.length;
    const isLeftBelow = rows.length > 1 && rows[0].some((_, at) => left + at > 0 && this.sheet.rows[last]?.[left + at]);
    this.change(rows.flatMap((row, down) => row.map((text, at) => [top + down, left + at, text])));
    this.draw();
    this.goTo(top, left);
    if (isLeftBelow) {
      this.warn(`The rows from ${last + 1} on are as they were. To replace them too, empty the sheet and paste again.`);
    }
  }

  /** @param {string} text */
  warn(text) {
    Object.assign(this.warning, { textContent: text, hidden: !text });
  }

  /** All but the headers. */
  clear() {
    /** @type {Edit[]} */
    const emptied = [];
    const isList = this.sheet.rows[this.sheet.top]?.[0] === "Parameter"; // whose names are its headers
    this.sheet.rows.forEach((cells, row) => {
      cells.forEach((text, column) => {
        if (text && row > this.sheet.top && (column > 0 || !isList)) {
          emptied.push([row, column, ""]);
        }
      });
    });
    this.change(emptied);
    this.open(this.sheet, this.sheet.top);
    this.goTo(this.sheet.top + 1, Number(isList));
  }

  undo() {
    const step = this.history.pop();
    if (step?.before.length) {
      this.sheet = step.sheet;
      this.write(step.before, false);
      this.open(step.sheet, step.sheet.top);
      this.goTo(step.before[0][0], step.before[0][1]);
    }
  }

  /** @type {(edits: Edit[], joinsLastStep?: boolean, isTyping?: boolean) => void} */
  change(edits, joinsLastStep = false, isTyping = false) {
    if (!joinsLastStep) {
      /** @type {Edit[]} */
      const before = edits.map(([row, column]) => [row, column, this.sheet.rows[row]?.[column] ?? ""]);
      this.history.push({ sheet: this.sheet, before });
      this.undoButton.disabled = false;
    }
    this.write(edits, isTyping);
  }

  /** @type {(edits: Edit[], isTyping: boolean) => void} */
  write(edits, isTyping) {
    this.warn("");
    this.onEdit(this.sheet, this.store(this.sheet, edits), isTyping);
  }

  /**
   * Returns all that now differs from the file.
   * @type {(sheet: GridSheet, edits: Edit[]) => Edit[]}
   */
  store(sheet, edits) {
    const { rows } = sheet;
    const all = this.edits.get(sheet) ?? new Map();
    this.edits.set(sheet, all);
    for (const [row, column, text] of edits) {
      while (rows.length <= row) {
        rows.push([]);
      }
      rows[row][column] = text;
      if (text === (this.original.get(sheet)?.[row]?.[column] ?? "")) {
        all.delete(`${row},${column}`);
      } else {
        all.set(`${row},${column}`, [row, column, text]);
      }
    }
    return [...all.values()];
  }

  /** @param {Set<string>} places */
  mark(places) {
    this.marked = places;
    for (const input of this.inputs.flat()) {
      input.ariaInvalid = places.has(input.ariaLabel ?? "") ? "true" : null;
    }
  }

  /**
   * A function that goes to the cell that a message names, if the grid has it.
   * @param {Message} message
   */
  wayTo({ sheet: name, cell }) {
    const sheet = this.sheets.find((each) => each.name === name);
    const [, letters, number] = /^([A-Z]+)(\d+)/.exec(cell ?? "") ?? [];
    if (!sheet || !letters) {
      return null;
    }
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;
    return () => {
      this.open(sheet, sheet.top);
      this.goTo(Number(number) - 1, column);
    };
  }
}
