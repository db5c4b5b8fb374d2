// The keyboard, as spreadsheets have it.
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const JUMPS = { PageUp: [-10, 0], PageDown: [10, 0], Home: [0, -Infinity], End: [0, Infinity] };

export class Keys {
  // Where a run of Tabs began: Enter goes back to that column.
  #start = null;
  #isLeaving = false;

  constructor(sheet, editor, edits, saver, go) {
    Object.assign(this, { sheet, editor, edits, saver, go });
  }

  forget() {
    this.#start = null;
    this.#isLeaving = false;
  }

  press(event) {
    if (event.isComposing || ["Shift", "Control", "Meta", "Alt"].includes(event.key)) return;
    const isLeaving = this.#isLeaving;
    this.#isLeaving = false;
    if (event.key === "Tab" && isLeaving) return;
    if (this.editor.td ? this.#inEditor(event) : this.#onCell(event)) event.preventDefault();
  }

  // Each of these returns whether the key is dealt with.
  #inEditor(event) {
    const { editor, edits, sheet } = this;
    const { key } = event;
    const [down, right] = ARROWS[key] ?? [];
    if (key === "Escape") edits.close(false);
    else if (key === "F2") editor.isTypedOver = !editor.isTypedOver;
    else if (down && editor.isOffering) editor.step(down);
    else if (key === "Enter" || key === "Tab") {
      editor.accept();
      edits.close();
      if (key === "Tab") return this.#tab(event.shiftKey);
      this.#enter(event.shiftKey);
    } else if (down || (right && editor.isTypedOver && !event.shiftKey && !event.ctrlKey)) {
      edits.close();
      this.#move(sheet.beside(sheet.active, down, right));
    } else return false;
    return true;
  }

  #onCell(event) {
    const { edits, sheet } = this;
    const { key, shiftKey } = event;
    const td = sheet.active;
    // AltGr, which types @ on Spanish keyboards, reports Ctrl on Windows.
    const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey;
    const { row, column } = sheet.placeOf(td);
    if (key === "PageDown" && sheet.hasOverrun) this.#turnPage();
    else if ((key in ARROWS || key in JUMPS) && !event.altKey) this.#arrow(key, isCommand, shiftKey);
    else if (isCommand) return this.#command(key.toLowerCase(), shiftKey);
    else if (key === "Tab") return this.#tab(shiftKey);
    else if (key === "Escape") {
      this.#isLeaving = !row.typed.has(column);
      sheet.select(td);
      edits.discard([row.typed.get(column)].filter(Boolean));
    } else if (key === "Delete" || key === "Backspace") edits.clear();
    else if (key === " ") {
      // Never an edit, or a stray space would empty the cell. Nor does one before a name tick its row.
      if (shiftKey || column === "choose" || td !== sheet.corner) this.#tick();
    } else if (key === "Enter") {
      const control = !sheet.isTyped(td) && td.querySelector("a, input");
      if (control) control.click();
      else this.#enter(shiftKey);
    } else if (key === "F2") edits.open();
    else {
      // The key itself then goes to the box, so that accents and input methods work.
      const isCharacter = [...key].length === 1 || ["Dead", "Process", "Unidentified"].includes(key);
      if (isCharacter && !(event.altKey && !event.ctrlKey && /^[a-z0-9]$/i.test(key))) edits.open(true);
      return false;
    }
    return true;
  }

  #command(key, shiftKey) {
    const { edits, saver, sheet } = this;
    if (key === "d") edits.fillDown();
    else if (key === "z" || key === "y") saver.undo(key === "y" || shiftKey);
    else if (key === "a") {
      const lines = sheet.lines();
      const columns = sheet.columns().filter((x) => sheet.data.columns[x] !== "choose");
      this.go(lines[0].cells[columns[0]], (lines.at(-2) ?? lines[0]).cells[columns.at(-1)]);
    } else if (key === "enter") {
      const { row, column } = sheet.placeOf(sheet.active);
      const entry = row.typed.get(column);
      if (entry?.state === "failed") saver.retry();
      else if (entry?.state === "refused" && entry.yes) saver.insist([...row.typed.values()].filter(({ why }) => why === entry.why));
      else if (!row.pk) edits.leave();
      else sheet.cellOf(row, "code").querySelector("a")?.click();
    } else return false;
    return true;
  }

  #arrow(key, isFar, extends_) {
    const { sheet } = this;
    let [down, right] = ARROWS[key] ?? JUMPS[key];
    if (isFar && key in ARROWS) [down, right] = [down && down * Infinity, right && right * Infinity];
    else if (isFar) down ||= right;
    const to = sheet.beside(extends_ ? sheet.corner : sheet.active, down, right);
    if (extends_) this.go(sheet.active, to);
    else this.#move(to, isFar && down > 0);
  }

  #enter(isUp) {
    const below = this.sheet.beside(this.sheet.active, isUp ? -1 : 1, 0);
    this.#move(below.parentElement.cells[this.#start ?? below.cellIndex]);
  }

  #tick() {
    const tickOf = (td) => td.parentElement.querySelector("[type=checkbox]");
    const wanted = !tickOf(this.sheet.active)?.checked;
    for (const tick of this.sheet.range().map(([td]) => tickOf(td))) if (tick && tick.checked !== wanted) tick.click();
  }

  // By its link, which waits for what is being saved.
  #turnPage() {
    this.edits.tellOfEnd("pageEnd");
    document.querySelector("#grid-panel .grid-next")?.click();
  }

  // Through the cells that can be typed in. After the last, the focus leaves the table.
  #tab(isBack) {
    const { sheet } = this;
    const columns = sheet.columns();
    const all = sheet.lines().flatMap((tr) => columns.map((x) => tr.cells[x]));
    if (isBack) all.reverse();
    const next = all.slice(all.indexOf(sheet.active) + 1).find((td) => sheet.isTyped(td));
    if (!next) return sheet.hasOverrun;
    const start = next.parentElement === sheet.active.parentElement ? this.#start ?? sheet.active.cellIndex : null;
    this.#move(next);
    this.#start = start;
    return true;
  }

  #move(td, isJump = false) {
    const { sheet } = this;
    const overruns = !isJump && sheet.isPastPage(td) && !sheet.isPastPage(sheet.active);
    this.#start = null;
    this.go(td);
    sheet.hasOverrun = overruns || (sheet.hasOverrun && !isJump);
    if (overruns) this.edits.tellOfEnd("pageEnd");
  }
}
