// Paints the grid of templates/workspace/availability.html, and keeps its hidden field and count up to date.
import { hoursText } from "./hours.js";

const form = document.getElementById("availability");
const words = form.dataset;
const editable = "editable" in words;
const table = form.querySelector(".paint");
// buttons[row][column]. Row 0 holds the days and column 0 the times; their corner is empty.
const buttons = [...table.rows].map((row) => [...row.cells].map((cell) => cell.querySelector("button")));
const squares = buttons.slice(1).flatMap((row) => row.slice(1));
const undone = [];
let stroke = null;
let leaving = false;

const levels = () => squares.map((square) => square.dataset.level);
const saved = "unsaved" in words ? null : levels().join();
const isUnsaved = () => levels().join() !== saved;
const position = (button) => [button.closest("tr").rowIndex, button.parentElement.cellIndex];
const between = (value, one, other) => value >= Math.min(one, other) && value <= Math.max(one, other);

function restore(snapshot) {
  squares.forEach((square, index) => (square.dataset.level = snapshot[index]));
}

function draw() {
  const cells = [];
  let free = 0;
  for (const square of squares) {
    const { level } = square.dataset;
    const row = square.closest("tr").dataset;
    const column = buttons[0][position(square)[1]].dataset;
    const isBreak = "break" in square.dataset;
    const state = words[level || (isBreak ? "break" : "free")];
    square.title = [`${column.name} ${row.name}: ${state}`, square.textContent].filter(Boolean).join(", ");
    square.setAttribute("aria-label", square.title);
    if (level) cells.push(`${column.day}-${row.start}-${level}`);
    if (level !== "forbidden" && !isBreak) free += 1;
  }
  form.elements.cells.value = cells.join(" ");
  document.getElementById("free").textContent = hoursText(free * words.period, "hourly" in words);
  document.getElementById("short").hidden = free >= Number(words.needed);
  if (!editable) return;
  document.getElementById("undo").disabled = !undone.length;
  document.getElementById("unsaved").hidden = !isUnsaved();
}

function announce() {
  draw();
  form.dispatchEvent(new Event("painted"));
}

function paint(targets, level) {
  undone.push(levels());
  for (const square of targets) square.dataset.level = level;
  announce();
}

// Painting what already has the brush's level clears it.
function levelFor(targets) {
  const brush = form.elements.brush.value;
  return targets.every((square) => square.dataset.level === brush) ? "" : brush;
}

function toggle(button) {
  const [row, column] = position(button);
  const targets = squares.filter((square) => {
    const [r, c] = position(square);
    return (row === 0 || r === row) && (column === 0 || c === column);
  });
  paint(targets, levelFor(targets));
}

function focus(button) {
  table.querySelector('[tabindex="0"]').tabIndex = -1;
  button.tabIndex = 0;
  button.focus();
}

// A stroke is the rectangle from its first square, so a quick hand skips none.
function extend(square) {
  const [row, column] = position(square);
  restore(undone.at(-1));
  for (const other of squares) {
    const [r, c] = position(other);
    if (between(r, row, stroke.row) && between(c, column, stroke.column)) other.dataset.level = stroke.level;
  }
  draw();
}

table.addEventListener("keydown", (event) => {
  const [row, column] = position(event.target);
  const next = {
    ArrowUp: buttons[row - 1]?.[column],
    ArrowDown: buttons[row + 1]?.[column],
    ArrowLeft: buttons[row][column - 1],
    ArrowRight: buttons[row][column + 1],
    Home: buttons[row][1],
    End: buttons[row].at(-1),
  };
  if (!(event.key in next) || event.altKey || event.metaKey) return;
  event.preventDefault();
  const target = next[event.key];
  if (!target) return;
  if (editable && event.shiftKey) {
    paint([event.target, target].filter((button) => squares.includes(button)), form.elements.brush.value);
  }
  focus(target);
});

if (editable) {
  table.addEventListener("pointerdown", (event) => {
    if (!squares.includes(event.target) || event.button !== 0 || stroke) return;
    const [row, column] = position(event.target);
    stroke = { row, column, level: levelFor([event.target]), pointer: event.pointerId };
    undone.push(levels());
    focus(event.target);
    extend(event.target);
  });
  document.addEventListener("pointermove", (event) => {
    if (event.pointerId !== stroke?.pointer) return;
    // A touch keeps its first target, so ask what is under it.
    const square = document.elementFromPoint(event.clientX, event.clientY);
    if (squares.includes(square)) extend(square);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    document.addEventListener(name, (event) => {
      if (event.pointerId !== stroke?.pointer) return;
      stroke = null;
      announce();
    });
  }
  table.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    // A pointer has already painted its square. A click with no count is from a key or a screen reader.
    if (!button || (squares.includes(button) && event.detail > 0)) return;
    focus(button);
    toggle(button);
  });
  document.getElementById("clear").addEventListener("click", () => paint(squares, ""));
  document.getElementById("undo").addEventListener("click", () => {
    restore(undone.pop());
    announce();
  });
  form.addEventListener("submit", () => (leaving = true));
  addEventListener("beforeunload", (event) => {
    if (!leaving && isUnsaved()) event.preventDefault();
  });
}

squares[0].tabIndex = 0;
draw();
