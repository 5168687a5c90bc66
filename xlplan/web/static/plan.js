// The key figures, the list of items, and the chosen item's lots and stocks, as plan_view.py describes them.

import { chartSection, pointText } from "./chart.js";
import { element, fill, note, section } from "./elements.js";
import { dataTable } from "./table.js";

/** @type {(plan: PlanView, state: import("./table.js").TableState) => import("./elements.js").Child[]} */
export function planPanel({ figures, labels, spend, list, items }, state) {
  const chosen = element("div", { className: "item" });
  const show = (/** @type {number} */ index) => fill(chosen, itemParts(items[index], list !== null));
  state.chosen = Math.min(state.chosen, items.length - 1);
  show(state.chosen);
  return [
    figuresList(figures),
    list && section("items", "Items", dataTable(list, { label: "Items", state, searchable: true, onChoose: show })),
    chosen,
    spend && chartSection(spend, labels),
  ];
}

/** @type {(item: ItemView, isOneOfMany: boolean) => import("./elements.js").Child[]} */
function itemParts({ name, labels, notes, charts }, isOneOfMany) {
  const series = charts.flatMap((chart) => chart.series);
  const figures = {
    columns: [{ header: "Period" }, ...series.map((each) => ({ header: each.name, isNumber: true }))],
    rows: labels.map((label, period) => [label, ...series.map((each) => pointText(each, period))]),
  };
  const drawn = charts.map((chart) => chartSection(chart, labels));
  const table = element("details", {}, element("summary", {}, "The figures of these charts"));
  table.ontoggle = () => {
    if (table.children.length === 1) {
      table.append(dataTable(figures, { label: "Lots and stocks", searchable: false }));
    }
  };
  return [
    isOneOfMany && element("h3", { className: "name" }, name),
    ...notes.map(note),
    element("div", { className: "charts" }, drawn),
    charts.length > 0 && table,
  ];
}

/** @param {PlanView["figures"]} figures */
function figuresList(figures) {
  const boxes = figures.map(({ label, value, detail }) =>
    element(
      "div",
      {},
      element("dt", {}, label),
      element("dd", { className: "value" }, value),
      detail && element("dd", { className: "note" }, detail),
    ),
  );
  return element("dl", { className: "figures" }, boxes);
}
