import { forecast } from "../../advice.ts";
import { InputError, StepError } from "../../errors.ts";
import { planRun } from "../../plan.ts";
import { LIMITS, windowCount } from "../../problem/limits.ts";
import type { Coarse, Spec } from "../../problem/spec.ts";
import type { Engine, Precision } from "../../run.ts";
import { type Costs, expectedDoubleSweeps, modelTime, sweepTime } from "./model.ts";
import {
  FITTED_STEPS,
  findEngine,
  type MachineOptions,
  measureCoarse,
  measureSweeps,
  solveWhole,
  withParareal,
} from "./probes.ts";

/** With fewer, a run ends by retiring its windows one by one, which is sequential stepping at a higher price. */
const FEWEST_WINDOWS = 8;
const MOST_WINDOWS = 4096;
/** The iteration count hardly depends on a mesh or a window finer than these. */
const PILOT = { elements: 96, stepsPerWindow: 48 };
/** The tolerance that one sweep in f32 and one in two-float can still reach. */
const F32_GAIN = 1e-6;
/** For a spec whose tolerance of 0 asks for none. */
const USUAL_TOLERANCE = 1e-10;

export interface Propagator {
  coarse: Coarse;
  coarseSteps: number;
}

/** Two Lobatto steps are `lobatto2x2`. More of them pay where a wave or a front crosses a window. */
export const PROPAGATORS: readonly Propagator[] = [
  ...(["euler", "lobatto2", "lobatto2x2", "ocp", "fitted"] as const).map((coarse) => ({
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
  /** Null if it does not converge. May be costly. */
  iterations(setting: Setting): Promise<number | null>;
  time(setting: Setting, iterations: number): number;
}

/** The window length, coarse propagator and coarse steps with which a spec should reach its tolerance soonest on this machine. */
export async function suggestSettings(
  given: Spec,
  options: MachineOptions = {},
  onProgress?: (fraction: number) => void,
): Promise<Suggestion> {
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
  const nameOf = ({ coarse, coarseSteps }: Propagator): string => `${coarse} ${coarseSteps}`;
  const hostCosts = new Map<string, Awaited<ReturnType<typeof measureCoarse>>>();
  for (const propagator of [...PROPAGATORS, { coarse, coarseSteps }]) {
    if (hostCosts.has(nameOf(propagator))) continue;
    try {
      hostCosts.set(nameOf(propagator), await measureCoarse(withParareal(spec, propagator), signal));
    } catch (error) {
      // Some propagators refuse some equations.
      if (!(error instanceof InputError) || propagator.coarse === coarse) throw error;
    }
  }

  const { isLinear } = planRun(spec).space;
  const sweepsPerIteration = relaxation === "FCF" ? 2 : 1;
  const knowledge: Knowledge = {
    iterations: (setting) => countIterations(withParareal(spec, setting), signal, engine.precision),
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
export function windowLengths({ grid, parareal: { order } }: Spec): number[] {
  const lengths = new Set<number>();
  for (let windows = FEWEST_WINDOWS; windows <= MOST_WINDOWS; windows *= 2) {
    const length = Math.ceil(grid.steps / windows);
    const fits = (windows + 1) * order * (grid.elements + 1) <= LIMITS.storedValues;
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
    const iterations = await knowledge.iterations(setting);
    if (iterations === null) continue;
    const milliseconds = knowledge.time(setting, iterations);
    if (!best || milliseconds < best.milliseconds) best = { ...setting, iterations, milliseconds };
  }
  return best;
}

/**
 * The predicted rate rules out what cannot converge. It is that of the worst mode of the diffusion part,
 * though, so the count itself comes from a small copy of the run, which sees smooth data and reactions too.
 */
export async function countIterations(
  spec: Spec,
  signal?: AbortSignal,
  precision: Precision = "double",
): Promise<number | null> {
  const plan = planRun(spec);
  const { count, stepsPerWindow } = plan.windows;
  const { iterations: predicted, diffusionOnly } = forecast(plan).prediction;
  if (predicted === null) return count <= spec.parareal.maxIterations ? count : null;

  const length = Math.min(
    stepsPerWindow,
    spec.parareal.coarse === "fitted" ? FITTED_STEPS : PILOT.stepsPerWindow,
  );
  // A mesh too coarse for the advection would oscillate where the real one does not.
  const resolved = Math.max(PILOT.elements, Math.ceil(spec.grid.elements * plan.space.cellPeclet));
  const elements = Array.isArray(spec.grid.nodes)
    ? spec.grid.elements
    : Math.min(spec.grid.elements, resolved);
  // The pilot sweeps in float64. Under `adaptive`, the two sweeps of `fitted` become three.
  const fewest = precision === "adaptive" && spec.parareal.tolerance < F32_GAIN ? 3 : 1;
  const grid = { ...spec.grid, elements, steps: count * length };
  try {
    const pilot = { ...withParareal(spec, { stepsPerWindow: length }), grid, output: undefined };
    const { status, iterations } = await solveWhole(pilot, { backend: "cpu", signal });
    if (status === "converged" || status === "stalled") return Math.max(iterations.length - 1, fewest);
    return diffusionOnly || predicted > spec.parareal.maxIterations ? null : predicted;
  } catch (error) {
    // The copy's longer steps may fail where the run's own would not.
    if (!(error instanceof StepError)) throw error;
    return predicted;
  }
}
