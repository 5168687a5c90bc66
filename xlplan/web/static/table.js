// A table that can be searched and sorted, and whose rows can be chosen. Long ones are drawn in parts.

import { button, element, fill, labelled, menu } from "./elements.js";

const ROWS_AT_A_TIME = 200;
const ROWS_WORTH_SEARCHING = 8;
const TEXT_ORDER = new Intl.Collator("en", { numeric: true });

/** What the user has set. It outlives the table, which is made anew after each edit. */
export class TableState {
  search = "";
  supplier = "";
  sortBy = -1;
  isReversed = false;
  chosen = 0;
}

/**
 * @param {TableData} data
 * @param {{state?: TableState, label: string, searchable?: boolean, onChoose?: (row: number) => void}} options
 */
export function dataTable(data, { state = new TableState(), label, searchable, onChoose }) {
  const { columns, rows, tones } = data;
  const body = element("tbody");
  const more = button("", "link", () => drawMore());
  const count = element("span", { className: "note", ariaLive: "polite" });
  const supplierAt = columns.findIndex(({ header }) => header === "Supplier");
  const suppliers = [...new Set(rows.map((row) => row[supplierAt]).filter(Boolean))].sort(TEXT_ORDER.compare);
  const hasSearch = searchable ?? rows.length > ROWS_WORTH_SEARCHING;
  const classOf = (/** @type {number} */ at) => (columns[at].isNumber ? "number" : "");
  /** @type {number[]} */
  let shown = [];

  // A filter whose control is gone would hide rows for no visible reason.
  state.supplier = suppliers.length > 1 && suppliers.includes(state.supplier) ? state.supplier : "";
  state.search = hasSearch ? state.search : "";
  state.sortBy = state.sortBy < columns.length ? state.sortBy : -1;

  const headers = columns.map(({ header }, at) => {
    const sort = () => {
      state.isReversed = state.sortBy === at && !state.isReversed;
      state.sortBy = at;
      draw();
    };
    return element("th", { scope: "col", className: classOf(at) }, header && button(header, "sort", sort));
  });

  function draw() {
    const words = state.search.toLowerCase().split(/\s+/).filter(Boolean);
    const isFiltered = words.length > 0 || state.supplier !== "";
    shown = [...rows.keys()].filter(
      (index) =>
        !(isFiltered && tones?.[index] === "total") &&
        (!state.supplier || rows[index][supplierAt] === state.supplier) &&
        words.every((word) => rows[index].some((cell) => cell.toLowerCase().includes(word))),
    );
    if (state.sortBy >= 0) {
      shown.sort(rowOrder(data, state));
    }
    const direction = state.isReversed ? "descending" : "ascending";
    headers.forEach((header, at) => {
      header.ariaSort = at === state.sortBy ? direction : null;
    });
    count.textContent = isFiltered ? `${shown.length} of ${rows.length} rows` : "";
    body.replaceChildren();
    drawMore();
    const first = body.rows[0];
    if (onChoose && first && !shown.includes(state.chosen)) {
      first.click();
    }
    if (onChoose && first && !body.querySelector("[aria-selected=true]")) {
      first.tabIndex = 0;
    }
  }

  function drawMore() {
    body.append(...shown.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME).map(tableRow));
    more.hidden = body.rows.length === shown.length;
    more.textContent = `Show more (${(shown.length - body.rows.length).toLocaleString("en")} to go)`;
  }

  /** @param {number} index */
  function tableRow(index) {
    const cells = columns.map((_, at) => {
      const text = rows[index][at] ?? "";
      return element("td", { className: text.length > 30 ? "long" : classOf(at) }, text);
    });
    const row = element("tr", { className: tones?.[index] ?? "" }, cells);
    if (onChoose) {
      markChosen(row, index === state.chosen);
      row.onfocus = row.onclick = () => {
        for (const other of body.rows) {
          markChosen(other, other === row);
        }
        state.chosen = index;
        onChoose(index);
      };
      row.onkeydown = (event) => {
        const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
        if (next instanceof HTMLElement) {
          event.preventDefault();
          next.focus();
        }
      };
    }
    return row;
  }

  const search = element("input", { type: "search", value: state.search });
  search.oninput = () => {
    state.search = search.value;
    draw();
  };
  const supplierMenu = menu([["", "All"], ...suppliers.map(asChoice)], state.supplier, (supplier) => {
    state.supplier = supplier;
    draw();
  });
  const tools = [hasSearch && labelled("Search", search), suppliers.length > 1 && labelled("Supplier", supplierMenu)];
  const table = element("table", { ariaLabel: label, role: onChoose ? "grid" : null });
  fill(table, element("thead", {}, element("tr", {}, headers)), body);
  draw();
  return element(
    "div",
    { className: "data" },
    tools.some(Boolean) && element("div", { className: "tools" }, tools, count),
    element("div", { className: "scrolls" }, table, more),
  );
}

/** @type {(text: string) => [string, string]} */
export function asChoice(text) {
  return [text, text];
}

/** @type {(row: HTMLElement, isChosen: boolean) => void} */
function markChosen(row, isChosen) {
  row.ariaSelected = String(isChosen);
  row.tabIndex = isChosen ? 0 : -1;
}

/**
 * Empty cells and a total stay at the end.
 * @type {(data: TableData, state: TableState) => (a: number, b: number) => number}
 */
function rowOrder({ columns, rows, tones }, { sortBy, isReversed }) {
  const texts = rows.map((row) => row[sortBy] ?? "");
  const numbers = texts.map((text) => Number.parseFloat(text.replace(/[^\d.-]/g, "")) || 0);
  const lateness = (/** @type {number} */ index) => (tones?.[index] === "total" ? 2 : Number(!texts[index]));
  return (a, b) => {
    const order = columns[sortBy].isNumber ? numbers[a] - numbers[b] : TEXT_ORDER.compare(texts[a], texts[b]);
    return lateness(a) - lateness(b) || (isReversed ? -order : order);
  };
}
