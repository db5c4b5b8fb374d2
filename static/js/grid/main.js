// Editing a list in place. A search replaces the table, so this listens on the document.
import { format } from "./clipboard.js";
import { Editor } from "./editor.js";
import { Edits } from "./edits.js";
import { Keys } from "./keys.js";
import { Panel } from "./panel.js";
import { entries, recall, unsaved } from "./rows.js";
import { Saver } from "./saving.js";
import { Sheet } from "./sheet.js";
import { store, stored } from "./storage.js";
import { Trail } from "./trail.js";

const panel = new Panel();
const sheet = new Sheet(panel.words.newRow);
const editor = new Editor();
const trail = new Trail();
const saver = new Saver(sheet, panel, trail, changed);
const edits = new Edits(sheet, editor, saver, panel, changed);
const keys = new Keys(sheet, editor, edits, saver, go);

const storage = (what) => `${what}:${sheet.data.user}:${location.pathname}`;
const cellAt = (target) => (sheet.table?.contains(target) ? target.closest("td") : null);
const reveal = (td) => td.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
const isOnCell = () => cellAt(document.activeElement) && !editor.td;

function drawPanel() {
  const canFill = sheet.active?.parentElement !== sheet.corner?.parentElement;
  if (!sheet.hasOverrun) panel.dropPageHint();
  panel.draw({ isBusy: saver.isBusy, canUndo: trail.canUndo, canFill });
}

function changed() {
  sheet.draw();
  drawPanel();
  store(storage("grid"), unsaved());
  store(storage("trail"), trail.saved);
}

function go(td, corner = td) {
  sheet.select(td, corner);
  td.focus({ preventScroll: true });
  reveal(corner);
  drawPanel();
}

panel.connect(sheet, {
  insist: (chosen) => saver.insist(chosen),
  discard: (chosen) => edits.discard(chosen),
  replace: (entry, text) => edits.replace(entry, text),
  retry: () => saver.retry(),
  undo: () => saver.undo(),
  fill: () => edits.fillDown(),
  show({ row, column }) {
    const td = sheet.cellOf(row, column);
    if (td && !td.offsetParent) showAll(true);
    if (td) go(td);
  },
  pressed(action) {
    action();
    sheet.active?.focus({ preventScroll: true });
    changed();
  },
});

// The page keeps the focused cell clear of the panel, also when that grows.
new ResizeObserver(() => {
  document.documentElement.style.setProperty("--grid-panel", `${panel.element.offsetHeight}px`);
  const { bottom = 0 } = cellAt(document.activeElement)?.getBoundingClientRect() ?? {};
  if (!isDragging && bottom > panel.element.getBoundingClientRect().top && bottom <= innerHeight) reveal(sheet.active);
}).observe(panel.element);

const wide = document.getElementById("grid-wide");
function showAll(isWide) {
  wide.ariaPressed = String(document.body.classList.toggle("grid-wide", isWide));
  wide.classList.toggle("active", isWide);
}
wide.addEventListener("click", () => showAll(wide.ariaPressed !== "true"));

document.addEventListener("keydown", (event) => {
  if (cellAt(event.target)) return keys.press(event);
  // After sorting or paging no cell has the focus. A box keeps its own undo.
  const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  if (!["z", "y"].includes(key) || event.target.matches("input, textarea")) return;
  event.preventDefault();
  saver.undo(key === "y" || event.shiftKey);
});

// Text that came with no key press of its own.
document.addEventListener("beforeinput", (event) => {
  if (!isOnCell()) return;
  event.preventDefault();
  if (event.inputType === "insertText" && edits.open(true)) editor.input.value = event.data;
});
document.addEventListener("compositionstart", () => isOnCell() && edits.open(true));

document.addEventListener("focusin", ({ target }) => {
  const td = cellAt(target);
  if (!td) return;
  // A screen reader moves the focus by itself.
  if (td !== sheet.active) sheet.select(td);
  edits.leave(td.parentElement);
});

