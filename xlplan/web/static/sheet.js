// Draw a result sheet as sheet_view.py describes it.

import { element } from "./elements.js";
import { dataTable, TableState } from "./table.js";

/** @type {(name: string, blocks: Block[], states: TableState[]) => HTMLElement[]} */
export function sheetBlocks(name, blocks, states) {
  let tables = 0;
  return blocks.map((block) => {
    if (block.kind === "table") {
      states[tables] ??= new TableState();
      return dataTable(block, { label: name, state: states[tables++] });
    }
    if (block.kind === "heading") {
      return element("h3", {}, block.parts.join(" "));
    }
    const className = `line ${block.tone} ${block.parts.length > 1 ? "parts" : ""}`;
    const parts = block.parts.map((part) => element("span", {}, part));
    return element("p", { className }, parts);
  });
}
