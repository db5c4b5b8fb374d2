// Talking to the server, one request at a time, so that typing never waits and nothing overtakes.
import { fill } from "./panel.js";
import { end, entries, isAbridged, isCurrent, namesIn, rowFor, setKey, take } from "./rows.js";

const PATIENCE = 120_000;

export class Saver {
  #queue = Promise.resolve();
  #waiting = 0;

  constructor(sheet, panel, trail, changed) {
    Object.assign(this, { sheet, panel, trail, changed });
  }

  get isBusy() {
    return this.#waiting > 0;
  }

  async idle() {
    while (this.isBusy) await this.#queue;
  }

  // A new row is sent whole, each time. `changes` are what the same key did to the cells.
  save(chosen, changes = []) {
    const all = [...new Set(chosen.flatMap((entry) => (entry.row.pk ? [entry] : [...entry.row.typed.values()])))];
    if (!all.length && !changes.length) return;
    if (changes.length) this.panel.age();
    for (const entry of all) Object.assign(entry, { state: "waiting", is_conflict: false });
    const action = this.trail.add(changes);
    const rows = [...new Set(all.map((entry) => entry.row))];
    for (let at = 0; at < rows.length; at += this.sheet.data.most) {
      this.#enqueue(() => this.#send(action, all, rows.slice(at, at + this.sheet.data.most)));
    }
  }

  undo(isRedo = false) {
    const { panel, sheet, trail } = this;
    const { count } = trail;
    this.#enqueue(async () => {
      const { action, opposite } = trail.back(isRedo, count);
      if (!action) return isRedo || panel.say("noUndo");
      panel.age();
      panel.dropNotes();
      const shown = sheet.keys();
      const elsewhere = Object.entries(action.labels).filter(([pk]) => !shown.includes(Number(pk))).map(([, label]) => label);
      opposite.bringsBack = false;
      for (const step of action.steps.reverse()) {
        const answer = await this.#post({ undo: step });
        if (answer.failure) return panel.note(panel.words.undoFailed);
        for (const row of this.#take(answer)) if (action.bringsBack && !row.tr && !answer.shown.includes(row.pk)) sheet.append(row);
        if (!answer.step) return panel.note(answer.why, answer.rest);
        opposite.steps.push(answer.step);
        opposite.bringsBack ||= answer.gone.length > 0;
      }
      if (elsewhere.length && !action.bringsBack) panel.note(fill(panel.words.elsewhere, { rows: elsewhere.join(", ") }));
      panel.say(isRedo ? "redone" : "undone");
    });
  }

  #enqueue(task) {
    this.#waiting++;
    this.panel.say("saving");
    this.#queue = this.#queue.then(task).catch(reportError).then(() => {
      this.#waiting--;
      this.changed();
    });
    this.changed();
  }

  async #send(action, all, rows) {
    const own = (row) => (row.pk ? all.filter((entry) => entry.row === row) : [...row.typed.values()]);
    const sent = rows.map((row) => [row, own(row).filter((entry) => entry.state === "waiting")]).filter(([, cells]) => cells.length);
    if (!sent.length) return;
    const edits = sent.map(([{ pk, version, seen, answers }, cells]) => (
      { pk, version, seen, answers, typed: Object.fromEntries(cells.map((entry) => [entry.column, entry.text])) }
    ));
    const answer = await this.#post({ edits });
    if (answer.failure) {
      for (const entry of sent.flatMap(([, cells]) => cells)) Object.assign(entry, { state: "failed", why: answer.failure });
      return this.panel.alert(answer.failure);
    }
    sent.forEach(([row], at) => row.pk || !answer.results[at].pk || setKey(row, answer.results[at].pk));
    const abridged = sent.flatMap(([, cells]) => cells).filter(({ row, column }) => isAbridged(row, column));
    const names = abridged.map(({ row, column }) => namesIn(row.texts[column]));
    this.#take(answer);
    sent.forEach(([row, cells], at) => this.#settle(row, cells, answer.results[at].refused));
    abridged.forEach((entry, at) => entry.state === "ended" && this.#tellOfLost(entry, names[at]));
    if (!answer.step) return;
    action.steps.push(answer.step);
    for (const [row, cells] of sent) if (cells.some(({ state }) => state === "ended")) action.labels[row.pk] = row.label;
  }

  // Not all of them were in sight.
  #tellOfLost({ row, column }, names) {
    const lost = names.filter((name) => !namesIn(row.texts[column]).includes(name)).join("; ");
    if (lost) this.panel.note(fill(this.panel.words.lost, { row: row.label, names: lost }));
  }

  #settle(row, cells, refused) {
    for (const entry of cells.filter(({ column }) => !(column in refused))) {
      if (row.pk) {
        // What has been typed there since was typed over this.
        row.seen[entry.column] = row.texts[entry.column];
        end(entry);
      } else entry.state = "held";
    }
    for (const [column, refusal] of Object.entries(refused)) {
      let entry = cells.find((cell) => cell.column === column);
      if (!entry && !row.typed.has(column)) row.typed.set(column, (entry = { row, column, text: "", isMissing: true }));
      if (!entry) continue;
      Object.assign(entry, refusal, { state: "refused" });
      if (isCurrent(entry)) this.panel.alert(refusal.why, row);
    }
    if (!row.typed.size) row.answers = [];
  }

  #take(answer) {
    // Mending one row can end another's warning, which its badge then shows.
    for (const { pk, html } of answer.rows) if (rowFor(pk).html.state !== html.state) this.panel.warn(String(pk), []);
    const taken = answer.rows.map(take);
    for (const pk of answer.gone) {
      rowFor(pk).isGone = true;
      this.panel.warn(String(pk), []);
    }
    for (const [pk, warnings] of Object.entries(answer.warnings)) this.panel.warn(pk, warnings);
    for (const note of answer.notes) this.panel.note(note);
    return taken;
  }

  async #post(body) {
    const { words } = this.panel;
    // Only the last of a burst needs the other rows' checks.
    const shown = this.#waiting > 1 ? [] : this.sheet.keys();
    // Signing in again, in another tab, replaces the token that this page was given.
    const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
    const headers = { ...JSON.parse(document.body.getAttribute("hx-headers")), "Content-Type": "application/json" };
    if (token) headers["X-CSRFToken"] = token;
    try {
      const options = { method: "POST", headers, redirect: "manual", signal: AbortSignal.timeout(PATIENCE) };
      const text = JSON.stringify({ ...body, shown }, (_name, value) => value?.toWellFormed?.() ?? value);
      const response = await fetch(this.sheet.data.url, { ...options, body: text });
      if (response.ok) return { ...(await response.json()), shown };
      if (response.type === "opaqueredirect") return { failure: words.signedOut };
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      return { failure: page.getElementById("not-saved")?.textContent ?? words.failed };
    } catch {
      return { failure: words.failed };
    }
  }

  retry() {
    this.save(entries("failed"));
  }

  // Yes to their questions, or mine over the other person's.
  insist(chosen) {
    for (const { row, column, answers, is_conflict } of chosen) {
      row.answers.push(...(answers ?? []));
      if (is_conflict) row.seen[column] = row.texts[column];
    }
    this.save(chosen);
  }
}
