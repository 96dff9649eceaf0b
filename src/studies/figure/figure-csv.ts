import { type Cell, toCsv } from "../csv.ts";
import { type Chart, type Figure, relativeDifference, type Table } from "./figure.ts";
import { plainText } from "./text.ts";

type Line = Record<string, Cell>;

/** One line for each point or entry, with every digit, and with the points that lie beyond the axes. */
export function figureToCsv(figure: Figure): string {
  const lines = figure.kind === "chart" ? chartLines(figure) : tableLines(figure);
  const header = [...new Set(lines.flatMap(Object.keys))];
  return toCsv(
    header,
    lines.map((line) => header.map((name) => line[name])),
  );
}

function chartLines({ panels, x: axis }: Chart): Line[] {
  return panels.flatMap(({ keys, series }) =>
    series.flatMap(({ update, quantity, x, y }) =>
      x.map((at, i) => ({ ...keys, update, quantity: plainText(quantity), [axis.symbol]: at, value: y[i] })),
    ),
  );
}

function tableLines({ rows, columns }: Table): Line[] {
  return rows.flatMap(({ keys, update, entries }) =>
    entries.map((entry, j) => ({
      ...keys,
      update,
      ...columns[j].keys,
      ...entry,
      relativeDifference: relativeDifference(entry),
    })),
  );
}
