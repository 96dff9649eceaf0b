/** Finds, from a file's first rows, how its cells are separated and where its data start. */
import { quote } from "../../../formula/spelling.ts";
import type { ReadOptions } from "../schema.ts";
import { readClock, readDate } from "./dates.ts";
import { DataError, type Warn } from "./fault.ts";
import { isMissing, readNumber } from "./numbers.ts";
import { eachRow, isComment, type Row, SEPARATORS, type Separator } from "./rows.ts";
import { columnsCalled, HEAD_LENGTH, plainName } from "./text.ts";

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

/** A file that is being read, as each stage of the reading needs it. */
export interface Source {
  layout: Layout;
  options: ReadOptions;
  warn: Warn;
}

/** Enough to outweigh any preamble. Comments do not count. */
const SAMPLE_ROWS = 400;

interface SampledRow extends Row {
  kinds: CellKind[];
  /** How many of its cells are not text. */
  data: number;
  /** The header that it stands under. After an empty row, another header starts another table. */
  table: string;
}

/** Each column's name; empty where it has none. */
export function columnNames({ headers, kinds }: Layout): string[] {
  return Array.from(
    { length: Math.max(kinds.length, headers[0]?.length ?? 0) },
    (_, at) => headers[0]?.[at] ?? "",
  );
}

/** For a message. */
export function describeColumn(layout: Layout, column: number): string {
  const name = columnNames(layout)[column];
  return `column ${name ? quote(name) : column + 1}`;
}

/** A column's first cells, without the missing ones. */
export function cellsOf({ sample }: Layout, column: number): string[] {
  return sample.map(({ cells }) => cells[column] ?? "").filter((cell) => !isMissing(cell));
}

export function isConstantColumn(layout: Layout, column: number): boolean {
  return new Set(cellsOf(layout, column)).size === 1;
}

/** Whether a row holds nothing but two or more names. */
export function mayBeHeader({ cells }: Row): boolean {
  return (
    cells.filter((cell) => !isMissing(cell)).length >= 2 && cells.every((cell) => kindOf(cell) === "text")
  );
}

export function kindOf(cell: string): CellKind {
  if (readNumber(cell).some(Number.isFinite)) return "number";
  if (readDate(cell).some(Number.isFinite)) return "date";
  return Number.isFinite(readClock(cell)) ? "clock" : "text";
}

/** The layout of the table that has the columns asked for, or else of the file's main one. */
export function findLayout(text: string, { columns = [] }: ReadOptions): Layout {
  const names = columns.filter((column) => typeof column === "string");
  const hasNames = ({ headers }: Layout): boolean =>
    names.every((name) => columnsCalled(name, headers).length > 0);
  const layouts = layoutsFrom(text, 0);
  if (layouts.length === 0) throw noData(text);
  return layouts.find(hasNames) ?? layoutsFrom(text, laterHeader(text, names)).find(hasNames) ?? layouts[0];
}

/** Where a line that follows an empty one first holds all these names; the text's end if none does. */
function laterHeader(text: string, names: string[]): number {
  for (const { 1: line, index } of text.matchAll(/\n[ \t,;]*\n([^\d\n].*)/g)) {
    if (names.every((name) => plainName(line).includes(plainName(name)))) return index;
  }
  return text.length;
}

/** The tables that start soon after `offset`, the likeliest first. */
function layoutsFrom(text: string, offset: number): Layout[] {
  const end = offset + HEAD_LENGTH;
  const head = text.slice(offset, text.length > end ? text.lastIndexOf("\n", end) + 1 : undefined);
  const trials = SEPARATORS.map((separator) => {
    const rows = sampleRows(head, separator);
    return { separator, rows, score: digitsRead(rows) };
  });
  const { separator, rows, score } = trials.reduce((best, trial) =>
    trial.score > best.score ? trial : best,
  );
  if (score === 0) return [];
  const above = text.slice(0, offset).split("\n").length - 1;
  for (const row of rows) row.number += above;
  return typicalRows(rows).map((typical) => layoutAround(rows, typical, separator));
}

