import { LIMITS } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { norm, speciesBlock } from "../../space/norms.ts";
import type { Engine } from "../../stepping/engine.ts";
import { bySpecies } from "../output.ts";
import type { Result } from "../result.ts";
import { StepRecord } from "./step-record.ts";
import { spaceOn, Trajectory } from "./trajectory.ts";
import { keep, type Mesh, type Search, type Stepping, TooManySteps } from "./trial.ts";

/** The steps after which a run's length is first foreseen. That is repeated whenever they have doubled. */
const FIRST_REVIEW = 2 ** 10;
/** The pace is steady if the first half of the steps took half of the time, give or take this much. */
const UNEVENNESS = 0.15;
/** Before this many steps, a foreseen length may rest on a transient. */
const STEPS_TO_TRUST = 2 ** 17;

/** Is told how many steps a trial is expected to take and the milliseconds of each, and may end it by throwing. */
export type Review = (
  trajectory: Trajectory,
  mesh: Mesh,
  expectedSteps: number,
  pace: number,
) => Promise<void>;

/** One adaptive step after another, on the calling thread. */
export function sequentialStepping(search: Search, review?: Review): Stepping {
  const { spec, options, yielder, finished } = search;
  const { endTime } = spec.problem;
  return {
    convergence: 0.75,
    firstTolerance: Math.min(search.tolerance, 1e-3),
    tightening: 16,
    sharesSteps: false,
    async run(mesh, stepTolerance, earlier, isAside = false) {
      const started = performance.now();
      const space = await yielder.perform(spaceOn(search, mesh));
      const given = spec.grid.control?.ranges;
      const control = {
        tolerance: stepTolerance,
        ranges: space.species.map((_, k) => earlier?.ranges[k] ?? given?.[k] ?? 0),
      };
      const trajectory = new Trajectory(search, space, control, spec.parareal.order);
      const { state, name, stepCost } = trajectory.stepper;
      const isOnlyCheck = isAside && earlier !== null;
      const record = new StepRecord(space, spec, isOnlyCheck ? undefined : options.picture);
      const setup = performance.now() - started;
      let [nextReview, reviewed, scale] = [FIRST_REVIEW, 0, norm(space, state)];
      record.see(0, 0, state);
      while (!trajectory.isFinished) {
        const isTaken = trajectory.advance(!isOnlyCheck);
        const { steps, time } = trajectory;
        if (isTaken) record.see(steps, time, state);
        if (isTaken && steps === nextReview / 2) reviewed = time;
        if (isTaken && steps === nextReview) {
          const expected = steps + ((steps / 2) * (endTime - time)) / (time - reviewed);
          const isSteady = Math.abs(reviewed / time - 1 / 2) < UNEVENNESS;
          if (isSteady)
            await review?.(trajectory, mesh, expected, (performance.now() - started - setup) / steps);
          if (steps >= LIMITS.steps || (isSteady && steps >= STEPS_TO_TRUST && expected > 2 * LIMITS.steps))
            throw new TooManySteps();
          [nextReview, reviewed, scale] = [2 * steps, time, Math.max(scale, norm(space, state))];
        }
        if (!yielder.due()) continue;
        await yielder.pause();
        options.onProgress?.({ phase: "choose", k: finished.count, fraction: time / endTime });
      }

      const engine: Engine = {
        backend: "cpu",
        precision: "double",
        adapter: null,
        kernel: `${name}, adaptive steps`,
        fallback: null,
      };
      const total = performance.now() - started;
      const { schedule: _, tolerance: __, steps: ___, ...grid } = spec.grid;
      const repeating = { ...spec, grid: { ...grid, ...mesh, control } } as Spec;
      const profile = (species: number): number[] => space.listed(speciesBlock(space, state, species));
      const result: Result = {
        version: 1,
        status: "converged",
        gainedNothing: false,
        ...engine,
        iterations: [{ k: 0, increment: null, error: options.reference ? 0 : null }],
        x: Array.from(space.x),
        ...(space.y && { y: Array.from(space.y) }),
        final: profile(0),
        species: bySpecies(space, profile),
        ...record.results(),
        exactError: space.exactError(state),
        scale: Math.max(scale, norm(space, state)),
        windows: 1,
        sweeps: { single: 0, double: 1, difference: 0 },
        prediction: { rate: 0, iterations: 0, diffusionOnly: false },
        warnings: [],
        timings: { setup, fine: total - setup, coarse: 0, transfer: 0, reference: 0, wait: 0, total },
        spec: repeating,
      };
      return keep(search, {
        result,
        mesh,
        stepTolerance,
        ranges: trajectory.ranges,
        bending: trajectory.bending,
        steps: trajectory.steps,
        cost: trajectory.steps * stepCost,
        announce(warnings) {
          const { prediction, iterations, scale, timings } = result;
          const picture = record.picture();
          options.onStart?.({ ...engine, windows: 1, prediction, warnings });
          options.onIteration?.({
            ...iterations[0],
            exactWindows: 1,
            arithmetic: "double",
            scale,
            timings,
            ...(picture && { picture }),
          });
        },
      });
    },
  };
}
