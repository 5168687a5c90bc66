// The paper's Tables 1 and 2. Choosing a row draws its sequence.

import { chartSection } from "./chart.js";
import { button, element, fill, labelled, menu, note } from "./elements.js";
import { dataTable } from "./table.js";

/** @typedef {{item: number, table: number}} Chosen it outlives the panel, which is made anew after each edit */

/** @type {(working: NonNullable<Details["working"]>, chosen: Chosen) => import("./elements.js").Child[]} */
export function workingPanel({ items, more }, chosen) {
  const body = element("div", { className: "working" });
  const show = () => fill(body, workingParts(items[chosen.item], chosen));
  chosen.item = Math.min(chosen.item, items.length - 1);
  const names = items.map(({ name }, index) => /** @type {[string, string]} */ ([String(index), name]));
  const itemMenu = menu(names, String(chosen.item), (index) => {
    chosen.item = Number(index);
    show();
  });
  return [items.length > 1 && element("div", { className: "tools" }, labelled("Item", itemMenu)), note(more), show()];
}

/** @type {(item: WorkingView, chosen: Chosen) => import("./elements.js").Child[]} */
function workingParts(item, chosen) {
  const [chart, rows] = [element("div"), element("div", { className: "tables" })];
  const tabs = item.tables.map(({ title }, number) => button(title, "tab", () => open(number)));

  /** @param {number} number */
  function open(number) {
    const table = item.tables[number];
    const onChoose = (/** @type {number} */ row) => {
      const data = sequenceChart(item, item.sequences[table.sequences[row]], number > 0);
      fill(chart, chartSection(data, item.labels));
    };
    chosen.table = number;
    tabs.forEach((tab, at) => {
      tab.ariaPressed = String(at === number);
    });
    const drawn = dataTable(table, { label: table.title, searchable: false, onChoose });
    fill(rows, drawn, note(`Choose a row to see its sequence. ${table.note}`));
    onChoose(0);
  }

  open(chosen.table);
  return [chart, element("div", { className: "tabs" }, tabs), rows];
}

/** @type {(item: WorkingView, sequence: Sequence, withRest: boolean) => ChartData} */
function sequenceChart({ labels, demand }, { title, u, v, lots, rest, stocks }, withRest) {
  /** @type {(name: string, color: string, given: Sequence["lots"], part: 1 | 2) => Series} */
  const columns = (name, color, given, part) => {
    const sizes = new Map(given.map((lot) => [lot[0] - 1, lot[part]]));
    return { name, color, kind: "column", values: labels.map((_, period) => sizes.get(period) ?? null) };
  };
  const later = withRest ? rest : [];
  /** @type {Series[]} */
  const series = [
    columns("Remanufacture (x)", "#6DBE9B", lots, 1),
    columns("Buy (z)", "#86B1E3", lots, 2),
    columns("x from v on", "#C9E7DA", later, 1),
    columns("z from v on", "#D3E3F5", later, 2),
    { name: "Demand", color: "#1F3A5F", kind: "line", values: demand },
    { name: "Finished stock (I)", color: "#D98E04", kind: "line", values: labels.map((_, t) => stocks[t - u] ?? null) },
  ];
  return { title, span: [u, v - 1], series: series.filter(({ values }) => values.some(Boolean)) };
}