function layoutAround(rows: SampledRow[], typical: number, separator: Separator): Layout {
  const start = startOfData(rows, typical);
  const { table, kinds: typicalKinds } = rows[typical];
  const isNote = (row: SampledRow): boolean => isLabelled(row) && typicalKinds[0] !== "text";
  const sample = rows
    .slice(start)
    .filter((row, at) => row.data > 0 && (at === 0 || (row.table === table && !isNote(row))));
  const width = commonest(sample.map(({ cells }) => cells.length));
  const widest = Math.max(...sample.map(({ cells }) => cells.length));
  const kinds = Array.from({ length: widest }, (_, column) => {
    const found = sample.map((row) => row.kinds[column] ?? "text").filter((kind) => kind !== "text");
    return found.length > 0 ? commonest(found) : "text";
  });
  // In a preamble of settings, only a line about as wide as the table may name its columns.
  const hasPreamble = rows.slice(0, start).some((row) => row.data > 0 && isLabelled(row));
  const mayName = ({ cells, data }: SampledRow): boolean =>
    data > 0 ? cells.length >= width && cells.length <= widest + 1 : !hasPreamble || 2 * cells.length > width;
  const isRecord = (row?: SampledRow): boolean => row !== undefined && row.data >= 2 && !isLabelled(row);
  const tableAbove = rows.findLastIndex(
    (row, at) =>
      at < start && isRecord(row) && (isRecord(rows[at - 1]) || (row.table !== "" && row.table !== table)),
  );
  // Where spaces separate the cells, a name that holds one would shift the names after it.
  const headers = likeliestFirst(
    rows
      .slice(tableAbove + 1, start)
      .filter(mayName)
      .map((row) => withoutCommentMark(row, separator, width)),
    kinds,
  ).filter((cells) => !separator.startsWith(" ") || cells.length === width);
  return { separator, headers, sample, kinds, width };
}

function sampleRows(head: string, separator: Separator): SampledRow[] {
  const rows: SampledRow[] = [];
  let room = SAMPLE_ROWS;
  let [table, isOpen] = ["", true];
  eachRow(head, separator, (row, stop) => {
    const kinds = isComment(row) ? [] : row.cells.map(kindOf);
    const data = kinds.filter((kind) => kind !== "text").length;
    isOpen ||= row.number > (rows.at(-1)?.number ?? 0) + 1;
    if (isOpen && data === 0 && !isComment(row) && mayBeHeader(row)) table = row.cells.join();
    const sampled = { ...row, kinds, data, table };
    if (data >= 2 && !isLabelled(sampled)) isOpen = false;
    rows.push(sampled);
    if (!isComment(row) && --room === 0) stop();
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

/** Whether a row starts with a word, as the settings in a preamble and the totals in a footer do. */
function isLabelled({ cells: [first], kinds }: SampledRow): boolean {
  return kinds[0] === "text" && /^[\p{L}*[]/u.test(first) && !isMissing(first) && !/^inf/i.test(first);
}

/** Dated rows outweigh so many others, and those that start with a word of their own count so much less. */
const WEIGHT = 10;

/** The first row of each table's commonest shape. The largest table comes first, and of equals the later. */
function typicalRows(rows: SampledRow[]): number[] {
  const shapes = new Map<string, { first: number; weight: number }>();
  for (const [at, row] of rows.entries()) {
    if (row.data < 2) continue;
    const shape = `${row.table}\n${row.kinds.join().replace(/(,text)+$/, "")}`;
    const found = shapes.get(shape) ?? { first: at, weight: 0 };
    const isSetting =
      isLabelled(row) && ![rows[at - 1], rows[at + 1]].some((near) => near?.cells[0] === row.cells[0]);
    const isDated = row.kinds.includes("date") && row.kinds.includes("number");
    found.weight += isSetting ? 1 / WEIGHT ** 2 : isDated ? WEIGHT : 1;
    shapes.set(shape, found);
  }
  const tables = [...new Set(rows.map(({ table }) => table))];
  const place = (at: number): number => tables.indexOf(rows[at].table);
  const ranked = [...shapes.values()].sort((a, b) => b.weight - a.weight || place(b.first) - place(a.first));
  const firsts = ranked.map(({ first }) => first);
  return firsts.filter((first, rank) => firsts.findIndex((other) => place(other) === place(first)) === rank);
}

/** Goes up from a typical row over those that hold some data: a faulty first row must not pass for a header. */
function startOfData(rows: SampledRow[], typical: number): number {
  let start = typical;
  const { cells, kinds } = rows[typical];
  for (let above = start - 1; above >= 0; above--) {
    const row = rows[above];
    if (isComment(row)) continue;
    if (row.data === 0) break;
    // Columns may be named by numbers, as in time, 0.1, 0.2.
    const before = rows[above - 1];
    const hasHeader = before?.data === 0 && !isComment(before) && before.cells.length >= row.cells.length;
    const isFaulty = (hasHeader || /\d/.test(row.cells[0])) && row.cells.length === cells.length;
    if (isLabelled(row) && !isFaulty && kinds[0] !== "text") break;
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

function noData(text: string): DataError {
  if (!/\S/.test(text)) return new DataError("the file is empty. Export it again.");
  const wanted =
    "A table needs two columns: numbers or dates for the argument, and numbers without units for the value.";
  const rows = SEPARATORS.flatMap((separator) => sampleRows(text.slice(0, HEAD_LENGTH), separator));
  const single = rows.find(({ data }) => data > 0);
  return new DataError(
    single
      ? `row ${single.number} has only one column of data, and no row has two. ${wanted}`
      : `the file has no rows of data. ${wanted}`,
  );
}
