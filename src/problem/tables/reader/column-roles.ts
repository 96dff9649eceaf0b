/** What a column's name says of its part in a row's time. The cells must bear the name out. */
import { monthOf } from "./dates.ts";
import { cellsOf, columnNames, type Layout } from "./layout.ts";

/** An `instant` is a date with its time of day, and a `clock` the time of day alone. */
export type Role =
  "instant" | "date" | "year" | "month" | "dayOfYear" | "day" | "clock" | "hour" | "minute" | "second";

export const DATE_NAME =
  /date|datum|fecha|time|zeit|yyyymm|aaaamm|jjjjmm|^(?:dat[ao]|day|tid|tijd|czas)$|дата|日付|日期/i;

const whole = (names: string): RegExp => new RegExp(`^(?:${names.replaceAll(" ", "|")})$`);
const HOUR = whole(
  "h hours? hr hh hh24 hourending he stunde std heure hora ora uur timme tunti godzina hodina saat час 時 时 시",
);
const TIME = whole("time hhmm hhmmss hrmn hourminute zeit uhrzeit tijd tid klo czas время 時刻 时间");
const MONTH =
  "m mm month mon? mnth monat mois mes mese maand manad maned kk kuukausi miesiac mesic ay месяц 月 월";
const DAY = "d dd day dy tag jour dia giorno dag pv paiva dzien den gun день 日 일";

/** Each part's names, and the least and the greatest number that it holds. */
export const PARTS: [Role, RegExp, number, number][] = [
  ["year", whole("year yr yy yyyy jahr annee an ano anno jaar ar vuosi rok yil год 年 년"), 0, 9999],
  ["month", whole(MONTH), 1, 12],
  ["day", whole(DAY), 1, 31],
  ["dayOfYear", whole(`doy dayofyear yday jday jd julian julianday ${DAY}`), 1, 366],
  ["hour", HOUR, 0, 24],
  ["minute", whole("m mm mi minutes? min mn minuto minuut minut 分 분"), 0, 60],
  ["second", whole("seconds? sec ss sekunde seconde segundo 秒 초"), 0, 60],
];

/** Names, units and the like. Rows further up are a preamble. */
const MOST_HEADERS = 4;

/** The rest of a longer one is not worth the patterns' time. */
const LONGEST_NAME = 200;

const ZONE_WORD = /(?<![a-z])(?:utc|gmt|lst|lt|local|mez|cet)(?![a-z])/gi;

/** As "time (s)" and "time_ms" have, and "time (UTC)" and "date (YYYYMMDD)" have not. */
export function hasUnit(name: string): boolean {
  return /[([/]|_m?s$|sec/i.test(
    name
      .slice(0, LONGEST_NAME)
      .replace(ZONE_WORD, "")
      .replace(/[([](?:\s*|.*(?:yy|hh).*)[)\]]|date\/time/gi, ""),
  );
}

/** The role `date` says only that bare digits in the column are meant as one. */
export function namedRole(layout: Layout, column: number): Role | undefined {
  const cells = cellsOf(layout, column);
  const numbers = cells.map((cell) =>
    /^\p{L}/u.test(cell) ? monthOf(cell) : Number(cell.replace(",", ".")),
  );
  const mostly = <T>(items: T[], test: (item: T) => boolean): boolean =>
    2 * items.filter(test).length > items.length;

  for (const { [column]: written = "", [column - 1]: before = "" } of layout.headers.slice(0, MOST_HEADERS)) {
    const name = bareName(written);
    const isTime = TIME.test(name) && !hasUnit(written);
    if ((isTime || HOUR.test(name)) && isClockInDigits(cells)) return "clock";
    // Under a name as loose as "time", only a count that starts again is the hour of the day.
    const wraps = numbers.some((hour, at) => hour < numbers[at - 1]);
    const part = PARTS.find(
      ([role, names, least, most]) =>
        (names.test(name) || (role === "hour" && isTime && wraps)) &&
        !(role === "month" && HOUR.test(bareName(before))) &&
        mostly(numbers, (number) => number >= least && number <= most) &&
        (role !== "day" || numbers.every((day) => !(day > most))),
    );
    if (part) return part[0];
    // Six digits under "time" are likelier a count than a year and a month.
    const isLongEnough = cells[0]?.length > 6 || !/time|zeit|ti/i.test(written);
    if (DATE_NAME.test(written) && !hasUnit(written) && isLongEnough) return "date";
  }
  return undefined;
}

/** Whether a column's name may as well be a quantity's, as h, d and min may. */
export function hasLooseName(layout: Layout, column: number): boolean {
  return /^(?:[a-z]{1,2}|min|sec|std|hours)$/.test(bareName(columnNames(layout)[column] ?? ""));
}

/** Without its accents, its unit, its zone and its punctuation. */
function bareName(name: string): string {
  return name
    .slice(0, LONGEST_NAME)
    .normalize("NFD")
    .replace(/[([].*[)\]]|[\u0300-\u036f]/g, "")
    .replace(ZONE_WORD, "")
    .replace(/[^\p{L}\d]/gu, "")
    .normalize("NFC")
    .toLowerCase();
}

/** 2230, 223000, 2230 UTC or 22.30. Hours such as 22.25 and 22.50 are decimal. */
function isClockInDigits(cells: string[]): boolean {
  const fits = (form: RegExp): boolean => cells.length > 0 && cells.every((cell) => form.test(cell));
  if (fits(/^\d\d?\.[0-5]\d(?:\.[0-5]\d)?$/)) return cells.some((cell) => !/^\d+\.(?:00|25|50)$/.test(cell));
  const isFourOrSix = fits(/^(?:\d|(?:[01]?\d|2[0-4])?(?:[0-5]\d){1,2}|\d[0-5]\d)(?: ?[A-Z]+)?$/);
  return isFourOrSix && cells.some((cell) => /^\d{3}/.test(cell));
}
