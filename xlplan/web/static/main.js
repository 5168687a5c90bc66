// Connect the page's controls to the solver and the cards.

import { fromBase64 } from "./base64.js";
import { Card } from "./card.js";
import { button, element, saveFile } from "./elements.js";
import { Solver } from "./solver.js";
import { newSource, readSources } from "./sources.js";

const byId = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {{mostBytes: number, template: string, examples: {name: string, description: string, content: string}[]}} */
const workbooks = JSON.parse(byId("workbooks").textContent);
const solver = new Solver(showSolverState);
/** @type {Card[]} */
let cards = [];

/** @type {(state: string, message?: string) => void} */
function showSolverState(state, message) {
  const line = byId("solver-state");
  line.dataset.state = state;
  line.className = state === "broken" ? "banner bad" : "note";
  line.textContent = message ?? (state === "ready" ? "Ready." : "Getting ready. You can choose files now.");
}

/**
 * New cards go on top. One of the same name is replaced, so that no old result is taken for the new.
 * @param {Source[][]} plans
 */
function addCards(plans) {
  const added = plans.map((files) => new Card(files, solver, chooseMoreFiles));
  for (const old of cards.filter((card) => added.some(({ name }) => name === card.name))) {
    if (!old.isEdited) {
      old.remove();
    } else {
      old.element.classList.add("earlier"); // what was typed there is nowhere else
    }
  }
  cards = [...cards.filter((card) => card.element.isConnected), ...added];
  byId("results").prepend(...added.map((card) => card.element));
  added[0].element.focus({ preventScroll: true });
  added[0].element.scrollIntoView();
  return added;
}

/**
 * Python says which files make a plan together, and what each is for. The first `kept` are a plan already.
 * @type {(files: Source[], kept: number, then: (plans: Source[][]) => void) => void}
 */
function sortFiles(files, kept, then) {
  if (files.length === 1) {
    then([files]);
    return;
  }
  byId("sorting").hidden = false;
  const finish = (/** @type {[number, Role][][]} */ plans) => {
    byId("sorting").hidden = true;
    then(plans.map((plan) => plan.map(([index, role]) => ({ ...files[index], role }))));
  };
  solver.add("sort", { kept }, files, {
    onResult: finish,
    onFailure: () => finish([files.map((_, index) => [index, index ? "more" : "demand"])]),
  });
}

/** @param {File[]} chosen */
async function solveFiles(chosen) {
  if (chosen.length > 0) {
    sortFiles(await readSources(chosen, workbooks.mostBytes), 0, (plans) => {
      for (const card of addCards(plans)) {
        card.solve();
      }
    });
  }
}

/** @param {Card} card */
function chooseMoreFiles(card) {
  const input = byId("more-files");
  input.onchange = async () => {
    const added = await readSources(takeFiles(input), workbooks.mostBytes);
    const kept = card.files.filter((file) => !added.some(({ name }) => name === file.name));
    sortFiles([...kept, ...added], kept.length, (plans) => {
      if (plans.length === 1 && plans[0].length === kept.length + added.length) {
        card.setFiles(plans[0]);
        return;
      }
      // A new export is another plan: the options, answers and edits were for the old one.
      for (const other of addCards(plans)) {
        other.solve();
      }
    });
  };
  input.click();
}

/**
 * The input is emptied, or choosing the same file again would do nothing.
 * @param {HTMLInputElement} input
 */
function takeFiles(input) {
  const files = [...(input.files ?? [])];
  input.value = "";
  return files;
}

function offerWorkbooks() {
  const blank = fromBase64(workbooks.template);
  byId("template").onclick = () => saveFile("plan.xlsx", blank);
  byId("start-blank").onclick = () => {
    const [card] = addCards([[newSource("plan.xlsx", blank, "")]]);
    card.result.showOnly("plain", "Type or paste the demand and returns on Periods, and fill in Costs.");
    card.showGrid(true);
  };
  for (const { name, description, content } of workbooks.examples) {
    const [file, bytes] = [`${name}.xlsx`, fromBase64(content)];
    const open = () => {
      const [card] = addCards([[newSource(file, bytes, name)]]);
      card.solve();
      card.showGrid(name === "paper");
    };
    const download = button("Download", "link", () => saveFile(file, bytes), `Download ${file}`);
    const solve = button("Solve", "link", open, `Solve ${file}`);
    byId("examples").append(element("li", {}, element("span", {}, description), solve, download));
    if (name === "paper") {
      byId("solve-paper").onclick = open;
    }
  }
}

function acceptFiles() {
  byId("files").onchange = () => solveFiles(takeFiles(byId("files")));
  // The whole page takes a drop. Otherwise a near miss would make the browser leave the page for the file.
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    solveFiles([...(event.dataTransfer?.files ?? [])]);
  };
}

offerWorkbooks();
acceptFiles();
window.addEventListener("beforeunload", (event) => {
  if (cards.some((card) => card.element.isConnected && card.isEdited)) {
    event.preventDefault(); // the page stores nothing
  }
});
document.addEventListener("DOMContentLoaded", () => solver.start());
