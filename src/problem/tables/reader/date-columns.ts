/** Dates that no single cell shows to be one: spread over several columns, or written as bare digits. */
import type { ReadOptions } from "../schema.ts";
import { readDate } from "./dates.ts";
import type { Layout } from "./layout.ts";

export interface DateColumns {
  first: number;
  count: number;
  /** From the cells that start at `first`, a text for `readDate`. */
  join(cells: string[]): string;
}

export const DATE_NAME = /date|datum|fecha|time|zeit|yyyymmdd/i;

/** The names of a date's parts, in their order. The first three are needed. */
const PART_NAMES = [
  /^(?:year|yr|yy(?:yy)?|jahr|année|año)$/i,
  /^(?:month|mon?|mm|monat|mois|mes)$/i,
  /^(?:day|dy|dd|tag|jour|día)$/i,
  /^(?:hour|hr|hh|stunde|heure|hora)$/i,
  /^(?:minute|min?|mm|mn|minuto)$/i,
  /^(?:second|sec|ss|sekunde|seconde)$/i,
];
/** 20240131, 2024013113 and 202401311300. */
const DIGITS = /^((?:19|20)\d\d)(\d\d)(\d\d)(\d\d)?(\d\d)?(\d\d)?$/;

/** The date that `column` is a part of; null if it is none, or holds its dates as they are. */
export function dateColumnsAt(
  layout: Layout,
  names: string[],
  column: number,
  dates: ReadOptions["dates"],
): DateColumns | null {
  const { kinds, sample } = layout;
  for (const first of [column - 1, column]) {
    if (kinds[first] === "date" && kinds[first + 1] === "clock" && !sample[0].cells[first]?.includes(":"))
      return { first, count: 2, join: ([date, clock = "?"]) => `${date} ${clock}` };
  }
  if (kinds[column] !== "number" || dates === "none" || dates === "serial") return null;

  const named = PART_NAMES.findIndex((pattern, part) => !pattern.test(names[column + part] ?? ""));
  const count = named < 0 ? PART_NAMES.length : named;
  if (count >= 3) return { first: column, count, join: (cells) => fromParts(cells.slice(0, count)) };

  const join = ([cell]: string[]): string => {
    const parts = DIGITS.exec(cell)?.slice(1);
    return parts ? fromParts(parts) : cell;
  };
  const isDated = sample.some(({ cells }) => readDate(join([cells[column] ?? ""])).some(Number.isFinite));
  const isMeant = dates === "year-first" || (DATE_NAME.test(names[column]) && !hasUnit(names[column]));
  return isDated && isMeant ? { first: column, count: 1, join } : null;
}

/** As "time (s)" and "time_ms" have. */
export function hasUnit(name: string): boolean {
  return /[([/]|_m?s$|sec/i.test(name);
}

function fromParts([year, month, day, hour = "0", minute = "0", second = "0"]: string[]): string {
  return `${year}-${month}-${day} ${hour}:${minute.padStart(2, "0")}:${second.padStart(2, "0")}`;
}
