/** Dates that no single cell shows to be one: spread over several columns, or written as bare digits. */
import type { ReadOptions } from "../schema.ts";
import { hasLooseName, namedRole, PARTS, type Role } from "./column-roles.ts";
import { fullYear, hasTimeOfDay, isZone, NO_YEAR, readDate } from "./dates.ts";
import { cellsOf, isConstantColumn, type Layout, type Source } from "./layout.ts";
import { isMonotonic } from "./steps.ts";

export interface DateColumns {
  /** In the file's order. */
  places: number[];
  /** Whether the cells alone suggested it, and might be plain numbers all the same. */
  isGuess: boolean;
  /** From a row's cells, a text for `readDate`. */
  join(cells: string[]): string;
}

type Places = Partial<Record<Role, number>>;

/** The largest and the smallest unit that a column of each role gives, from the year, 0, to the second, 5. */
const SPANS: Record<Role, [number, number]> = {
  instant: [0, 5],
  date: [0, 2],
  year: [0, 0],
  month: [1, 1],
  dayOfYear: [1, 2],
  day: [2, 2],
  clock: [3, 5],
  hour: [3, 3],
  minute: [4, 4],
  second: [5, 5],
};

/** 202401, 20240131, 2024013113, 202401311300 and 20240131130000. */
const DIGITS = /^((?:1[89]|20)\d\d)(\d\d)(\d\d)?(\d\d)?(\d\d)?(\d\d)?$/;

/** What a column tells of a row's time, if anything. */
export function roleOf(layout: Layout, column: number, dates: ReadOptions["dates"]): Role | undefined {
  const cells = cellsOf(layout, column);
  const kind = layout.kinds[column];
  if (kind === "clock") return "clock";
  if (kind === "date") return hasTimeOfDay(cells[0]) ? "instant" : "date";
  if (isPlainNumbers(dates)) return undefined;
  const role = namedRole(layout, column);
  if ((role !== "date" && dates !== "year-first") || !isDigitDate(cells))
    return role === "date" ? undefined : role;
  return cells[0].length > 8 ? "instant" : "date";
}

/** Whether bare numbers read as dates, as 20240131 does. */
export function isDigitDate(cells: string[]): boolean {
  const dated = cells.filter((cell) => DIGITS.test(cell) && readDate(fromDigits(cell)).some(Number.isFinite));
  return 2 * dated.length > cells.length;
}

/** The date that `column` is a part of; null if it is none. `value` is the column that must stay out of it. */
export function dateColumnsAt(
  { layout, options }: Source,
  column: number,
  value?: number,
): DateColumns | null {
  const { dates, repeated } = options;
  const roleAt = (place: number): Role | undefined =>
    place === value ? undefined : roleOf(layout, place, dates);
  const role = roleAt(column);
  const isOrdered = ordersRows(layout, column) || (layout.kinds[column] === "clock" && value === undefined);
  let places = withoutGaps(neighbouringParts(column, roleAt), column);
  if (standsAlone(layout, column, places, { isOrdered, isChosen: value !== undefined, isMerged: !!repeated }))
    places = role ? { [role]: column } : {};
  else if (role === "date" && Object.keys(places).length === 1 && !isOrdered) {
    // The time of day need not stand beside its date.
    const time = layout.kinds.findIndex((_, place) => /clock|hour/.test(roleAt(place) ?? ""));
    if (time >= 0 && !repeated) places[roleAt(time) as Role] = time;
  }

  const named = Math.max(Object.keys(places).length, 1);
  if (named === 1 && !isPlainNumbers(dates)) places = inferredParts(layout, column, value, places);
  const used = Object.values(places).sort((a, b) => a - b);
  if (used.length < 2 && role !== "date" && role !== "instant") return null;
  const zone = used[used.length - 1] + 1;
  const hasZone = (used.length > 1 || role === "instant") && isZoneColumn(layout, zone);
  const date = joiner(layout, places);
  return {
    places: hasZone ? [...used, zone] : used,
    isGuess: used.length > named && (hasHeader(layout) || used.length < 3),
    join: hasZone ? (cells) => `${date(cells)} ${cells[zone] ?? ""}`.trim() : date,
  };
}

