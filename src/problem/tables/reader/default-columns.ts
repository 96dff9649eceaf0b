import { hasLooseName } from "./column-roles.ts";
import { dateColumnsAt, roleOf } from "./date-columns.ts";
import {
  cellsOf,
  columnNames,
  describeColumn,
  isConstantColumn,
  type Layout,
  type Source,
} from "./layout.ts";

const COUNTER_NAME =
  /^(?:#|n[°º]|(?:no|nr|num|rn|rec|record|row|line|index|idx|id|scan|sweep|sample|seq|entry)(?:[ _]?(?:no|nr|id|num|number|#))?\.?)$/i;
const LABEL_NAME = /^q[nc](?![a-z])|flag|qualit|status|station|serial|(?:^|[ _])id$|^(?:lat|lon)|zone/i;

/** The columns that may stand before a date. */
const MOST_LABELS = 16;

/** The first column, or a date to its right if the first cannot be meant. */
export function likelyArgument(source: Source): number {
  const { layout } = source;
  const { kinds } = layout;
  const first = firstUsed(layout);
  const date = kinds.slice(0, MOST_LABELS + first).findIndex((kind, column) => {
    const places = kind === "clock" ? [column] : dateColumnsAt(source, column)?.places;
    return (
      places?.[0] === column &&
      kinds.some((other, place) => other === "number" && place > places[0] && !places.includes(place))
    );
  });
  const isUnfit = kinds[first] === "text" || isConstantColumn(layout, first) || isNamedCounter(layout, first);
  return date === first + 1 || (date > first && isUnfit) ? date : first;
}

/** The first column of measurements after the argument's `places`. */
export function likelyValue({ layout, options }: Source, places: number[], isDated: boolean): number {
  const hasMoved = places[0] > firstUsed(layout);
  const isTime = (column: number): boolean =>
    /date|instant|year|month|day/.test(roleOf(layout, column, options.dates) ?? "") &&
    !hasLooseName(layout, column);
  const isMeasured = (column: number): boolean =>
    layout.kinds[column] === "number" &&
    !isTime(column) &&
    !(isLabel(layout, column) && (hasMoved || isConstantColumn(layout, column)));
  const later = layout.kinds
    .map((_, column) => column)
    .filter((column) => column > places[0] && !places.includes(column));
  const found = later.find((column) => !isNamedCounter(layout, column) && (!isDated || isMeasured(column)));
  return found ?? later[0] ?? layout.kinds.length;
}

/** Why the columns that were taken may be the wrong ones, where the file has others; else null. */
export function doubtOfDefault(
  layout: Layout,
  places: number[],
  isDated: boolean,
  value: number,
): string | null {
  if (!layout.kinds.includes("number", value + 1)) return null;
  const [argument, taken] = [places[0], value].map((column) => describeColumn(layout, column));
  if (isNamedCounter(layout, places[0]))
    return `${argument} is taken as the argument, but seems only to count the rows`;
  if (countsRows(layout, value) && layout.sample.length >= (isDated ? 3 : 10))
    return `${taken} is taken as the value, but seems only to count the rows`;
  if (isDated && isLabel(layout, value))
    return `${taken} is taken as the value, but seems to be a label or a flag`;
  const hasMoved = places[0] > firstUsed(layout) || value > places[places.length - 1] + 1;
  const isUnsure = columnNames(layout)[value] ? hasMoved : isConstantColumn(layout, value);
  return isUnsure ? `${taken} is taken as the value, as the first of several that may be` : null;
}

/** The index that pandas and R write before the data. */
export function isUnnamedIndex(layout: Layout, column: number): boolean {
  const names = columnNames(layout).slice(column);
  const startsLow = Number(layout.sample[0].cells[column]) <= 1;
  return names[0] === "" && names.filter(Boolean).length >= 2 && startsLow && countsRows(layout, column);
}

/** A sheet's table need not start in its first column. */
function firstUsed({ sample, kinds }: Layout): number {
  return kinds.findIndex((_, column) => sample.some(({ cells }) => cells[column]));
}

function isLabel(layout: Layout, column: number): boolean {
  const isCoded =
    cellsOf(layout, column).every((cell) => /^-?\d+$/.test(cell)) || isConstantColumn(layout, column);
  return isCoded && LABEL_NAME.test(columnNames(layout)[column]);
}

/** Whether most steps are 1: a logger's count may skip a lost row, or start again. */
function countsRows(layout: Layout, column: number): boolean {
  const cells = cellsOf(layout, column);
  const counted = cells.filter(
    (cell, at) => /^\d+$/.test(cell) && Number(cell) === Number(cells[at - 1]) + 1,
  );
  return counted.length > 0.8 * (cells.length - 1);
}

function isNamedCounter(layout: Layout, column: number): boolean {
  return (
    layout.headers.some((header) => COUNTER_NAME.test(header[column] ?? "")) && countsRows(layout, column)
  );
}
