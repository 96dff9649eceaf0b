import type { Spec, Update } from "../../problem/spec.ts";
import { formatNumber, formatPercent } from "./text.ts";

/** Every text of a figure may hold `_{subscripts}` and `^{superscripts}`. */
interface Heading {
  title: string;
  /** One line on what was computed. */
  subtitle: string;
  /** What to see. */
  caption: string;
  /** Where the numbers come from. */
  source: string;
}

export interface Axis {
  label: string;
  /** A short name, for read-outs and as the CSV's column. */
  symbol: string;
  scale: "linear" | "log";
  range: [number, number];
  /** By default round numbers, or powers of ten. */
  ticks?: number[];
}

export interface Stroke {
  /** Gives the colour and the marker. Null is neutral. */
  update: Update | null;
  line: "solid" | "dashed" | "dotted" | "none";
  markers?: boolean;
}

export interface Series extends Stroke {
  /** What y is. */
  quantity: string;
  x: number[];
  y: number[];
}

export interface Panel {
  title: string;
  detail: string;
  /** What sets this panel apart, as columns of the CSV. */
  keys: Record<string, string | number>;
  series: Series[];
  /** One of the runs that it shows, if it shows runs. */
  spec?: Spec;
}

/** Small multiples on shared axes. */
export interface Chart extends Heading {
  kind: "chart";
  x: Axis;
  y: Axis;
  legend: (Stroke & { label: string })[];
  /** Row by row. */
  panels: Panel[];
  columns: number;
}

/** A computed value beside the printed one, if there is one. */
export interface Entry {
  computed: number | null;
  printed: number | null;
}

export interface TableRow {
  title: string;
  update: Update;
  keys: Panel["keys"];
  entries: Entry[];
}

export interface Table extends Heading {
  kind: "table";
  columns: { label: string; keys: Panel["keys"] }[];
  rows: TableRow[];
}

export type Figure = Chart | Table;

/** computed / printed - 1, or null where either is missing. */
export function relativeDifference({ computed, printed }: Entry): number | null {
  if (computed === null || printed === null) return null;
  return computed === printed ? 0 : computed / printed - 1;
}

/** Three printed digits cannot explain a larger difference. */
const NOTABLE = 0.01;

/** An entry in words: the computed value, and beneath it the printed one with the difference. */
export function describeEntry(entry: Entry): { value: string; comparison: string; notable: boolean } {
  const difference = relativeDifference(entry);
  const printed = entry.printed === null ? "" : formatNumber(entry.printed);
  return {
    value: entry.computed === null ? "…" : formatNumber(entry.computed, 4),
    comparison: difference === null ? printed : `${printed} (${formatPercent(difference)})`,
    notable: Math.abs(difference ?? 0) > NOTABLE,
  };
}

/** The graph of `f` over the points `x`. */
export function sampled(quantity: string, stroke: Stroke, x: number[], f: (x: number) => number): Series {
  return { ...stroke, quantity, x, y: x.map((at) => f(at)) };
}
