// The server's table as a grid: where each cell is, what it shows, and which are selected.
import { isAbridged, rowFor, rows, take, textOf } from "./rows.js";

const CONTROLS = "a, input:not(.grid-editor)";
const HAS_MOUSE = matchMedia("(pointer: fine)").matches;

function setAttribute(element, name, value) {
  if (!value) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

export class Sheet {
  // The cell with the focus, and the opposite corner of the selection.
  active = null;
  corner = null;
  // Whether it came past the page's last row step by step. What is typed then was meant for the next page.
  hasOverrun = false;
  #rowOf = new WeakMap();
  #drawn = new WeakMap();

  constructor(newRow) {
    this.newRow = newRow;
  }

  // For the page as it came, and after each search.
  read() {
    this.data = JSON.parse(document.getElementById("grid-data").textContent);
    this.table = document.querySelector("#rows table");
    for (const row of rows) row.tr = null;
    this.active = this.corner = null;
    if (!this.table) return;
    const marks = { role: "grid", "aria-multiselectable": "true", "aria-label": document.querySelector("h1").textContent, "aria-describedby": "grid-hint" };
    for (const [name, value] of Object.entries(marks)) this.table.setAttribute(name, value);
    this.table.spellcheck = false;
    this.#markCode(this.table.tHead.rows[0]);
    const box = this.table.parentElement;
    box.removeAttribute("tabindex");
    const fit = new ResizeObserver(() => {
      // The headings can stay in sight only if the box need not scroll sideways.
      box.classList.toggle("grid-fits", box.firstElementChild.offsetWidth <= box.clientWidth);
      // A narrower page hides columns, and Tab must still find a cell.
      if (this.active && !(this.active.offsetParent && this.corner.offsetParent)) this.select(this.beside(this.active, 0, 0));
    });
    for (const each of [box, this.table]) fit.observe(each);
    this.data.rows.forEach((stored, at) => {
      const tr = this.table.tBodies[0].rows[at];
      const html = Object.fromEntries(this.data.columns.map((column, x) => [column, tr.cells[x].innerHTML]));
      this.data.columns.forEach((column, x) => this.#drawn.set(tr.cells[x], html[column]));
      this.#attach(take({ ...stored, html }), tr);
    });
    this.#attach(this.#blank(), this.#insert(this.table.createTFoot()));
    const columns = this.columns();
    this.select(this.lines()[0].cells[columns.find((x) => this.data.columns[x] in this.data.blank)]);
  }

  #blank() {
    return Object.assign(rowFor(null), { texts: { ...this.data.blank } });
  }

  #insert(section) {
    const tr = section.insertRow();
    for (const th of this.table.tHead.rows[0].cells) {
      tr.insertCell().className = [...th.classList].filter((name) => /^(d|text)-/.test(name)).join(" ");
    }
    return tr;
  }

  #attach(row, tr) {
    row.tr = tr;
    this.#rowOf.set(tr, row);
    for (const td of tr.cells) td.tabIndex = -1;
    this.#markCode(tr);
    for (const control of tr.querySelectorAll(CONTROLS)) control.tabIndex = -1;
  }

  #markCode(tr) {
    tr.cells[this.data.columns.indexOf("code")].classList.add("grid-code");
  }

  append(row) {
    if (this.table) this.#attach(row, this.#insert(this.table.tBodies[0]));
  }

  // The last row becomes an ordinary one, with another blank one after it.
  grow() {
    const tr = this.table.tFoot.rows[0];
    const hadFocus = tr.contains(document.activeElement);
    this.table.tBodies[0].append(tr);
    this.#attach(this.#blank(), this.#insert(this.table.tFoot));
    if (hadFocus) this.active.focus({ preventScroll: true });
  }

  lines = () => [...(this.table?.rows ?? [])].slice(1);
  keys = () => this.lines().map((tr) => this.#rowOf.get(tr).pk).filter(Boolean);
  // The indices of those that this width shows.
  columns = () => [...this.table.tHead.rows[0].cells].filter((th) => th.offsetParent).map((th) => th.cellIndex);
  heading = (column) => this.table?.tHead.rows[0].cells[this.data.columns.indexOf(column)]?.textContent.trim() ?? "";
  cellOf = (row, column) => row.tr?.cells[this.data.columns.indexOf(column)];
  placeOf = (td) => ({ row: this.#rowOf.get(td.parentElement), column: this.data.columns[td.cellIndex] });
  isLast = (td) => td.parentElement.parentElement === this.table.tFoot;
  isPastPage = (td) => !this.data.isLast && !this.data.rows.some(({ pk }) => pk === this.placeOf(td).row.pk);

  // Its address, which names the column to go on in.
  nextPage() {
    const link = document.querySelector("#rows .page-item.active + .page-item a");
    return link && `${link.href}#${this.placeOf(this.active).column}`;
  }

  isTyped(td) {
    const { row, column } = this.placeOf(td);
    return column in row.texts;
  }

  text(td) {
    const { row, column } = this.placeOf(td);
    return textOf(row, column) ?? td.innerText.trim().replace(/\s+/g, " ").replace(/^—$/, "");
  }

  // As far as the edge.
  beside(td, down, right) {
    const within = (list, at) => list[Math.max(0, Math.min(list.length - 1, at))];
    const [lines, columns] = [this.lines(), this.columns()];
    const tr = within(lines, lines.indexOf(td.parentElement) + down);
    return tr.cells[within(columns, columns.indexOf(td.cellIndex) + right)];
  }

  // The selected cells, row by row.
  range() {
    const between = (list, ...ends) => {
      const [first, last] = ends.map((end) => list.indexOf(end)).sort((a, b) => a - b);
      return list.slice(first, last + 1);
    };
    const columns = between(this.columns(), this.active.cellIndex, this.corner.cellIndex);
    return between(this.lines(), this.active.parentElement, this.corner.parentElement).map((tr) => columns.map((x) => tr.cells[x]));
  }

  select(td, corner = td) {
    if (this.active) this.active.tabIndex = -1;
    if (this.active !== td) this.active?.removeAttribute("contenteditable");
    [this.active, this.corner] = [td, corner];
    this.hasOverrun &&= this.isPastPage(td);
    td.tabIndex = 0;
    // Accents and input methods reach only what is editable. It never takes the text: the editor does.
    if (HAS_MOUSE && this.isTyped(td) && !td.querySelector("a")) td.contentEditable = "true";
    for (const old of this.table.querySelectorAll("[aria-selected]")) old.removeAttribute("aria-selected");
    if (corner !== td) for (const cell of this.range().flat()) cell.setAttribute("aria-selected", "true");
  }

  draw() {
    if (!this.table) return;
    if (this.#rowOf.get(this.table.tFoot.rows[0]).typed.size) this.grow();
    for (const row of rows) {
      if (!row.tr && !row.pk && row.typed.size) this.append(row);
      if (!row.tr) continue;
      const isEmpty = !row.typed.size && (row.isGone || !(row.pk || this.isLast(row.tr.cells[0])));
      if (isEmpty && !row.tr.querySelector(".grid-editor")) this.#remove(row);
      else for (const td of row.tr.cells) this.#drawCell(td, row, this.data.columns[td.cellIndex]);
    }
    const empty = document.querySelector("#rows > .empty");
    if (empty) empty.hidden = this.keys().length > 0;
  }

  #remove(row) {
    const hadFocus = row.tr.contains(document.activeElement);
    if (row.tr.contains(this.active)) this.select(this.beside(this.active, 1, 0));
    else if (row.tr.contains(this.corner)) this.select(this.active);
    if (hadFocus) this.active.focus();
    row.tr.remove();
    row.tr = null;
  }

  #drawCell(td, row, column) {
    const entry = row.typed.get(column);
    const isWrong = ["refused", "failed"].includes(entry?.state);
    setAttribute(td, "aria-readonly", !(column in row.texts) && "true");
    setAttribute(td, "aria-invalid", isWrong && "true");
    setAttribute(td, "title", isWrong && entry.why);
    setAttribute(td, "data-state", entry?.state);
    setAttribute(td, "data-whole", !entry && isAbridged(row, column) && row.texts[column]);
    // A tick is the user's, and so is an open editor.
    if (td.querySelector("input")) return;
    const prompt = this.isLast(td) && column === "code" ? `+ ${this.newRow}` : null;
    const plain = entry?.text ?? prompt;
    const shown = plain === null ? row.html[column] ?? "" : `\n${plain}`;
    if (this.#drawn.get(td) === shown) return;
    this.#drawn.set(td, shown);
    const hadFocus = td.contains(document.activeElement);
    if (plain === null) td.innerHTML = shown;
    else td.textContent = plain;
    if (td.querySelector("a")) td.removeAttribute("contenteditable");
    for (const control of td.querySelectorAll(CONTROLS)) control.tabIndex = -1;
    if (hadFocus) td.focus({ preventScroll: true });
  }
}
