// A range as spreadsheets copy it: tabs between cells, and quotes round a cell that has a tab or a line break.
const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/y;
// Pasted into a spreadsheet, somebody's text must not run as a formula.
const FORMULA = /^[=+@-]/;

export function parse(text) {
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const lines = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [, quoted, plain, end] = CELL.exec(source);
    const cell = (quoted?.replaceAll('""', '"') ?? plain).trim();
    lines.at(-1).push(cell.startsWith("'") && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell);
    if (!end) return lines;
    if (end === "\n") lines.push([]);
  }
}

// Each line is ended, or a last one that is empty would be lost.
export function format(lines) {
  const cell = (text) => (/[\t\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return lines.map((line) => line.map((text) => cell(FORMULA.test(text) ? `'${text}` : text)).join("\t") + "\n").join("");
}
