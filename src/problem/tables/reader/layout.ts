/** Finds, from a file's first rows, how its cells are separated and where its data start. */
import { readClock, readDate } from "./dates.ts";
import { DataError } from "./fault.ts";
import { isMissing, readNumber } from "./numbers.ts";
import { eachRow, isComment, type Row, SEPARATORS, type Separator } from "./rows.ts";
import { HEAD_LENGTH } from "./text.ts";

export type CellKind = "number" | "date" | "clock" | "text";

export interface Layout {
  separator: Separator;
  /** The rows above the data that may name its columns, the likeliest first. */
  headers: string[][];
  /** The first rows of data. */
  sample: Row[];
  /** What each column mostly holds. */
  kinds: CellKind[];
  /** The cells in a typical row. */
  width: number;
}

/** Enough to outweigh any preamble. Comments do not count. */
const SAMPLE_ROWS = 400;

interface SampledRow extends Row {
  kinds: CellKind[];
  /** How many of its cells are not text. */
  data: number;
}

export function kindOf(cell: string): CellKind {
  if (readNumber(cell).some(Number.isFinite)) return "number";
  if (readDate(cell).some(Number.isFinite)) return "date";
  return Number.isFinite(readClock(cell)) ? "clock" : "text";
}

export function findLayout(text: string): Layout {
  const head = text.length > HEAD_LENGTH ? text.slice(0, text.lastIndexOf("\n", HEAD_LENGTH) + 1) : text;
  const trials = SEPARATORS.map((separator) => {
    const rows = sampleRows(head, separator);
    return { separator, rows, score: digitsRead(rows) };
  });
  const { separator, rows, score } = trials.reduce((best, trial) =>
    trial.score > best.score ? trial : best,
  );
  if (score === 0)
    throw noData(
      text,
      trials.flatMap((trial) => trial.rows),
    );

  const start = startOfData(rows);
  const sample = rows.slice(start).filter((row) => row.data > 0);
  const width = commonest(sample.map(({ cells }) => cells.length));
  const widest = Math.max(...sample.map(({ cells }) => cells.length));
  const kinds = Array.from({ length: widest }, (_, column) => {
    const found = sample.map((row) => row.kinds[column] ?? "text").filter((kind) => kind !== "text");
    return found.length > 0 ? commonest(found) : "text";
  });
  // Where spaces separate the cells, a name that holds one would shift the names after it.
  const headers = likeliestFirst(
    rows.slice(0, start).map((row) => withoutCommentMark(row, separator, width)),
    kinds,
  ).filter((cells) => !separator.startsWith(" ") || cells.length === width);
  return { separator, headers, sample, kinds, width };
}

function sampleRows(head: string, separator: Separator): SampledRow[] {
  const rows: SampledRow[] = [];
  let room = SAMPLE_ROWS;
  eachRow(head, separator, (row) => {
    const kinds = isComment(row) ? [] : row.cells.map(kindOf);
    rows.push({ ...row, kinds, data: kinds.filter((kind) => kind !== "text").length });
    return isComment(row) || --room > 0;
  });
  return rows;
}

/** The wrong separator leaves digits inside cells that are neither numbers nor dates, as "5;2" of 1,5;2,5 is. */
function digitsRead(rows: SampledRow[]): number {
  const cells = rows.flatMap(({ cells, kinds, data }) =>
    data < 2 ? [] : cells.filter((_, at) => kinds[at] !== "text"),
  );
  // A date and its time, split at their space, are not yet a table.
  const hasNumber = rows.some(({ kinds, data }) => data >= 2 && kinds.includes("number"));
  return hasNumber ? cells.join("").replace(/\P{Nd}/gu, "").length : 0;
}

/**
 * The first row of the commonest shape, and those above it that hold some data: a faulty first row
 * must get its message, and not pass for a header.
 */
function startOfData(rows: SampledRow[]): number {
  const shapeOf = ({ kinds }: SampledRow): string => kinds.join().replace(/(,text)+$/, "");
  const shape = commonest(rows.filter(({ data }) => data >= 2).map(shapeOf));
  let start = rows.findIndex((row) => shapeOf(row) === shape);
  const startsWithText = rows[start].kinds[0] === "text";
  for (let above = start - 1; above >= 0; above--) {
    const row = rows[above];
    if (isComment(row)) continue;
    if (row.data === 0) break;
    // Columns may be named by numbers, as in time, 0.1, 0.2.
    const isLabelled =
      /^\P{Nd}+$/u.test(row.cells[0]) && !isMissing(row.cells[0]) && !/^[-+]?inf/i.test(row.cells[0]);
    const before = rows[above - 1];
    const hasHeader = before?.data === 0 && !isComment(before) && before.cells.length >= row.cells.length;
    if (isLabelled && !hasHeader && !startsWithText) break;
    start = above;
  }
  return start;
}

function withoutCommentMark(row: Row, separator: Separator, width: number): string[] {
  // Loggers call the column that counts the rows "#".
  const namesColumn = row.cells[0].length === 1 && (/\S/.test(separator) || row.cells.length === width);
  if (!isComment(row) || namesColumn) return row.cells;
  const first = row.cells[0].replace(/^[#/%!\s]+/, "");
  return first === "" ? row.cells.slice(1) : [first, ...row.cells.slice(1)];
}

/** The nearest to the data first, but a row of units, of rules or with gaps after the one above it. */
function likeliestFirst(rows: string[][], kinds: CellKind[]): string[][] {
  const isUnits = (cells: string[]): boolean =>
    cells.some((cell) => /^(?:[[(°%]|:?-+:?$|\w+\/\w+|deg)/.test(cell)) ||
    cells.filter((cell, column) => cell === "" && kinds[column] !== "text").length > 1;
  const wide = rows.filter((cells) => cells.length >= 2).reverse();
  return [...wide.filter((cells) => !isUnits(cells)), ...wide.filter(isUnits)];
}

function commonest<T>(items: T[]): T {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

function noData(text: string, rows: SampledRow[]): DataError {
  if (!/\S/.test(text)) return new DataError("the file is empty. Export it again.");
  const wanted =
    "A table needs two columns: numbers or dates for the argument, and numbers without units for the value.";
  const single = rows.find(({ data }) => data > 0);
  return new DataError(
    single
      ? `row ${single.number} has only one column of data, and no row has two. ${wanted}`
      : `the file has no rows of data. ${wanted}`,
  );
}