const isPlainNumbers = (dates: ReadOptions["dates"]): boolean =>
  dates === "none" || dates === "serial" || dates === "unix";

const hasHeader = ({ headers, width }: Layout): boolean => headers.some(({ length }) => length === width);

/** Whether a column is the argument by itself, though it could be one of a date's `places`. */
function standsAlone(
  layout: Layout,
  column: number,
  places: Places,
  { isOrdered, isChosen, isMerged }: Record<"isOrdered" | "isChosen" | "isMerged", boolean>,
): boolean {
  const { year, day, date, clock } = places;
  const isBesideClock = date !== undefined && clock === date + 1 && layout.kinds[clock] === "clock";
  if (isBesideClock || (year === column && day !== undefined)) return false;
  // Where the column orders the rows, only a neighbour that is clearly a part of the date joins it.
  if (!isChosen) return isOrdered && Object.keys(places).length < 3 && hasLooseName(layout, column + 1);
  // The hours of one day are an argument, and so are those of many days whose means are wanted.
  const [largest] = (Object.keys(places) as Role[]).sort((a, b) => SPANS[a][0] - SPANS[b][0]);
  return isOrdered || (isMerged && places[largest] !== column);
}

/** The unbroken run of columns with roles around `column`. Where two give one unit, the nearer counts. */
function neighbouringParts(column: number, roleAt: (place: number) => Role | undefined): Places {
  const places: Places = {};
  for (const [from, step] of [
    [column, 1],
    [column - 1, -1],
  ]) {
    for (let place = from, role = roleAt(place); role; place += step, role = roleAt(place)) {
      const [first, last] = SPANS[role];
      const taken = (Object.keys(places) as Role[]).map((other) => SPANS[other]);
      if (taken.every(([start, end]) => end < first || start > last)) places[role] = place;
    }
    if (Object.keys(places).length === 0) break;
  }
  return places;
}

/** Only the parts whose units follow one another from `column`'s: beside a day, "min" is no minute. */
function withoutGaps(places: Places, column: number): Places {
  if (places.year !== undefined && places.day !== undefined && places.month === undefined) {
    const { day, ...others } = places;
    return withoutGaps({ ...others, dayOfYear: day }, column);
  }
  const parts = (Object.entries(places) as [Role, number][]).sort(([a], [b]) => SPANS[a][0] - SPANS[b][0]);
  const runs: (typeof parts)[] = [];
  for (const [at, part] of parts.entries()) {
    if (at === 0 || SPANS[part[0]][0] > SPANS[parts[at - 1][0]][1] + 1) runs.push([]);
    runs[runs.length - 1].push(part);
  }
  return Object.fromEntries(runs.find((run) => run.some(([, place]) => place === column)) ?? []);
}

/**
 * Where no header names them, the columns after a year or a date are its smaller units for as long as
 * they are needed to tell the rows apart, or never change.
 */
function inferredParts(layout: Layout, column: number, value: number | undefined, named: Places): Places {
  const holds = (place: number, least: number, most: number): boolean =>
    layout.kinds[place] === "number" &&
    cellsOf(layout, place).every((cell) => /^\d+$/.test(cell) && +cell >= least && +cell <= most);
  // Two rows of a typical year may differ even in their year, so there the ranges alone must tell.
  const minute = column + 4;
  const isTypicalPair =
    layout.sample.length === 2 &&
    !hasHeader(layout) &&
    isConstantColumn(layout, minute) &&
    [12, 31, 24, 60].every((most, at) => holds(column + 1 + at, 0, most));
  const repeats = (end: number): boolean =>
    (isTypicalPair && end < minute) ||
    new Set(layout.sample.map(({ cells }) => cells.slice(column, end).join())).size <
      0.75 * layout.sample.length;
  const isDate = named.date === column && !hasHeader(layout);
  if (!(isDate || holds(column, 1800, 2200)) || !repeats(column + 1)) return named;

  const places: Places = isDate ? { ...named } : { year: column };
  let [next, unit] = [column + 1, SPANS[isDate ? "hour" : "month"][0]];
  for (const [role, , least, most] of PARTS.filter(([role]) => role !== "second")) {
    const leavesValue = value === undefined ? layout.kinds.includes("number", next + 1) : value !== next;
    const isNeeded = repeats(next) || isConstantColumn(layout, next);
    if (SPANS[role][0] !== unit || !leavesValue || !isNeeded || !holds(next, least, most)) continue;
    places[role] = next++;
    unit = SPANS[role][1] + 1;
  }
  // Under a header, a year and one more column may as well be quarters, or sites.
  return repeats(next) || (hasHeader(layout) && next - column < 3) ? named : places;
}

