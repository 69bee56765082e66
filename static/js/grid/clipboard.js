// Cells as spreadsheets put them on the clipboard: tabs between, and quotes around awkward ones.

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;

export function parseCells(text) {
  const plain = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [, quoted, bare, end] = CELL.exec(plain);
    rows.at(-1).push(bare ?? quoted.replaceAll('""', '"'));
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}

export function formatCells(rows) {
  // A leading quotation mark keeps a colleague's text from running as a formula.
  const inert = (text) => (/^[=+\-@]/.test(text) ? `'${text}` : text);
  const quoted = (text) => (/["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((cells) => cells.map((text) => quoted(inert(text))).join("\t")).join("\n");
}

export function withoutTextMark(text) {
  return text.replace(/^'(?=[=+\-@])/, "");
}
