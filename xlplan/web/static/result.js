// What Python has to say about one plan: the banner, the messages, and a tab for each part of the result.

import { button, element, fill, note, saveFile, section } from "./elements.js";
import { planPanel } from "./plan.js";
import { messageParts, readingForm } from "./reading.js";
import { sheetBlocks } from "./sheet.js";
import { TableState } from "./table.js";
import { Tabs } from "./tabs.js";
import { workingPanel } from "./working.js";

const [PLAN_TAB, ORDERS_TAB, WORKING_TAB, READING_TAB] = ["Plan", "Orders", "Tables 1 and 2", "Reading"];
const NOT_APPLIED = "Your changes on Reading are not in this plan yet. Press the button under them to apply them.";

/**
 * @typedef {object} Owner
 * @property {(then?: (details: Details) => void) => void} needDetails
 * @property {(answers: Answer[] | null) => void} answer null forgets them all
 * @property {() => boolean} hasAnswers
 * @property {(message: Message) => (() => void) | null} wayTo
 */

export class Result {
  /** @type {View | null} */
  view = null;
  /** @type {Details | null} null until they have come for this view */
  details = null;
  /** @type {string[]} the tabs of the last details, which stay in place while new ones are on their way */
  laterTabs = [];
  /** @type {Record<string, TableState[]>} */
  states = {};
  /** @type {Map<string, string>} */
  pending = new Map();
  itemState = new TableState();
  workingState = { item: 0, table: 0 };
  // This stays in place while the rest changes, so that a screen reader reads out its new text.
  status = element("p", { role: "status" });
  messages = element("div");
  tabs = new Tabs(() => this.waitsForDetails && this.owner.needDetails());
  body = element("div", { className: "body" }, this.messages, this.tabs.element);

  /** @param {Owner} owner */
  constructor(owner) {
    this.owner = owner;
  }

  get waitsForDetails() {
    return !this.details && this.laterTabs.includes(this.tabs.current);
  }

  /**
   * What is shown no longer belongs to the input.
   * @param {string} text
   */
  showWorking(text) {
    this.details = null;
    this.status.style.minHeight = `${this.status.offsetHeight}px`; // so that the grid does not jump
    this.say("plain", text);
    this.body.inert = true;
  }

  /** @type {(tone: Tone, text: string) => void} */
  showOnly(tone, text) {
    this.view = this.details = null;
    this.say(tone, text);
    this.messages.replaceChildren();
    this.tabs.show(new Map());
  }

  /** @type {(tone: Tone, text: string) => void} */
  say(tone, text) {
    Object.assign(this.status, { className: `banner ${tone}`, textContent: text });
  }

  /** @param {View} view */
  show(view) {
    this.view = view;
    this.body.inert = false;
    this.status.style.minHeight = "";
    const keys = new Set(view.reading?.tables.flatMap(({ entries }) => entries.map(({ key }) => key)));
    for (const key of this.pending.keys()) {
      if (!keys.has(key)) {
        this.pending.delete(key);
      }
    }
    this.showVerdict();
    this.showMessages();
    this.tabs.show(this.panels(view));
  }

  /** @param {Details} details */
  showDetails(details) {
    const wasWaiting = this.waitsForDetails;
    this.details = details;
    this.laterTabs = [...details.sheets.map(({ name }) => name), ...(details.working ? [WORKING_TAB] : [])];
    this.view = details.view ?? this.view;
    if (this.view) {
      this.showVerdict();
      this.showMessages();
      // A form that the user may be filling in is left alone.
      const isNew = details.view !== null && this.tabs.current !== READING_TAB;
      this.tabs.show(this.panels(this.view), wasWaiting || isNew);
    }
  }

  showVerdict() {
    if (this.pending.size > 0) {
      this.say("caution", NOT_APPLIED);
    } else if (this.view) {
      this.say(this.view.tone, this.view.verdict);
    }
  }

  /** Nothing is downloaded while the form says something else than the plan rests on. */
  askToApply() {
    if (this.pending.size > 0) {
      this.tabs.open(READING_TAB);
    }
    return this.pending.size > 0;
  }

  showMessages() {
    const messages = this.view?.messages;
    const lines = messages?.rows.map((message) => {
      const goThere = this.owner.wayTo(message);
      const place = goThere ? button(message.place, "link", goThere) : message.place;
      const text = messageParts(message.parts, (answers) => this.owner.answer(answers));
      return element("li", {}, place && element("b", {}, place), element("span", {}, text));
    });
    const list = element("ul", { className: "messages" }, lines);
    const mayBeAtFault = this.view?.isSolved === false && !this.view.reading && this.owner.hasAnswers();
    const forget = mayBeAtFault && button("Forget my answers", "link", () => this.owner.answer(null));
    fill(this.messages, messages && section("", messages.title, list, note(messages.more)), forget);
  }

  /** @param {View} view */
  panels({ plan, orders, reading, isSolved }) {
    /** @type {import("./tabs.js").Panels} */
    const panels = new Map();
    const form = (/** @type {ReadingView} */ given) => [
      readingForm(
        given,
        this.pending,
        {
          onChange: () => this.showVerdict(),
          onAnswers: (answers) => {
            this.tabs.wanted = "";
            this.owner.answer(answers);
          },
          onForget: this.owner.hasAnswers() ? () => this.owner.answer(null) : null,
        },
        isSolved,
      ),
    ];
    if (reading?.guesses) {
      panels.set(READING_TAB, () => form(reading));
    }
    if (plan) {
      panels.set(PLAN_TAB, () => planPanel(plan, this.itemState));
    }
    if (orders) {
      panels.set(ORDERS_TAB, () => [this.ordersButton(), ...this.sheet(ORDERS_TAB, orders)]);
    }
    for (const name of isSolved ? this.laterTabs : []) {
      panels.set(name, () => this.laterPanel(name));
    }
    if (reading) {
      panels.set(READING_TAB, () => form(reading));
    }
    return panels;
  }

  /** @param {string} name */
  laterPanel(name) {
    if (name === WORKING_TAB && this.details?.working) {
      return workingPanel(this.details.working, this.workingState);
    }
    const sheet = this.details?.sheets.find((each) => each.name === name);
    const about = note(`This is the sheet ${name} of the download. Its cells can be typed in only there.`);
    return sheet ? [about, ...this.sheet(name, sheet.blocks)] : [note("Working it out")];
  }

  /** @type {(name: string, blocks: Block[]) => HTMLElement[]} */
  sheet(name, blocks) {
    this.states[name] ??= [];
    return sheetBlocks(name, blocks, this.states[name]);
  }

  ordersButton() {
    const save = (/** @type {Details} */ { ordersFile }) => ordersFile && saveFile(ordersFile.name, ordersFile.text);
    const download = button("Download the orders as CSV", "button", () => this.owner.needDetails(save));
    return element("div", { className: "actions" }, download);
  }
}
