// The rows, and what was typed in them that the server does not have yet. It outlasts a search and the page.
//
// A row has `texts` for the cells that may be changed, `seen` for what each held when it was typed over,
// and `typed` for the entries. An entry is a "draft" of a new row, "waiting" to be saved, "refused" with a
// reason, "held" back by another cell of its new row, or "failed" for want of an answer.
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

export const textOf = (row, column) => row.typed.get(column)?.text ?? row.texts[column];

// Call it before typing over a cell. Whoever types over a conflict has been shown it.
export function look(row, column) {
  const entry = row.typed.get(column);
  if (!entry || entry.is_conflict) row.seen[column] = row.texts[column];
}

export const entries = (...states) =>
  [...rows].flatMap((row) => [...row.typed.values()]).filter((entry) => !states.length || states.includes(entry.state));

export const isCurrent = (entry) => entry.row.typed.get(entry.column) === entry;

// Returns the entry, unless the cell holds that already.
export function enter(row, column, text) {
  if (!row.typed.has(column) && text === row.seen[column]) return null;
  const entry = { row, column, text, state: row.pk ? "waiting" : "draft" };
  row.typed.set(column, entry);
  return entry;
}

export function discard(entry) {
  if (isCurrent(entry)) entry.row.typed.delete(entry.column);
  entry.state = "discarded";
}

export function remember(name) {
  const unsaved = [...rows].filter((row) => row.typed.size);
  const kept = unsaved.map(({ pk, version, label, texts, seen, typed }) => (
    { row: { pk, version, label, texts, seen }, typed: [...typed].map(([column, { text }]) => [column, text]) }
  ));
  try {
    if (kept.length) sessionStorage.setItem(name, JSON.stringify(kept));
    else sessionStorage.removeItem(name);
  } catch {
    // With no storage, there is still the question before leaving.
  }
}

export function recall(name, why) {
  let kept = [];
  try {
    kept = JSON.parse(sessionStorage.getItem(name)) ?? [];
  } catch {
    // As above.
  }
  for (const { row: was, typed } of kept) {
    const row = rowFor(was.pk);
    Object.assign(row, row.version < 0 ? was : { seen: was.seen });
    for (const [column, text] of typed) {
      if (!row.pk || text !== row.texts[column]) row.typed.set(column, { row, column, text, state: "failed", why });
    }
  }
}
