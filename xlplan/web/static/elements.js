// Make the page's elements. Text is only ever added as text, so nothing in a file can become markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Children that are false, null or empty are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Child | Child[])[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  return fill(made, ...children);
}

/**
 * Replace an element's children.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat().flatMap((child) => child || []));
  return parent;
}

/** @type {(text: string, className: string, onclick: () => void, ariaLabel?: string) => HTMLButtonElement} */
export function button(text, className, onclick, ariaLabel) {
  return element("button", { type: "button", className, onclick, ariaLabel: ariaLabel ?? null }, text);
}

/** @type {(choices: [value: string, text: string][], value: string, onchange: (value: string) => void) => HTMLSelectElement} */
export function menu(choices, value, onchange) {
  const options = choices.map(([choice, text]) => new Option(text, choice));
  const made = element("select", { onchange: () => onchange(made.value) }, options);
  made.value = value;
  return made;
}

/** @type {(text: string, control: HTMLElement) => HTMLElement} */
export function labelled(text, control) {
  control.ariaLabel = text;
  return element("label", {}, text, control);
}

/** @type {(className: string, heading: string, ...children: (Child | Child[])[]) => HTMLElement} */
export function section(className, heading, ...children) {
  return element("section", { className }, element("h3", {}, heading), ...children);
}

/** @type {(text: string | false | null | undefined) => Child} */
export function note(text) {
  return text && element("p", { className: "note" }, text);
}

/** @type {(name: string, content: BlobPart) => void} */
export function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
