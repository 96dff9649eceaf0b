import { InputError } from "../errors.ts";
import { brief, grouped, LIMITS } from "./limits.ts";
import { intervalsOf, isPlane, listedNodes } from "./plane.ts";
import type { Spec } from "./spec.ts";
import { speciesNames } from "./species.ts";

/** A time or place that was typed as a rounded number may miss the end of its range by this share of it. */
const ROUNDING = 1e-12;

/** Refuses times and places outside the run, and more values than a result can hold. */
export function checkOutput({ problem, grid, output }: Spec): void {
  const { times = [], probes = [], every = 1 } = output ?? {};
  checkRange("output.times", times, [0, problem.endTime], "the run");
  if (probes.some((point) => Array.isArray(point) !== isPlane(problem))) {
    const form = isPlane(problem)
      ? "on a plane each place is a pair [x, y], as in [[0.5, 0.25]]"
      : "on a line each place is one number, as in [0.25, 0.5]";
    throw new InputError("output.probes", `${form}.`);
  }
  for (const [direction, interval] of intervalsOf(problem).entries()) {
    const coordinates = probes.map((point) => [point].flat()[direction]);
    checkRange("output.probes", coordinates, interval, "the domain");
  }

  const species = speciesNames(problem).length;
  const inSnapshots = times.length * listedNodes({ problem, grid }) * species;
  const inProbes = probes.length * (Math.floor(grid.steps / every) + 1) * species;
  if (inSnapshots + inProbes <= LIMITS.outputValues) return;
  const [field, fix] =
    inSnapshots > inProbes
      ? ["output.times", "Ask for fewer times"]
      : ["output.probes", "Raise output.every, or ask for fewer probes"];
  const count = grouped(inSnapshots + inProbes);
  throw new InputError(
    field,
    `the output has ${count} values, and the limit is ${grouped(LIMITS.outputValues)} (2^24). ${fix}.`,
  );
}

function checkRange(field: string, values: number[], [from, to]: [number, number], range: string): void {
  const slack = ROUNDING * (to - from);
  const outside = values.find((value) => value < from - slack || value > to + slack);
  if (outside === undefined) return;
  throw new InputError(
    field,
    `${outside} lies outside ${range}, from ${brief(from)} to ${brief(to)}. Remove it, or extend ${range}.`,
  );
}
