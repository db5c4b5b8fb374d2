// The bar under the table: how saving goes, what was refused and why, and the warnings.
import { entries, rows } from "./rows.js";

const SPOKEN_FOR = 2000;
// Somebody who types ahead must have had the time to read a message before an edit takes it away.
const READ_IN = 6000;

export const fill = (words, values) => words.replace(/\{(\w+)\}/g, (_field, name) => values[name]);

function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

function button(label, className, onclick) {
  return Object.assign(make("button", `btn btn-sm ${className}`, label), { type: "button", onclick });
}

export class Panel {
  element = document.getElementById("grid-panel");
  words = this.element.dataset;
  #status = "";
  // Warnings are by row, and a note is of something that happened. The hint says why the last key did nothing.
  #warnings = new Map();
  #notes = new Map();
  #hint = null;
  #listed = new Map();
  #silence;
  // How many things it has had to tell.
  told = 0;

  // `actions` are what the buttons do: `insist`, `discard` and `show` take entries.
  connect(sheet, actions) {
    Object.assign(this, { sheet, actions });
    const questions = () => entries("refused").filter((entry) => this.#isAddition(entry));
    const own = {
      yes: () => actions.insist(questions()),
      discard: () => actions.discard(entries("refused", "failed").flatMap((entry) => (entry.row.pk ? [entry] : [...entry.row.typed.values()]))),
      clear: () => {
        this.#warnings.clear();
        this.dropNotes();
      },
    };
    for (const each of this.element.querySelectorAll("button[name]")) {
      each.onclick = () => actions.pressed(own[each.name] ?? actions[each.name]);
    }
  }

  // One that looks like somebody else needs an answer of its own.
  #isAddition = (entry) => entry.answers?.length > 0 && entry.answers.every((answer) => answer.startsWith("new:"));

  say(word) {
    this.#status = word;
  }

  #announce(text) {
    this.told++;
    this.#speak(text);
  }

  #speak(text) {
    const spoken = this.element.querySelector("[role=alert]");
    spoken.textContent = text;
    // The lists keep it for as long as it holds.
    clearTimeout(this.#silence);
    this.#silence = setTimeout(() => spoken.replaceChildren(), SPOKEN_FOR);
  }

  alert(why, row) {
    this.#announce([this.words.unsaved, row && this.#label(row), why].filter(Boolean).join(" "));
  }

  note(text, link = "") {
    this.#notes.delete(text);
    this.#notes.set(text, { texts: [text], link, since: Date.now() });
    this.#announce(text);
  }

  warn(key, texts) {
    this.#warnings.delete(key);
    if (!texts.length) return;
    this.#warnings.set(key, { texts, since: Date.now() });
    this.#announce(texts.join(" "));
  }

  hint(text, nextPage) {
    this.#hint = { texts: [text], nextPage };
    this.#speak(text);
  }

  // For a move that ends the reason for a hint of the page's end.
  dropPageHint() {
    if (this.#hint?.nextPage) this.#hint = null;
  }

  dropNotes() {
    this.#notes.clear();
    this.#hint = null;
  }

  // At each edit.
  age() {
    if (this.#status !== "saving") this.#status = "";
    this.#hint = null;
    for (const told of [this.#warnings, this.#notes]) {
      for (const [key, { since }] of told) if (Date.now() - since > READ_IN) told.delete(key);
    }
  }

  #label = (row) => row.label || row.typed.get("code")?.text || this.words.newRow;

  draw({ isBusy, canUndo, canFill }) {
    const problems = this.#problems();
    const told = [...this.#warnings.values(), ...this.#notes.values()].sort((a, b) => a.since - b.since);
    const newest = [...told, this.#hint].filter(Boolean).reverse();
    const notes = new Map(newest.flatMap(({ texts, link, nextPage }) => texts.map((text) => [text, { link, nextPage }])));
    this.#list(".grid-problems", problems, (found) => this.#problem(found), (found) => found.map(({ row, column, text, why }) => [this.#label(row), column, text, why]));
    this.#list(".grid-notes", [...notes], (note) => this.#note(...note));
    const count = (test) => problems.filter(([entry]) => test(entry)).length;
    const shown = {
      yes: count(this.#isAddition) > 1,
      retry: count((entry) => entry.state === "failed") > 1,
      discard: problems.length > 1,
      clear: notes.size > 0,
      fill: canFill,
      undo: canUndo,
    };
    for (const each of this.element.querySelectorAll("button[name]")) each.hidden = !shown[each.name];
    const settled = problems.length ? `${this.words.unsaved} ${problems.length}` : this.words[entries("draft").length ? "draft" : "saved"];
    const isOver = !isBusy && (this.#status === "saving" || entries("draft").length);
    const status = isOver ? settled : this.words[isBusy ? "saving" : this.#status] ?? (problems.length ? settled : "");
    const line = this.element.querySelector("[role=status]");
    if (line.textContent !== status) line.textContent = status;
    this.element.classList.toggle("is-idle", !(status || canFill || canUndo || notes.size));
  }

  // Drawn again only if it differs, or a button would vanish under the pointer.
  #list(selector, items, draw, summary = (item) => item) {
    const key = JSON.stringify(items.map(summary));
    if (this.#listed.get(selector) !== key) this.element.querySelector(selector).replaceChildren(...items.map(draw));
    this.#listed.set(selector, key);
  }

  // The entries of a row that have one reason are one problem.
  #problems() {
    return [...rows].flatMap((row) => {
      const wrong = [...row.typed.values()].filter((entry) => ["refused", "failed"].includes(entry.state));
      return [...new Set(wrong.map((entry) => entry.why))].map((why) => wrong.filter((entry) => entry.why === why));
    });
  }

  #note(text, { link, nextPage }) {
    const anchor = (href, className, label) => (href ? Object.assign(make("a", className, label), { href }) : "");
    return make("li", "", text, " ", anchor(link, "", this.words.rest), anchor(nextPage, "grid-next", this.words.nextPage));
  }

  #problem(found) {
    const { actions, words } = this;
    const [{ row, why, yes, state, instead = [] }] = found;
    const current = () => found.map(({ column }) => row.typed.get(column)).filter(Boolean);
    const act = (action, chosen = current) => () => actions.pressed(() => action(chosen()));
    const cells = found.map(({ column, text }) => `${this.sheet.heading(column)}${text && ` “${text}”`}`);
    const where = button(`${this.#label(row)} · ${cells.join(", ")}`, "btn-link", () => actions.show(found[0]));
    // A new row would be saved without the cell as soon as it is left, so the focus goes there.
    const discard = (chosen) => {
      if (!row.pk) actions.show(found[0]);
      actions.discard(chosen);
    };
    const isPart = row.pk || (found.some(({ text }) => text) && found.length < row.typed.size);
    const again = state === "failed" ? words.retry : yes;
    return make(
      "li", "",
      make("div", "", where, " ", why),
      ...instead.map(([label, text]) => button(label, "btn-primary", act(([entry]) => actions.replace(entry, text)))),
      again ? button(again, instead.length ? "btn-light" : "btn-primary", act(actions.insist)) : "",
      isPart ? button(words.discard, "btn-light", act(discard)) : "",
      row.pk ? "" : button(words.discardRow, "btn-light", act(actions.discard, () => [...row.typed.values()])),
    );
  }
}
