import { closest, listed, quote } from "../../../formula/spelling.ts";
import { dateColumnsAt } from "./date-columns.ts";
import { doubtOfDefault, isUnnamedIndex, likelyArgument, likelyValue } from "./default-columns.ts";
import { DataError } from "./fault.ts";
import { type CellKind, cellsOf, columnNames, describeColumn, type Layout, type Source } from "./layout.ts";
import { holdsMilliseconds, withMilliseconds } from "./milliseconds.ts";
import { isMissing } from "./numbers.ts";
import { columnsCalled } from "./text.ts";

/** Places in a row, from 0. */
export interface Columns {
  argument: number;
  value: number;
  kind: CellKind;
  /** Whether the argument is a date over several columns. */
  isSpread: boolean;
  /** A row's argument as one text, since a date may be spread over several cells. */
  argumentIn(cells: string[]): string;
}

const MOST_NAMES_LISTED = 8;

export function chooseColumns(source: Source): Columns {
  const { layout, options, warn } = source;
  const { kinds } = layout;
  const wanted = options.columns?.map((column) => findColumn(layout, column));
  const start = wanted?.[0] ?? likelyArgument(source);
  const date = start === wanted?.[1] ? null : dateColumnsAt(source, start, wanted?.[1]);
  const places = [...(date?.places ?? [start])];
  const argument = places[0];
  const timeIn = (cells: string[]): string => {
    const cell = cells[argument] ?? "";
    return date && !isMissing(cell) ? date.join(cells) : cell;
  };
  const next = places[places.length - 1] + 1;
  const times = layout.sample.map(({ cells }) => timeIn(cells));
  const leavesValue = wanted ? wanted[1] !== next : kinds.includes("number", next + 1);
  const isTime = date !== null || kinds[argument] === "clock";
  const hasMilliseconds = isTime && leavesValue && holdsMilliseconds(layout, next, times);
  if (hasMilliseconds) places.push(next);
  const value = wanted?.[1] ?? likelyValue(source, places, date !== null);

  const fault = (problem: string): DataError =>
    new DataError(`${problem}. Choose the argument's and the value's in "columns". ${listColumns(layout)}`);
  if (argument === value) throw fault(`${describeColumn(layout, value)} is chosen twice`);
  if (!date && (kinds[argument] ?? "text") === "text")
    throw fault(`${describeColumn(layout, argument)} holds neither numbers nor dates`);
  if (kinds[value] !== "number") throw fault(`${describeColumn(layout, value)} holds no numbers`);
  if (!wanted && isUnnamedIndex(layout, argument))
    throw fault(`column ${argument + 1} has no name, and seems only to count the rows`);
  if (!options.decimal) refuseFlaggedNumbers(layout, value);

  if (!wanted) {
    const doubt = doubtOfDefault(layout, places, date !== null || kinds[argument] !== "number", value);
    if (doubt) warn(fault(doubt).fault);
  }
  if (date?.isGuess) {
    const doubt = `columns ${numbered(date.places)} are read as the parts of a date, which their names do not confirm.`;
    warn(doubt, [{ dates: "none" }]);
  }
  const argumentIn = hasMilliseconds
    ? (cells: string[]) => withMilliseconds(timeIn(cells), cells[next])
    : timeIn;
  return { argument, value, kind: date ? "date" : kinds[argument], isSpread: places.length > 1, argumentIn };
}

/** Some archives write a reading and its quality as one cell, which passes for a number with a decimal comma. */
function refuseFlaggedNumbers(layout: Layout, column: number): void {
  const cells = cellsOf(layout, column);
  const isCoded = cells.every((cell) => /^[-+]?\d{4,},\w$/.test(cell) && cell.length === cells[0].length);
  const isPadded = cells.some((cell) => /^(?:\+|-?0)/.test(cell));
  const hasOneFlag = cells.length > 2 && cells.every((cell) => cell.endsWith(",1"));
  if (layout.separator !== "," || !isCoded || !(isPadded || hasOneFlag)) return;
  throw new DataError(
    `row ${layout.sample[0].number}: ${quote(cells[0])} in ${describeColumn(layout, column)} seems to be a scaled reading, such as tenths, and then a quality flag, and not a number with a decimal comma. Split the column at its comma.`,
  );
}

function findColumn(layout: Layout, wanted: string | number): number {
  const places = typeof wanted === "string" ? columnsCalled(wanted, layout.headers) : [];
  if (places.length === 1) return places[0];
  if (places.length > 1) {
    const numbers = numbered(places.slice(0, MOST_NAMES_LISTED));
    throw new DataError(
      `columns ${numbers} are all called ${quote(String(wanted))}. Choose one by its number.`,
    );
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

/** "1, 2 and 4" */
function numbered(places: number[]): string {
  const numbers = places.map((place) => `${place + 1}`);
  return listed(numbers, "and");
}
