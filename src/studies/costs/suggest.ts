import { InputError } from "../../errors.ts";
import { LIMITS, windowCount } from "../../problem/limits.ts";
import { isOpen } from "../../problem/open-spec.ts";
import { listedNodes } from "../../problem/plane.ts";
import { COARSE_PROPAGATORS } from "../../problem/schema.ts";
import type { Spec } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";
import { planRun } from "../../run/plan.ts";
import type { Engine } from "../../stepping/engine.ts";
import { type Costs, expectedDoubleSweeps, modelTime, sweepTime } from "./model.ts";
import { countIterations } from "./pilot.ts";
import { findEngine, type MachineOptions, measureCoarse, measureSweeps, withParareal } from "./probes.ts";

/** With fewer, a run ends by retiring its windows one by one, which is sequential stepping at a higher price. */
const FEWEST_WINDOWS = 8;
const MOST_WINDOWS = 4096;
/** A setting that needs more is not worth suggesting. */
const MOST_ITERATIONS = 100;
/** For a spec whose tolerance of 0 asks for none. */
const USUAL_TOLERANCE = 1e-10;

export interface Propagator {
  coarse: Spec["parareal"]["coarse"];
  coarseSteps: number;
}

/** Two Lobatto steps are `lobatto2x2`. More of them pay where a wave or a front crosses a window. */
export const PROPAGATORS: readonly Propagator[] = [
  ...COARSE_PROPAGATORS.map((coarse) => ({
    coarse,
    coarseSteps: 1,
  })),
  ...[4, 8].map((coarseSteps) => ({ coarse: "lobatto2" as const, coarseSteps })),
];

export interface Setting extends Propagator {
  stepsPerWindow: number;
}

export interface Expectation extends Setting {
  windows: number;
  iterations: number;
  milliseconds: number;
}

export interface Suggestion {
  engine: Engine;
  /** Null if no setting with several windows is expected to converge. */
  best: Expectation | null;
  /** Null if the spec's own setting is not expected to converge. */
  current: Expectation | null;
  /** The milliseconds of plain float64 stepping on the CPU. */
  sequential: number;
}

/** What `fastest` needs to know of a problem and a machine. */
export interface Knowledge {
  /** Null if it does not converge within `most` iterations. May be costly. */
  iterations(setting: Setting, most: number): Promise<number | null>;
  time(setting: Setting, iterations: number): number;
}

