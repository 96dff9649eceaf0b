import { listed, quote } from "../../../formula/spelling.ts";
import { DECIMAL_MARKS } from "../schema.ts";
import { DataError } from "./fault.ts";
import type { Source } from "./layout.ts";
import { readNumber } from "./numbers.ts";

/** A cell, for a message. */
interface Witness {
  row: number;
  cell: string;
}

/**
 * A column read under every convention at once: each decimal mark, or each order of a date. One cell
 * seldom tells which holds, but the whole column mostly does.
 */
export class Readings {
  /** For messages. */
  readonly label: string;
  /** By convention. One that a cell has ruled out is no longer filled. */
  readonly series: number[][];
  readonly ruledOutBy: (Witness | undefined)[] = [];
  /** The first cell that two conventions read differently. */
  doubt: Witness | undefined;

  constructor(label: string, conventions: number) {
    this.label = label;
    this.series = Array.from({ length: conventions }, () => []);
  }

  add(readings: number[], row: number, cell: string): void {
    let other: number | undefined;
    for (let convention = 0; convention < readings.length; convention++) {
      const reading = readings[convention];
      if (Number.isNaN(reading)) this.ruledOutBy[convention] ??= { row, cell };
      if (this.ruledOutBy[convention]) continue;
      this.series[convention].push(reading);
      if (other !== undefined && other !== reading) this.doubt ??= { row, cell };
      other = reading;
    }
  }

  /** The conventions that fit every cell: only the `stated` one, if that is not -1. Throws if none does. */
  fitting(stated: number, what: string): number[] {
    const tried = stated < 0 ? this.series.map((_, convention) => convention) : [stated];
    const fitting = tried.filter((convention) => !this.ruledOutBy[convention]);
    if (fitting.length > 0) return fitting;
    const witnesses = tried
      .map((convention) => this.ruledOutBy[convention] as Witness)
      .sort((a, b) => a.row - b.row);
    const [last, first] = [witnesses[witnesses.length - 1], witnesses[Math.max(witnesses.length - 2, 0)]];
    const other = stated < 0 ? `${quote(first.cell)} in row ${first.row}` : "the one that the table states";
    throw new DataError(
      `${this.place(last)} has another ${what} than ${other}. Write the whole column in one way.`,
    );
  }

  place({ row, cell }: Witness): string {
    return `row ${row}: ${quote(cell)} in ${this.label}`;
  }
}

/** The column's numbers. Where it has only such as 1,234, the rest of the file decides, if it can. */
export function settleNumbers(column: Readings, { layout, options }: Source): number[] {
  const { decimal } = options;
  const fitting = column.fitting(decimal ? DECIMAL_MARKS.indexOf(decimal) : -1, "decimal mark");
  const { doubt, series } = column;
  if (fitting.length === 1 || !doubt) return series[fitting[0]];

  const cells = layout.sample.flatMap((row) => row.cells.map(readNumber));
  const [showsPoint, showsComma] = [0, 1].map((mark) =>
    cells.some((cell) => !Number.isNaN(cell[mark]) && Number.isNaN(cell[1 - mark])),
  );
  if (showsPoint !== showsComma) return series[showsPoint ? 0 : 1];
  // Spreadsheets separate with commas where the point is the decimal mark, and with semicolons where the comma is.
  const hasComma = doubt.cell.includes(",");
  if (!showsPoint && layout.separator === ";" && hasComma) return series[1];
  if (!showsPoint && layout.separator !== ";" && (!hasComma || layout.separator === ",")) return series[0];
  throw new DataError(
    `${column.place(doubt)} may be ${listed(readNumber(doubt.cell).map(String), "or")}, as the decimal mark is a point or a comma.`,
    DECIMAL_MARKS.map((mark) => ({ decimal: mark })),
  );
}
