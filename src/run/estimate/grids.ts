/** The same problem on other grids. */
import { InputError } from "../../errors.ts";
import { LIMITS } from "../../problem/limits.ts";
import { elementCounts, listedNodes } from "../../problem/plane.ts";
import { parseSpec, type Spec } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";

/** Of the snapshots, and of the probes, that an estimate compares. */
const MOST_OUTPUT_VALUES = 2 ** 21;

/** What is varied while the other stays as it is. */
export type Spacing = "mesh" | "step";

/** The number of elements in each direction, or that of the steps. */
export function countsOf(spec: Spec, spacing: Spacing): number[] {
  return spacing === "step" ? [spec.grid.steps] : elementCounts(spec);
}

/** With every element, or every step, cut into equal parts. Null if that passes a limit. */
export function finer(spec: Spec, spacing: Spacing, parts = 2): Spec | null {
  // Before a list of that length is made.
  if (spacing === "mesh" && parts * countsOf(spec, spacing)[0] > LIMITS.elements) return null;
  const between = (from: number, to: number): number[] =>
    Array.from({ length: parts }, (_, part) => from + ((to - from) * part) / parts);
  return rescaled(spec, spacing, {
    count: (count) => parts * count,
    list: (x) => x.flatMap((node, i) => (i + 1 < x.length ? between(node, x[i + 1]) : node)),
  });
}

/** With about half as many. Null if that leaves too few. */
export function coarser(spec: Spec, spacing: Spacing): Spec | null {
  return rescaled(spec, spacing, {
    count: (count) => Math.ceil(count / 2),
    list: (x) => x.filter((_, i) => i % 2 === 0 || i === x.length - 1),
  });
}

interface Rescaling {
  count: (count: number) => number;
  list: (nodes: number[]) => number[];
}

function rescaled(spec: Spec, spacing: Spacing, { count, list }: Rescaling): Spec | null {
  const { problem, grid, parareal } = spec;
  const elements = countsOf(spec, "mesh").map(count);
  // The windows keep their times, since the update "mixed" starts BDF afresh in each.
  const stepsPerWindow = Math.max(count(parareal.stepsPerWindow), parareal.order);
  const schedule = grid.schedule?.map((window) => ({
    ...window,
    steps: Math.max(count(window.steps), parareal.order),
  }));
  const steps = schedule ? { schedule, steps: undefined } : { steps: count(grid.steps) };
  const changes =
    spacing === "step"
      ? { grid: { ...grid, ...steps }, parareal: { ...parareal, stepsPerWindow } }
      : {
          grid: {
            ...grid,
            elements: elements.length > 1 ? elements : elements[0],
            ...(Array.isArray(grid.nodes) && { nodes: list(grid.nodes) }),
          },
        };
  // Probes keep their times.
  const output = spacing === "step" ? { ...spec.output, every: count(spec.output?.every ?? 1) } : spec.output;
  try {
    // The original problem, whose tables are already in arrays.
    return { ...spec, ...parseSpec({ problem, parareal, ...changes }), problem, output };
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/**
 * With the output that an estimate compares. That is only every so many of the snapshots and of the probes' values,
 * if they are too many to hold for several runs. It leaves out t = 0, where a jump looks the same on every mesh.
 */
export function withComparedOutput(spec: Spec): Spec {
  const { times = [], probes = [], every = 1 } = spec.output ?? {};
  const strideFor = (values: number): number =>
    Math.ceil((values * speciesNames(spec.problem).length) / MOST_OUTPUT_VALUES) || 1;
  const stride = strideFor(times.length * listedNodes(spec));
  const output = {
    times: times
      .filter((t) => t > 0)
      .sort((a, b) => a - b)
      .filter((_, k) => k % stride === 0),
    probes,
    every: every * strideFor((probes.length * spec.grid.steps) / every),
  };
  return { ...spec, output };
}

/** Elements times steps. */
export function workOf(spec: Spec): number {
  return countsOf(spec, "mesh").reduce((product, count) => product * count, spec.grid.steps);
}

/** Of a whole estimate: the spec's own grid, and a finer and a coarser one for each spacing. */
export function usualWork(spec: Spec): number {
  const perHalving = 2 ** countsOf(spec, "mesh").length;
  return workOf(spec) * (1 + perHalving + 1 / perHalving + 2 + 1 / 2);
}