function ordersRows(layout: Layout, column: number): boolean {
  const cells = cellsOf(layout, column);
  if (new Set(cells).size < cells.length || layout.kinds[column] === "text") return false;
  return layout.kinds[column] === "date" || isMonotonic(cells.map(Number.parseFloat));
}

function isZoneColumn(layout: Layout, column: number): boolean {
  const cells = cellsOf(layout, column);
  return cells.length > 0 && cells.every(isZone);
}

function joiner(layout: Layout, places: Places): (cells: string[]) => string {
  const whole = places.instant ?? places.date;
  const isDigits = whole !== undefined && layout.kinds[whole] === "number";
  const time = timeJoiner(layout, places);
  if (whole !== undefined && !isDigits && !time) return (cells) => cells[whole] ?? "?";
  // Without a year or a month, the days count on from those of a January.
  const counted = places.dayOfYear ?? (places.month === undefined ? places.day : undefined);
  return (cells) => {
    const part = (place: number | undefined, otherwise: string): string =>
      place === undefined ? otherwise : (cells[place] ?? "?").replace(/^(\d+)[.,]0+$/, "$1");
    const year = part(places.year, NO_YEAR).replace(/^\d\d?$/, (short) => String(fullYear(+short)));
    let date = part(whole, "");
    if (isDigits) date = fromDigits(date);
    else if (counted !== undefined) date = `${year}-${part(counted, "").padStart(3, "0")}`;
    else if (whole === undefined) date = `${year}-${part(places.month, "1")}-${part(places.day, "1")}`;
    return time ? `${date} ${time(cells)}` : date;
  };
}

function timeJoiner(
  layout: Layout,
  { clock, hour, minute, second }: Places,
): ((cells: string[]) => string) | null {
  if (clock !== undefined) {
    if (layout.kinds[clock] === "clock") return (cells) => cells[clock] ?? "?";
    // Leading zeros are often lost: 30 is then half past midnight.
    const digits = cellsOf(layout, clock).some((cell) => /^\d{5}/.test(cell)) ? 6 : 4;
    return (cells) => (cells[clock] ?? "?").replace(/^\d+(?![\d.])/, (start) => start.padStart(digits, "0"));
  }
  if (hour === undefined) return null;
  // Hours may have a fraction, and a file that names the end of each hour writes its minute as 60.
  return (cells) => {
    const [hours, minutes, seconds] = [hour, minute, second].map((place) =>
      place === undefined ? 0 : Number((cells[place] || "?").replace(",", ".")),
    );
    const total = Math.round(3600 * hours) + 60 * minutes + seconds;
    const twoDigits = (count: number): string =>
      (count < 10 ? "0" : "") + (Number.isInteger(count) ? count : Number(count.toFixed(6)));
    if (!(total >= 0) || minutes > 60 || seconds > 60) return "?";
    return `${Math.floor(total / 3600)}:${twoDigits(Math.floor(total / 60) % 60)}:${twoDigits(total % 60)}`;
  };
}

function fromDigits(cell: string): string {
  const [, year, month, day = "01", hour, minute = "00", second = "00"] = DIGITS.exec(cell) ?? [];
  if (year === undefined) return cell;
  return `${year}-${month}-${day}${hour === undefined ? "" : ` ${hour}:${minute}:${second}`}`;
}
