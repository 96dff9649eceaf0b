import { type Chunk, VALUES_PER_CHUNK } from "./chunks.ts";

export type Cell = string | number | boolean | null | undefined;

/** A column of numbers, which gives the text of its rows from `first` up to `end`. */
export type Column = (first: number, end: number) => string[];

/**
 * RFC 4180 text with a header row. Numbers keep every digit; a missing value or NaN is an empty cell.
 * Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
export function toCsv(header: readonly Cell[], rows: Iterable<ArrayLike<Cell>>): string {
  return [header, ...rows].map((row) => `${Array.from(row, field).join(",")}\r\n`).join("");
}

/** The text of `toCsv`, for numbers in any quantity. Each of the `blocks` has the columns of `rows` rows. */
export function* csvChunks(header: string[], rows: number, blocks: Column[][]): Generator<Chunk<string>> {
  yield { data: toCsv(header, []), fraction: 0 };
  const stride = Math.ceil(VALUES_PER_CHUNK / header.length);
  for (const [block, columns] of blocks.entries()) {
    for (let first = 0; first < rows; first += stride) {
      const end = Math.min(first + stride, rows);
      const cells = columns.map((column) => column(first, end));
      let data = "";
      for (let row = 0; row < end - first; row++) {
        data += cells[0][row];
        for (let column = 1; column < cells.length; column++) data += `,${cells[column][row]}`;
        data += "\r\n";
      }
      yield { data, fraction: (block + end / rows) / blocks.length };
    }
  }
}

export function columnOf(values: number[] | Float32Array | Float64Array): Column {
  return (first, end) => {
    const some = values.slice(first, end);
    // This is twice as fast as `String` on each, but it spells NaN and the infinities alike.
    const json = JSON.stringify(Array.isArray(some) ? some : [...some]);
    return json.includes("null") ? Array.from(some, field) : json.slice(1, -1).split(",");
  };
}

/** A column that goes round `values`, and gives each for `repeats` rows. Each is spelt only once. */
export function cyclicColumn(values: ArrayLike<number>, repeats = 1): Column {
  const texts = Array.from(values, field);
  return (first, end) => {
    const cells: string[] = [];
    for (let row = first; row < end; row++) cells.push(texts[Math.floor(row / repeats) % texts.length]);
    return cells;
  };
}

function field(cell: Cell): string {
  if (typeof cell !== "string") return Number.isNaN(cell) ? "" : String(cell ?? "");
  const text = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
