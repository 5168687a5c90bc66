// A plan's files, and the options that hold for that plan alone.

import { button, element, labelled, menu } from "./elements.js";
import { asChoice } from "./table.js";

/** @type {[Role, string][]} */
const ROLES = [
  ["demand", "Demand"],
  ["costs", "Costs"],
  ["more", "More tables, such as open orders"],
  ["previous", "Last week's result"],
];

/** @type {(name: string, bytes: Uint8Array | null, template?: string | null) => Source} */
export function newSource(name, bytes, template = null) {
  return { name, size: bytes?.length ?? 0, bytes, role: "demand", template, edits: {} };
}

/**
 * Each file is read once, now. WebKit's worker cannot read it, and it may change on disk later.
 * @type {(files: File[], mostBytes: number) => Promise<Source[]>}
 */
export function readSources(files, mostBytes) {
  return Promise.all(
    files.map(async (file) => {
      const buffer = file.size <= mostBytes ? await file.arrayBuffer().catch(() => null) : null;
      return { ...newSource(file.name.toWellFormed(), buffer && new Uint8Array(buffer)), size: file.size };
    }),
  );
}

/** @type {(files: Source[], onChange: (files: Source[]) => void) => HTMLElement} */
export function fileList(files, onChange) {
  const lines = files.map((file) => {
    const role = menu(ROLES, file.role, (chosen) => {
      // Only one file has each of the other roles, so the one that had it takes this file's.
      const swapped = files.map((other) =>
        other.role === chosen && chosen !== "more" ? { ...other, role: file.role } : other,
      );
      onChange(swapped.with(files.indexOf(file), { ...file, role: /** @type {Role} */ (chosen) }));
    });
    role.ariaLabel = `${file.name} holds`;
    const remove = () => onChange(files.filter((other) => other !== file));
    return element(
      "li",
      {},
      element("b", {}, file.name),
      role,
      button("Remove", "link", remove, `Remove ${file.name}`),
    );
  });
  return element("ul", { className: "files", ariaLabel: "Files" }, lines);
}

/** @type {(options: Record<string, string>, onChange: () => void) => HTMLElement} */
export function optionFields(options, onChange) {
  const set = (/** @type {string} */ name, /** @type {string} */ value) => {
    options[name] = value;
    onChange();
  };
  const field = (/** @type {string} */ label, /** @type {string} */ name) => {
    const input = element("input", { type: "text", inputMode: "decimal", placeholder: "as in the file" });
    input.onchange = () => set(name, input.value);
    return labelled(label, input);
  };
  const lengths = ["day", "week", "month", "quarter"].map(asChoice);
  const length = menu([["", "as in the file"], ...lengths], "", (value) => set("periodLength", value));
  return element(
    "div",
    { className: "fields" },
    labelled("Period length", length),
    field("Periods to forecast", "forecast"),
    field("Seconds for each item", "timeLimit"),
    field("Seconds for all items", "totalTimeLimit"),
  );
}
