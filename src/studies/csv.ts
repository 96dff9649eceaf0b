export type Cell = string | number | boolean | null | undefined;

/**
 * RFC 4180 text with a header row. Numbers keep every digit; a missing value or NaN is an empty cell.
 * Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
export function toCsv(header: readonly Cell[], rows: Iterable<ArrayLike<Cell>>): string {
  return [header, ...rows].map((row) => `${Array.from(row, field).join(",")}\r\n`).join("");
}

function field(cell: Cell): string {
  if (typeof cell !== "string") return Number.isNaN(cell) ? "" : String(cell ?? "");
  const text = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
