// The rows, and what was typed in them that the server does not have yet. It outlasts a search and the page.
//
// A row has `texts` for the cells that may be changed, `seen` for what each held when it was typed over,
// and `typed` for the entries. An entry is a "draft" of a new row, "waiting" to be saved, "refused" with a
// reason, "held" back by another cell of its new row, "failed" for want of an answer, or "ended".
// One that `isMissing` was not typed: it carries the reason why a new row needs that cell.
export const rows = new Set();
const byKey = new Map();

export function rowFor(pk) {
  const row = byKey.get(pk) ?? { pk: null, version: -1, label: "", texts: {}, seen: {}, html: {}, typed: new Map(), answers: [] };
  if (pk) setKey(row, pk);
  rows.add(row);
  return row;
}

export function setKey(row, pk) {
  row.pk = pk;
  byKey.set(pk, row);
}

// A search that was answered before a save may arrive after it.
export function take(stored) {
  const row = rowFor(stored.pk);
  if (stored.version >= row.version) Object.assign(row, stored, { isGone: false });
  return row;
}

export const namesIn = (text) => text?.split("; ").filter(Boolean) ?? [];

// Whether the cell shows only some of its names, as in "A +2".
export function isAbridged(row, column) {
  const names = namesIn(row.texts[column]);
  if (names.length < 2) return false;
  const shown = new DOMParser().parseFromString(row.html[column] ?? "", "text/html").body.textContent;
  return names.some((name) => !shown.includes(name));
}

export const textOf = (row, column) => row.typed.get(column)?.text ?? row.texts[column];

// Call it before typing over a cell. Whoever types over a conflict has been shown it.
export function look(row, column) {
  const entry = row.typed.get(column);
  if (!entry || entry.is_conflict) row.seen[column] = row.texts[column];
}

export const entries = (...states) =>
  [...rows].flatMap((row) => [...row.typed.values()]).filter((entry) => !states.length || states.includes(entry.state));

export const isCurrent = (entry) => entry.row.typed.get(entry.column) === entry;

export function typedIn(row, column) {
  const entry = row.typed.get(column);
  return entry?.isMissing ? undefined : entry;
}

// Returns the change, for the trail.
export function put(row, column, after) {
  const before = typedIn(row, column);
  if (after) row.typed.set(column, after);
  else row.typed.delete(column);
  return { row, column, before, after };
}

// Returns the change, unless the cell holds that already.
export function enter(row, column, text) {
  if (!row.typed.has(column) && text === row.seen[column]) return null;
  return put(row, column, { row, column, text, state: row.pk ? "waiting" : "draft" });
}

export function end(entry) {
  if (isCurrent(entry)) entry.row.typed.delete(entry.column);
  entry.state = "ended";
}

// After cells were taken out or put back: a new row that nothing holds back can be tried again.
export function tidy(row) {
  const all = [...row.typed.values()];
  if (all.every((entry) => entry.isMissing)) row.typed.clear();
  if (all.some((entry) => entry.state === "refused")) return;
  for (const entry of all) if (entry.state === "held") entry.state = "draft";
}

export const unsaved = () =>
  [...rows].filter((row) => row.typed.size).map(({ pk, version, label, texts, seen, typed }) => (
    { row: { pk, version, label, texts, seen }, typed: [...typed].map(([column, { text }]) => [column, text]) }
  ));

export function recall(kept, why) {
  for (const { row: was, typed } of kept) {
    const row = rowFor(was.pk);
    Object.assign(row, row.version < 0 ? was : { seen: was.seen });
    for (const [column, text] of typed) {
      if (!row.pk || text !== row.texts[column]) row.typed.set(column, { row, column, text, state: "failed", why });
    }
  }
}
