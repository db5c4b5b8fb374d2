// What changes cells: typing in one, and emptying, filling or pasting into many.
import { parse } from "./clipboard.js";
import { fill } from "./panel.js";
import { end, enter, entries, isCurrent, look, put, textOf, tidy } from "./rows.js";

const NUMBERS = ["students", "capacity"];

export class Edits {
  constructor(sheet, editor, saver, panel, changed) {
    Object.assign(this, { sheet, editor, saver, panel, changed });
  }

  // Returns whether the cell can be edited.
  open(isTypedOver = false) {
    const { sheet } = this;
    const td = sheet.active;
    if (isTypedOver && sheet.hasOverrun) return this.tellOfEnd("overrun");
    if (!sheet.isTyped(td)) return this.#refuse("readOnly");
    sheet.hasOverrun = false;
    const { row, column } = sheet.placeOf(td);
    look(row, column);
    sheet.select(td);
    this.editor.open(td, {
      text: isTypedOver ? "" : textOf(row, column),
      label: `${sheet.heading(column)}, ${row.label || sheet.newRow}`,
      offers: sheet.data.offers[column],
      isNumber: NUMBERS.includes(column),
      isTypedOver,
    });
    return true;
  }

  close(keep = true) {
    const { td } = this.editor;
    if (!td) return;
    const { row, column } = this.sheet.placeOf(td);
    const text = this.editor.close();
    this.sheet.select(td);
    const change = keep && enter(row, column, text);
    if (change) this.saver.save(row.pk ? [change.after] : [], [change]);
    this.changed();
  }

  // A new row is saved when it is left, since a code alone is seldom enough.
  leave(stayingIn = null) {
    this.saver.save(entries("draft").filter(({ row }) => row.tr !== stayingIn || !stayingIn));
  }

  discard(chosen) {
    const changes = [...new Set(chosen)].filter(isCurrent).map(({ row, column }) => put(row, column, undefined));
    for (const entry of chosen) if (entry.state === "waiting") end(entry);
    for (const { row } of chosen) tidy(row);
    this.saver.save([], changes);
    this.changed();
  }

  // Returns false, as a refusal does.
  tellOfEnd(word) {
    // Or an accent, which cannot be refused, would appear in it.
    this.sheet.active.removeAttribute("contenteditable");
    this.panel.hint(this.panel.words[word], this.sheet.nextPage());
    this.changed();
    return false;
  }

  // With what the server offered in its place.
  replace({ row, column }, text) {
    const change = enter(row, column, text);
    if (change) this.saver.save([change.after], [change]);
  }

  clear() {
    this.#write(this.sheet.range().flat().map((td) => [td, ""]), false);
  }

  fillDown() {
    const { sheet } = this;
    const range = sheet.range();
    const [top, ...below] = range.length > 1 ? range : [range[0].map((td) => sheet.beside(td, -1, 0)), range[0]];
    // A range that runs to the end does not mean a new row.
    const lines = below.filter(([td]) => range.length === 1 || !sheet.isLast(td));
    this.#write(lines.flatMap((line) => line.map((td, x) => [td, sheet.text(top[x])])));
  }

  paste(text) {
    const { sheet } = this;
    const range = sheet.range();
    const [[first]] = range;
    const [lines, shown] = [sheet.lines(), sheet.columns()];
    const columns = shown.slice(shown.indexOf(first.cellIndex));
    const top = lines.indexOf(first.parentElement);
    let values = parse(text);
    const isHeading = (cell, x) => cell.toLowerCase() === sheet.heading(sheet.data.columns[columns[x]]).toLowerCase();
    if (values.length > 1 && values[0].every(isHeading)) values = values.slice(1);
    if (values.length > sheet.data.most) return this.#refuse("tooMany");
    if (values.some((line) => line.slice(columns.length).some(Boolean))) return this.#refuse("tooWide");
    // One row is repeated down a selection, and one value across it too.
    if (values.length === 1 && range.flat().length > 1) {
      const line = values[0].length === 1 ? range[0].map(() => values[0][0]) : values[0];
      values = range.filter(([td], y) => !y || !sheet.isLast(td)).map(() => line);
    }
    // Rows past the end are new ones, unless they were meant for the next page or have no codes.
    const overflows = values.slice(lines.length - 1 - top).some((line) => line.some(Boolean));
    const hasCodes = columns.slice(0, values[0].length).some((x) => sheet.data.columns[x] === "code");
    const isOneNew = sheet.isLast(first) && values.length === 1;
    const isAtEnd = sheet.data.isLast || !sheet.placeOf(first).row.pk;
    if (overflows && !isAtEnd) return this.#refuse("pastPage", { count: values.length, room: lines.length - 1 - top });
    if (overflows && !isOneNew && !hasCodes) return this.#refuse("tooLong");
    if (hasCodes && sheet.isLast(first)) sheet.hasOverrun = false;
    for (let count = lines.length; count < top + values.length; count++) sheet.grow();
    const targets = sheet.lines().slice(top);
    const pairs = values.flatMap((line, y) => line.slice(0, columns.length).map((cell, x) => [targets[y].cells[columns[x]], cell]));
    sheet.select(first, pairs.at(-1)[0]);
    first.focus();
    this.#write(pairs);
  }

  // As one step. Only a row that is still being typed waits.
  #write(pairs, tellsSkipped = true) {
    const { sheet } = this;
    const open = pairs.filter(([td]) => sheet.isTyped(td));
    const touched = new Set(open.map(([td]) => td.parentElement));
    if (sheet.hasOverrun) return this.tellOfEnd("overrun");
    if (!open.length) return this.#refuse("readOnly");
    if (touched.size > sheet.data.most) return this.#refuse("tooMany");
    if (tellsSkipped && pairs.some(([td, text]) => !sheet.isTyped(td) && text && text !== sheet.text(td))) {
      this.panel.note(this.panel.words.skipped);
    }
    const changes = open.map(([td, text]) => {
      const { row, column } = sheet.placeOf(td);
      look(row, column);
      return enter(row, column, text);
    }).filter(Boolean);
    this.saver.save(changes.map(({ after }) => after).filter(({ row }) => row.pk || pairs.length > 1), changes);
    this.changed();
  }

  #refuse(word, values = { most: this.sheet.data.most }) {
    if (word === "readOnly") this.panel.say(word);
    else this.panel.hint(fill(this.panel.words[word], values));
    this.changed();
    return false;
  }
}
