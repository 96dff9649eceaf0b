import { InputError } from "../../errors.ts";
import { HIGHEST_ORDER } from "../../numerics/bdf.ts";
import { presets } from "../../problem/presets.ts";
import { readWhole } from "../../theory/input.ts";
import type { Experiment } from "./experiments.ts";

/** Settings in place of the paper's. */
export interface Variation {
  /** For experiments that solve a problem; the bound is for BDF2 alone. */
  orders?: readonly number[];
  /** `limit` spans the range from the least to the greatest, or a hundredfold from a single one. */
  stepsPerWindow?: readonly number[];
}

const MOST_VALUES = 6;
const LONGEST_WINDOW = 100_000;

export function vary(experiment: Experiment, variation: Variation): Experiment {
  const lengths = (least: number, most: number): number[] =>
    readList("stepsPerWindow", variation.stepsPerWindow ?? experiment.stepsPerWindow, least, most);
  let varied: Experiment;
  if (experiment.kind === "runs") {
    const orders = readList("orders", variation.orders ?? experiment.orders, 1, HIGHEST_ORDER);
    const stepsPerWindow = lengths(Math.max(2, ...orders), presets[experiment.preset].grid.steps / 2);
    varied = { ...experiment, orders, stepsPerWindow };
  } else {
    varied = { ...experiment, stepsPerWindow: lengths(2, LONGEST_WINDOW) };
  }
  if (JSON.stringify(varied) === JSON.stringify(experiment)) return experiment;
  return {
    ...varied,
    caption: `${varied.caption} (This describes the default settings; yours may differ.)`,
  };
}

function readList(field: string, values: readonly number[], least: number, most: number): number[] {
  if (!Array.isArray(values) || values.length === 0 || values.length > MOST_VALUES) {
    throw new InputError(field, `Give 1 to ${MOST_VALUES} numbers.`);
  }
  return [...new Set(values.map((value) => readWhole(field, value, least, most)))].sort((a, b) => a - b);
}
