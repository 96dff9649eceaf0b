import type { Gpu } from "../../../devices/gpu/device.ts";
import type { Yielder } from "../../../yielder.ts";
import { type Accuracy, type Entry, isAccurate, type Machine } from "../report.ts";
import { errorOf, spreadOf, type Table } from "../tables.ts";
import { rounded } from "../words.ts";

/** One of the project's speed targets. Each is a ratio or a count within one run, so any machine can check it. */
export interface Target {
  name: string;
  value: number;
  relation: "at least" | "at most";
  bound: number;
  met: boolean;
}

/** What a group of checks measures with. */
export interface CheckContext {
  /** Throws a BackendError if there is no adapter, or it was left out. */
  requireGpu(): Gpu;
  /** Those to measure, where a target holds for each. */
  backends: Entry["backend"][];
  machine: Machine;
  rounds: number;
  yielder: Yielder;
  onProgress(fraction: number): void;
}

export interface Findings {
  /** The measurements behind the targets. */
  tables: Table[];
  targets: Target[];
}

export function targetTable(targets: Target[]): Table {
  const figure = (value: number): string =>
    value > 0 && value < 1e-3 ? value.toExponential(1) : rounded(value);
  return {
    title: "Targets",
    header: ["Quantity", "Measured", "Target", "Met"],
    rows: targets.map(({ name, value, relation, bound, met }) => [
      name,
      figure(value),
      `${relation} ${bound}`,
      met ? "yes" : "NO",
    ]),
  };
}

export function target(name: string, value: number, relation: Target["relation"], bound: number): Target {
  return { name, value, relation, bound, met: relation === "at least" ? value >= bound : value <= bound };
}

export function allAccurate(results: Accuracy[]): Target {
  return target(
    "Timed results that are wrong",
    results.filter((result) => !isAccurate(result)).length,
    "at most",
    0,
  );
}

export function runTable(title: string, names: string[], entries: Entry[]): Table {
  return {
    title,
    header: ["Run", "ms", "Spread", "Iterations", "Fine", "Coarse", "Transfer", "Error"],
    rows: entries.map((entry, index) => [
      names[index],
      rounded(entry.time.median),
      spreadOf(entry.time),
      String(entry.iterations),
      ...Object.values(entry.split).map((part) => rounded(part)),
      errorOf(entry),
    ]),
  };
}