document.addEventListener("focusout", ({ target }) => {
  if (!cellAt(target)) return;
  // By then the focus has arrived. A look at another window, such as the spreadsheet, leaves nothing.
  setTimeout(() => {
    if (editor.td && document.activeElement !== editor.input) edits.close();
    if (!cellAt(document.activeElement)) edits.leave();
  });
});

let isDragging = false;
let wasActive = false;
let isTouch = false;
document.addEventListener("pointerdown", ({ pointerType }) => (isTouch = pointerType !== "mouse"));
document.addEventListener("mousedown", (event) => {
  const td = cellAt(event.target);
  if (event.target === editor.input || event.button || !td || event.target.closest("a, input")) return;
  event.preventDefault();
  wasActive = td === document.activeElement;
  edits.close();
  keys.forget();
  sheet.hasOverrun = false;
  if (!td.isConnected) return;
  go(event.shiftKey ? sheet.active : td, td);
  isDragging = true;
});
document.addEventListener("mousemove", (event) => {
  const td = cellAt(event.target);
  isDragging &&= event.buttons === 1;
  if (isDragging && td && td !== sheet.corner) go(sheet.active, td);
});

document.addEventListener("mouseup", () => (isDragging = false));

function editAt({ target, shiftKey }) {
  const td = cellAt(target);
  if (!td || td !== sheet.active || td !== sheet.corner || shiftKey || editor.td || target.closest("a, input")) return;
  if (edits.open() && editor.input.inputMode) editor.input.select();
}
document.addEventListener("dblclick", editAt);
// A click only selects. A second tap edits, since only that brings up a phone's keyboard.
document.addEventListener("click", (event) => {
  const td = cellAt(event.target);
  if (isTouch && td && (wasActive || sheet.isLast(td))) editAt(event);
});

for (const name of ["copy", "cut"]) {
  document.addEventListener(name, (event) => {
    if (!isOnCell()) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", format(sheet.range().map((line) => line.map((td) => sheet.text(td)))));
    if (name === "cut") edits.clear();
  });
}

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  // A phone can paste only into the box.
  const isRange = event.target === editor.input && /[\t\n]/.test(text.trim());
  if (!text || !(isOnCell() || isRange)) return;
  event.preventDefault();
  edits.close(false);
  edits.paste(text);
});

// A link or a button that leaves the page waits for what is being saved, and gives way to any news of it.
let leavingBy = null;
document.addEventListener("click", async (event) => {
  const control = event.target.closest("a[href], form button:not([type=button])");
  if (!control || event.ctrlKey || event.metaKey || event.shiftKey || control.dataset.bsToggle) return;
  edits.close();
  edits.leave();
  if (!saver.isBusy) return;
  event.preventDefault();
  const { told } = panel;
  leavingBy = control;
  await saver.idle();
  if (panel.told === told && leavingBy === control) control.click();
}, true);

addEventListener("beforeunload", (event) => {
  edits.close();
  if (entries().length) event.preventDefault();
});
addEventListener("online", () => saver.retry());

let left = null;
document.addEventListener("htmx:beforeSwap", () => {
  edits.close();
  edits.leave();
  left = cellAt(document.activeElement) && sheet.placeOf(sheet.active);
});
document.addEventListener("htmx:afterSwap", () => {
  if (sheet.table?.isConnected) return;
  sheet.read();
  changed();
  if (left && sheet.active) go(sheet.cellOf(left.row, left.column) ?? sheet.active);
});

// From the search box, down goes to what was found.
document.querySelector("[role=search] [name=q]")?.addEventListener("keydown", (event) => {
  if (event.key !== "ArrowDown" || !sheet.active) return;
  event.preventDefault();
  go(sheet.active);
});

sheet.read();
recall(stored(storage("grid")) ?? [], panel.words.left);
// After a visit to another page, the last thing done may not be the grid's.
if (document.referrer.split("?")[0] === location.origin + location.pathname) trail.saved = stored(storage("trail")) ?? [[], []];
changed();
const goesOnAt = sheet.lines()[0]?.cells[sheet.data.columns.indexOf(location.hash.slice(1))];
if (goesOnAt?.offsetParent) go(goesOnAt);
