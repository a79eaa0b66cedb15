// Changes to a table's rows, and the text that spreadsheets put on the clipboard.

const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))(\t|\n|$)/g;

export function fromClipboard(text) {
  const rows = [[]];
  for (
    const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(CELL)
  ) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/\s+/g, " ").trim());
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

export const toClipboard = (rows) => rows.map((row) => `${row.join("\t")}\n`).join("");

/**
 * Lays a block over the rows at `targets` from `column` on, and adds what does not fit at the end.
 * Under a first row of column names, cells go to the columns named. Null if it is too wide.
 */
export function pasted({ columns, rows }, block, targets, column) {
  const named = block[0].map((title) => (title ? columns.indexOf(title.toLowerCase()) : -1));
  const headed = block.length > 1 && !named.includes(-1);
  const result = [...rows];
  for (const [offset, cells] of block.slice(headed ? 1 : 0).entries()) {
    const index = targets[offset] ?? result.length;
    const row = [...(result[index] ?? columns.map(() => ""))];
    for (const [position, cell] of cells.entries()) {
      const to = headed ? named[position] : column + position;
      if (to < columns.length) row[to] = cell;
      else if (cell) return null;
    }
    result[index] = row;
  }
  return result;
}

/** An empty row, but for the first free bit or code after that of the row above. */
export function rowAfter({ columns, rows }, index) {
  const key = columns.findIndex((name) => name === "bit" || name === "code");
  const taken = new Set(rows.map((row) => Number(row[key] || NaN)));
  let number = Math.trunc(Number(rows[index]?.[key])) || 0;
  while (taken.has(number) && Number.isSafeInteger(number)) number++;
  return columns.map((_, position) => (position === key ? `${number}` : ""));
}
