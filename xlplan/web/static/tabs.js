// A row of tabs over one panel. Only the open tab is drawn.

import { button, element, fill } from "./elements.js";

/** @typedef {Map<string, () => import("./elements.js").Child[]>} Panels how to draw each, by its name */

export class Tabs {
  /** @type {Panels} */
  panels = new Map();
  wanted = "";
  list = element("div", { className: "tabs", role: "tablist" });
  panel = element("div", { className: "tab-panel", role: "tabpanel" });
  element = element("div", {}, this.list, this.panel);

  /** @param {() => void} onOpen is called when the user opens a tab */
  constructor(onOpen) {
    this.onOpen = onOpen;
  }

  /** A tab that is gone for a while, as during a typing error, opens again when it is back. */
  get current() {
    return this.panels.has(this.wanted) ? this.wanted : ([...this.panels.keys()][0] ?? "");
  }

  /** @type {(panels: Panels, redraw?: boolean) => void} */
  show(panels, redraw = true) {
    const hadFocus = this.list.contains(document.activeElement);
    this.panels = panels;
    const names = [...panels.keys()];
    const tabs = names.map((name, at) => {
      const tab = button(name, "tab", () => this.open(name));
      const isOpen = name === this.current;
      Object.assign(tab, { role: "tab", ariaSelected: String(isOpen), tabIndex: isOpen ? 0 : -1 });
      tab.onkeydown = ({ key }) => {
        const step = { ArrowLeft: names.length - 1, ArrowRight: 1 }[key];
        if (step) {
          this.open(names[(at + step) % names.length]);
        }
      };
      return tab;
    });
    fill(this.list, tabs);
    this.element.hidden = names.length === 0;
    if (redraw || this.panel.ariaLabel !== this.current) {
      this.panel.ariaLabel = this.current;
      fill(this.panel, panels.get(this.current)?.() ?? []);
    }
    if (hadFocus) {
      tabs[names.indexOf(this.current)]?.focus({ preventScroll: true });
    }
  }

  /** @param {string} name */
  open(name) {
    this.wanted = name;
    this.show(this.panels);
    this.onOpen();
  }
}
