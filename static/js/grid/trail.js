// What Ctrl+Z and Ctrl+Y walk along.
//
// An action is what one key did. It has `changes` to what is typed and unsaved, each a cell's entry `before`
// and `after`; the `steps` of history that saving made; and the `labels` of the rows saved, by key.
import { typedIn, put, tidy } from "./rows.js";

const KEPT = 100;

const restorable = (entry) => (entry?.state === "ended" ? undefined : entry);
const holds = ({ row, column, before, after }) =>
  !row.isGone && typedIn(row, column) === after && after?.state !== "waiting" && restorable(before) !== after;
const canBeUndone = (action) => action.steps.length > 0 || action.changes.some(holds);

export class Trail {
  #done = [];
  #undone = [];
  count = 0;

  get canUndo() {
    return this.#done.some(canBeUndone);
  }

  add(changes) {
    const action = { changes, steps: [], labels: {}, number: ++this.count };
    this.#done.push(action);
    if (changes.length) this.#undone = [];
    return action;
  }

  // The last one as of `count`, since more may have been typed while this waited its turn.
  // Its changes are taken back here. Its steps are the caller's, who notes their opposites in `opposite`.
  back(isRedo, count) {
    const [from, to] = isRedo ? [this.#undone, this.#done] : [this.#done, this.#undone];
    const at = from.findLastIndex((action) => action.number <= count && canBeUndone(action));
    if (at < 0) return {};
    const [action] = from.splice(at, 1);
    const changes = action.changes.filter(holds).map(({ row, column, before }) => put(row, column, restorable(before)));
    for (const { row } of changes) tidy(row);
    const opposite = { ...action, changes, steps: [] };
    to.push(opposite);
    return { action, opposite };
  }

  // Sorting and paging load the page again.
  get saved() {
    const plain = (actions) => actions.filter(({ steps }) => steps.length).slice(-KEPT).map((action) => ({ ...action, changes: [], number: 0 }));
    return [plain(this.#done), plain(this.#undone)];
  }

  set saved([done, undone]) {
    [this.#done, this.#undone] = [done, undone];
  }
}
