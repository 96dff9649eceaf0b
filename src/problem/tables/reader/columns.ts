import { closest, listed, quote } from "../../../formula/spelling.ts";
import type { ReadOptions } from "../schema.ts";
import { dateColumnsAt } from "./date-columns.ts";
import { DataError } from "./fault.ts";
import type { CellKind, Layout } from "./layout.ts";
import { isMissing } from "./numbers.ts";
import { plainName } from "./text.ts";

/** Places in a row, from 0. */
export interface Columns {
  argument: number;
  value: number;
  kind: CellKind;
  /** A row's argument as one text, since a date may be spread over several cells. */
  argumentIn(cells: string[]): string;
}

const MOST_NAMES_LISTED = 8;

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

export function chooseColumns(layout: Layout, { columns: wanted, dates }: ReadOptions): Columns {
  const { kinds } = layout;
  let [argument, value] = wanted?.map((column) => findColumn(layout, column)) ?? [firstUsed(layout)];
  const date = dateColumnsAt(layout, columnNames(layout), argument, dates);
  if (date) argument = date.first;
  value ??= argument + (date?.count ?? 1);

  const fault = (problem: string): DataError =>
    new DataError(`${problem}. Choose the argument's and the value's in "columns". ${listColumns(layout)}`);
  if (argument === value) throw fault(`${describeColumn(layout, value)} is chosen twice`);
  if ((kinds[argument] ?? "text") === "text")
    throw fault(`${describeColumn(layout, argument)} holds neither numbers nor dates`);
  if (kinds[value] !== "number") throw fault(`${describeColumn(layout, value)} holds no numbers`);
  if (!wanted && isRowCount(layout, argument))
    throw fault(`column ${argument + 1} has no name, and seems only to count the rows`);
  const argumentIn = (cells: string[]): string => {
    const cell = cells[argument] ?? "";
    return date && !isMissing(cell) ? date.join(cells.slice(argument)) : cell;
  };
  return { argument, value, kind: date ? "date" : kinds[argument], argumentIn };
}

/** A sheet's table need not start in its first column. */
function firstUsed({ sample, kinds }: Layout): number {
  return kinds.findIndex((_, column) => sample.some(({ cells }) => cells[column]));
}

/** The index that pandas and R write before the data. */
function isRowCount(layout: Layout, column: number): boolean {
  const names = columnNames(layout).slice(column);
  const counts = layout.sample.map(({ cells }, row) => Number(cells[column]) - row);
  return (
    names[0] === "" &&
    names.filter(Boolean).length >= 2 &&
    counts.every((start) => start === counts[0] && start <= 1)
  );
}

function findColumn(layout: Layout, wanted: string | number): number {
  if (typeof wanted === "string") {
    const withoutUnit = (name: string): string => plainName(name).replace(/[([].*[)\]]$/, "");
    // T and t may be two columns, so letter case is the first thing to count and the unit the last.
    const tests = [
      (name: string) => name === wanted,
      ...[plainName, withoutUnit].map((tidy) => (name: string) => tidy(name) === plainName(wanted)),
    ];
    for (const matches of tests) {
      for (const header of layout.headers) {
        const places = header.flatMap((name, column) => (matches(name) ? [column] : []));
        if (places.length === 1) return places[0];
        if (places.length === 0) continue;
        const numbers = listed(
          places.slice(0, MOST_NAMES_LISTED).map((column) => `${column + 1}`),
          "and",
        );
        throw new DataError(`columns ${numbers} are all called ${quote(wanted)}. Choose one by its number.`);
      }
    }
  }
  const names = columnNames(layout);
  const number = Number(wanted);
  if (Number.isInteger(number) && number >= 1 && number <= names.length) return number - 1;
  const near = closest(String(wanted), names.filter(Boolean));
  const advice = near && typeof wanted === "string" ? `Did you mean ${quote(near)}?` : listColumns(layout);
  throw new DataError(`there is no column ${typeof wanted === "string" ? quote(wanted) : wanted}. ${advice}`);
}

function listColumns(layout: Layout): string {
  const names = columnNames(layout);
  if (!names.some(Boolean))
    return `The file has no header, and its columns are numbered from 1 to ${names.length}.`;
  const shown = names.slice(0, MOST_NAMES_LISTED).map((name, at) => (name ? quote(name) : `${at + 1}`));
  const rest = names.length > shown.length ? [`${names.length - shown.length} more`] : [];
  return `The columns are ${listed([...shown, ...rest], "and")}.`;
}
