// Talking to the server, one request at a time, so that typing never waits and nothing overtakes.
import { discard, entries, isCurrent, rowFor, setKey, take } from "./rows.js";

const PATIENCE = 120_000;

export class Saver {
  // An action is what one key did: its `entries`, and the `steps` of history that saving them made.
  done = [];
  undone = [];
  #queue = Promise.resolve();
  #waiting = 0;

  constructor(sheet, panel, changed) {
    Object.assign(this, { sheet, panel, changed });
  }

  get isBusy() {
    return this.#waiting > 0;
  }

  async idle() {
    while (this.isBusy) await this.#queue;
  }

  // A new row is sent whole, each time.
  save(chosen) {
    const all = new Set(chosen.flatMap((entry) => (entry.row.pk ? [entry] : [...entry.row.typed.values()])));
    if (!all.size) return;
    for (const entry of all) Object.assign(entry, { state: "waiting", is_conflict: false });
    const action = { entries: [...all], steps: [] };
    this.done.push(action);
    this.undone = [];
    const rows = [...new Set(action.entries.map((entry) => entry.row))];
    for (let at = 0; at < rows.length; at += this.sheet.data.most) {
      this.#enqueue(() => this.#send(action, rows.slice(at, at + this.sheet.data.most)));
    }
  }

  undo(isRedo = false) {
    this.#enqueue(async () => {
      const [from, to] = isRedo ? [this.undone, this.done] : [this.done, this.undone];
      const isOpen = (entry) => isCurrent(entry) && entry.state !== "waiting";
      while (from.length && !from.at(-1).steps.length && !from.at(-1).entries.some(isOpen)) from.pop();
      const action = from.pop();
      if (!action) return isRedo || this.panel.say("noUndo");
      action.entries.filter(isOpen).forEach(discard);
      const steps = [];
      for (const step of action.steps.reverse()) {
        const answer = await this.#post({ undo: step });
        if (answer.failure) return this.panel.note(this.panel.words.undoFailed);
        for (const row of this.#take(answer)) if (!row.tr && !answer.shown.includes(row.pk)) this.sheet.append(row);
        if (!answer.step) return this.panel.note(answer.why, answer.rest);
        steps.push(answer.step);
      }
      if (steps.length) to.push({ entries: [], steps });
      this.panel.say(isRedo ? "redone" : "undone");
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

  async #send(action, rows) {
    const own = (row) => (row.pk ? action.entries.filter((entry) => entry.row === row) : [...row.typed.values()]);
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
    this.#take(answer);
    sent.forEach(([row, cells], at) => this.#settle(action, row, cells, answer.results[at].refused));
    if (answer.step) action.steps.push(answer.step);
  }

  #settle(action, row, cells, refused) {
    for (const entry of cells.filter(({ column }) => !(column in refused))) {
      if (row.pk) {
        // What has been typed there since was typed over this.
        row.seen[entry.column] = row.texts[entry.column];
        discard(entry);
      } else entry.state = "held";
    }
    for (const [column, refusal] of Object.entries(refused)) {
      let entry = cells.find((cell) => cell.column === column);
      if (!entry && !row.typed.has(column)) {
        row.typed.set(column, (entry = { row, column, text: "" }));
        action.entries.push(entry);
      }
      if (!entry) continue;
      Object.assign(entry, refusal, { state: "refused" });
      if (isCurrent(entry)) this.panel.alert(refusal.why, row);
    }
    if (!row.typed.size) row.answers = [];
  }

  #take(answer) {
    const taken = answer.rows.map(take);
    for (const pk of answer.gone) rowFor(pk).isGone = true;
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
