// Show how each table was read, and take the user's answers. reading_view.py describes it.

import { button, element, labelled, menu, note } from "./elements.js";
import { asChoice } from "./table.js";

/**
 * Only the guesses that are shown here are confirmed. One that follows from an answer is asked next.
 * @param {ReadingView} reading
 * @param {Map<string, string>} changed the answers that are not applied yet, which outlive the form
 * @param {{onChange: () => void, onAnswers: (answers: Answer[]) => void, onForget: (() => void) | null}} actions
 * @param {boolean} isSolved otherwise the faults are what to look at
 */
export function readingForm({ tables, labels, guesses, more }, changed, { onChange, onAnswers, onForget }, isSolved) {
  const said = new Set();

  /** @param {EntryView} entry */
  function control(entry) {
    if (!entry.key) {
      return entry.choice;
    }
    const answer = (/** @type {string} */ choice) => {
      if (choice === entry.choice) {
        changed.delete(entry.key);
      } else {
        changed.set(entry.key, choice);
      }
      confirm.disabled = guesses === 0 && changed.size === 0;
      onChange();
    };
    const shown = changed.get(entry.key) ?? entry.choice;
    if (entry.about === "state") {
      return stateControl(entry, shown, answer);
    }
    const others = entry.choices.filter((choice) => choice !== entry.choice).map(asChoice);
    const list = menu([[entry.choice, entry.choice], ...others], entry.choice, answer);
    for (const group of entry.takesLabels ? labels : []) {
      const options = group.labels.filter((label) => !entry.choices.includes(label)).map((label) => new Option(label));
      list.append(element("optgroup", { label: group.title }, options));
    }
    list.value = shown;
    list.ariaLabel = `Read ${entry.words} as`;
    return list;
  }

  /** @param {EntryView} entry */
  function entryRows(entry) {
    const isNewDoubt = entry.doubt.length > 0 && !said.has(JSON.stringify(entry.doubt));
    said.add(JSON.stringify(entry.doubt));
    return [
      isNewDoubt && element("li", { className: "doubt" }, messageParts(entry.doubt, onAnswers)),
      element(
        "li",
        { className: `entry ${entry.standing} ${entry.about}` },
        element("div", {}, element("b", {}, entry.words), note(entry.cells)),
        element("div", {}, entry.found, note(entry.note)),
        element("div", {}, control(entry), entry.standing === "confirmed" && note("Confirmed")),
      ),
    ];
  }

  const confirm = button(guesses ? "Confirm the reading" : "Read it this way", "button primary", () => {
    const entries = tables.flatMap((table) => table.entries);
    const asked = entries.filter(({ key, standing }) => changed.has(key) || (key && standing === "guessed"));
    onAnswers(asked.map(({ key, choice, standing }) => [key, choice, standing, changed.get(key) ?? ""]));
  });
  confirm.disabled = guesses === 0 && changed.size === 0;
  const lists = tables.map(({ name, entries }) =>
    element(
      "details",
      {
        open:
          entries.some(({ key, standing }) => standing !== "known" || changed.has(key)) ||
          (isSolved && guesses === 0 && entries.length < 15),
      },
      element("summary", {}, name),
      element("ul", {}, entries.flatMap(entryRows)),
    ),
  );
  return element(
    "div",
    { className: "reading" },
    note(guesses > 0 && "The yellow lines are guesses. Change any that is wrong, then confirm."),
    lists,
    note(more),
    element("details", {}, element("summary", {}, "Another answer"), ownAnswer(onAnswers)),
    element(
      "div",
      { className: "actions" },
      confirm,
      onForget && button("Forget my answers", "link", onForget),
      note("The downloaded workbook keeps the answers."),
    ),
  );
}

/**
 * For what no line asks, such as where a table stands.
 * @param {(answers: Answer[]) => void} onAnswers
 */
function ownAnswer(onAnswers) {
  const key = element("input", { type: "text", placeholder: "Orders!A5:F90" });
  const meaning = element("input", { type: "text", placeholder: "Periods" });
  const give = button("Read it so", "button", () => {
    if (key.value.trim() && meaning.value.trim()) {
      onAnswers([[key.value.trim(), "", "known", meaning.value.trim()]]);
    }
  });
  const fields = [labelled("Your label, sheet or cells", key), labelled("Its meaning", meaning)];
  return element("div", { className: "tools" }, fields, give);
}

/**
 * A box to tick, and a list where the rows could also count as something else, such as returns.
 * @type {(entry: EntryView, shown: string, answer: (choice: string) => void) => HTMLElement}
 */
function stateControl({ words, choice, choices }, shown, answer) {
  const usual = choice === "only" ? choice : "keep";
  const others = choices.filter((each) => !["keep", "ignore", "only"].includes(each));
  const box = element("input", { type: "checkbox", checked: shown !== "ignore", ariaLabel: `Count ${words}` });
  const tell = () => {
    list.hidden = !box.checked || others.length === 0;
    answer(box.checked ? list.value : "ignore");
  };
  const ways = others.map((each) => /** @type {[string, string]} */ ([each, `as ${each}`]));
  const list = menu([[usual, "as they are"], ...ways], others.includes(shown) ? shown : usual, tell);
  Object.assign(list, { hidden: !box.checked || others.length === 0, ariaLabel: `How ${words} counts` });
  box.onchange = tell;
  return element("div", { className: "tick" }, element("label", { className: "tick" }, box, "Count"), list);
}

/**
 * Each answer that a message suggests is a button.
 * @type {(parts: Parts, onAnswers: (answers: Answer[]) => void) => (string | HTMLElement)[]}
 */
export function messageParts(parts, onAnswers) {
  return parts.map((part) =>
    typeof part === "string"
      ? part
      : button(`${part.key} = ${part.choice}`, "link", () => onAnswers([[part.key, "", "known", part.choice]])),
  );
}
