/**
 * The rows of cells in what a spreadsheet copied. A cell that holds a tab or a line break comes in quotes.
 * @param {string} text
 */
export function pastedRows(text) {
  const cell = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/y;
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  /** @type {string[][]} */
  const rows = [[]];
  for (let found = cell.exec(lines); found; found = cell.exec(lines)) {
    const [, quoted, plain, end] = found;
    rows[rows.length - 1].push((quoted?.replaceAll('""', '"') ?? plain).replace(/[\t\n]/g, " "));
    if (end === "") {
      break;
    }
    if (end === "\n") {
      rows.push([]);
    }
  }
  return rows;
}