/** The window length, coarse propagator and coarse steps with which a spec should reach its tolerance soonest on this machine. */
export async function suggestSettings(
  given: Spec,
  options: MachineOptions = {},
  onProgress?: (fraction: number) => void,
): Promise<Suggestion> {
  if (isOpen(given)) {
    const fix = "give grid.elements, grid.steps and parareal.stepsPerWindow, and no grid.tolerance";
    throw new InputError("", `The solver chooses this run's settings itself. For a suggestion, ${fix}.`);
  }
  if (given.grid.schedule)
    throw new InputError("grid.schedule", "it fixes the windows, so none can be suggested. Use equal steps.");
  const spec = withParareal(given, { tolerance: given.parareal.tolerance || USUAL_TOLERANCE });
  const { steps } = spec.grid;
  const { signal } = options;
  const windowsOf = (length: number): number => windowCount(steps, length, spec.parareal.order);
  const lengths = windowLengths(spec);
  const engine = await findEngine(spec, options);
  const most = windowsOf(lengths.at(-1) ?? steps);
  const counts = [2, 8, 32, 128, 512, 2048].filter((count) => count < most / 1.5).concat(most);
  const costs: Costs = await measureSweeps(spec, options, counts, (done) => onProgress?.(0.6 * done));
  const plain = await measureSweeps(spec, { backend: "cpu", signal }, [1]);
  const { coarse, coarseSteps = 1, stepsPerWindow, relaxation } = spec.parareal;
  const own = { coarse, coarseSteps, stepsPerWindow };
  const nameOf = ({ coarse, coarseSteps }: Propagator): string => JSON.stringify([coarse, coarseSteps]);
  const hostCosts = new Map<string, Awaited<ReturnType<typeof measureCoarse>>>();
  for (const propagator of [...PROPAGATORS, { coarse, coarseSteps }]) {
    if (hostCosts.has(nameOf(propagator))) continue;
    try {
      hostCosts.set(nameOf(propagator), await measureCoarse(withParareal(spec, propagator), signal));
      onProgress?.(0.6 + (0.1 * hostCosts.size) / (PROPAGATORS.length + 1));
    } catch (error) {
      // Some propagators refuse some equations.
      if (!(error instanceof InputError) || propagator.coarse === coarse) throw error;
    }
  }

  const { isLinear } = planRun(spec).space;
  const sweepsPerIteration = relaxation === "FCF" ? 2 : 1;
  const knowledge: Knowledge = {
    iterations(setting, most) {
      const maxIterations = Math.min(most, spec.parareal.maxIterations);
      return countIterations(withParareal(spec, { ...setting, maxIterations }), signal, engine.precision);
    },
    time(setting, iterations) {
      const host = hostCosts.get(nameOf(setting));
      if (!host) return Number.POSITIVE_INFINITY;
      const { fine, coarse } = modelTime(costs, {
        windows: windowsOf(setting.stepsPerWindow),
        stepsPerWindow: Math.min(setting.stepsPerWindow, steps),
        iterations,
        sweepsPerIteration,
        doubleSweeps: expectedDoubleSweeps(engine.precision, isLinear, iterations * sweepsPerIteration),
        ...host,
      });
      return fine + coarse;
    },
  };
  const expect = async (settings: Setting[]): Promise<Expectation | null> => {
    const found = await fastest(settings, knowledge, (done) => onProgress?.(0.7 + 0.3 * done));
    return found && { ...found, windows: windowsOf(found.stepsPerWindow) };
  };
  const current = await expect([own]);
  const settings = lengths.flatMap((stepsPerWindow) =>
    PROPAGATORS.filter(
      (propagator) => hostCosts.has(nameOf(propagator)) && propagator.coarseSteps <= stepsPerWindow / 2,
    ).map((propagator) => ({ ...propagator, stepsPerWindow })),
  );
  const rival = await expect(settings);
  const keeps =
    current && current.windows >= FEWEST_WINDOWS && current.milliseconds <= (rival?.milliseconds ?? Infinity);
  return { engine, best: keeps ? current : rival, current, sequential: sweepTime(plain.double, 1, steps) };
}

/** The lengths that give about 8, 16, 32... windows, within the limits. */
export function windowLengths(spec: Spec): number[] {
  const { order } = spec.parareal;
  const stateSize = listedNodes(spec) * speciesNames(spec.problem).length;
  const lengths = new Set<number>();
  for (let windows = FEWEST_WINDOWS; windows <= MOST_WINDOWS; windows *= 2) {
    const length = Math.ceil(spec.grid.steps / windows);
    const fits = (windows + 1) * order * stateSize <= LIMITS.storedValues;
    if (fits && length >= 2 * order) lengths.add(length);
  }
  return [...lengths];
}

/** Counts iterations only for the settings that could still win with the fewest that a run takes, which is two. */
export async function fastest(
  settings: Setting[],
  knowledge: Knowledge,
  onProgress?: (fraction: number) => void,
): Promise<Omit<Expectation, "windows"> | null> {
  const bound = (setting: Setting): number => knowledge.time(setting, 2);
  let best: Omit<Expectation, "windows"> | null = null;
  for (const [index, setting] of settings.toSorted((a, b) => bound(a) - bound(b)).entries()) {
    if (best && bound(setting) >= best.milliseconds) break;
    if (index > 0) onProgress?.(index / settings.length);
    const most: number = best ? mostToWin(setting, best.milliseconds, knowledge) : Number.POSITIVE_INFINITY;
    const iterations = await knowledge.iterations(setting, most);
    if (iterations === null) continue;
    const milliseconds = knowledge.time(setting, iterations);
    if (!best || milliseconds < best.milliseconds) best = { ...setting, iterations, milliseconds };
  }
  return best;
}

/** The most iterations with which a setting takes less than `milliseconds`. */
function mostToWin(setting: Setting, milliseconds: number, { time }: Knowledge): number {
  let most = 2;
  while (most < MOST_ITERATIONS && time(setting, most + 1) < milliseconds) most++;
  return most;
}
