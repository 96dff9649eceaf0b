import { expect } from "vitest";
import { openGpuSweeper } from "../kernels/gpu/sweeper.ts";
import { PlainSweeper } from "../kernels/plain.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { parseSpec } from "../problem/spec.ts";
import { planRun } from "../run/plan.ts";
import { Recording } from "../stepping/recording.ts";
import { Yielder } from "../yielder.ts";

const robin = { type: "robin", value: "a*cos(5*t)", coefficient: "h" };

/** For each kind of kernel, a problem with a parameter in every field that takes one. */
export const PARAMETRIC = {
  "a scalar line": {
    domain: [0, "L"],
    initial: "1 + x",
    diffusion: "D*(1 + x)",
    advection: "a",
    reaction: "a*u - (1 + u^2)^p",
    source: "a*x*sin(9*t)",
    left: { value: "1 + a*t" },
    right: robin,
  },
  "a system": {
    domain: [0, "L"],
    species: {
      v: {
        initial: "1 + x",
        diffusion: "D",
        advection: "a",
        reaction: "a*w - v^p",
        left: { value: 2 },
        right: robin,
      },
      w: {
        initial: "2",
        diffusion: "D*w",
        source: "a*sin(9*t)",
        left: { value: "2 + a*t" },
        right: { value: 2 },
      },
    },
  },
  "a plane": {
    domain: [
      [0, "L"],
      [0, 1],
    ],
    initial: "1 + x*y",
    diffusion: "D",
    reaction: "a*u",
    source: "a*x*sin(9*t) + (1 + y)^p",
    left: { value: "1 + a*t" },
    right: robin,
    top: { type: "neumann", value: "h*(1 - u)" },
  },
};

/** Among them are zeros, ones, equal values and changes of sign. */
export const PARAMETER_SETS = [
  { L: 1, D: 0.1, a: 0.7, p: 1.5, h: 3 },
  { L: 1, D: 0.02, a: 0, p: 0, h: 0 },
  { L: 0.7, D: 1, a: -1, p: -2, h: 1 },
];

export function parametricSpec(problem, parameters, steps = 24) {
  const elements = Array.isArray(problem.domain[0]) ? [6, 5] : 12;
  return {
    problem: { ...problem, endTime: 0.125, parameters },
    grid: { elements, steps },
    parareal: { stepsPerWindow: 6, order: 3, start: "constant" },
  };
}

/** `outlines` give each job's count of steps, its step, its parameter set and the time at which it starts. */
export function mixedWorkload(problem, outlines, parameterSets = PARAMETER_SETS) {
  const plans = parameterSets.map((parameters) => planRun(parseSpec(parametricSpec(problem, parameters))));
  let to = 0;
  const jobs = outlines.map(({ steps, timeStep, parameterSet, start }) => {
    to += steps;
    return { from: to - steps, to, timeStep, parameterSet, origin: start - (to - steps) * timeStep };
  });
  const [{ space, order }] = plans;
  const everyOther = Uint32Array.from({ length: to >> 1 }, (_, row) => 2 * row + 1);
  const recordings = [new Recording(everyOther, Uint32Array.of(space.size - 1, 3))];
  const levels = Float64Array.from(jobs.flatMap(({ parameterSet }) => [...plans[parameterSet].history]));
  return { workload: { spaces: plans.map((plan) => plan.space), order, jobs, recordings }, levels };
}

/** Sweeps the jobs from `first` on, and leaves the given levels as they are. */
export async function sweepFrom(sweeper, { workload, levels }, first = 0) {
  const end = workload.jobs.length;
  const sweep = {
    ...{ first, end, arithmetic: "double", yielder: new Yielder() },
    levels: levels.slice((first * levels.length) / end),
    recorded: workload.recordings.map((recording) => recording.blank()),
  };
  const { failed } = await sweeper.sweep(sweep).finally(() => sweeper.dispose());
  return { failed, values: Float64Array.from([...sweep.levels, ...sweep.recorded[0].values]) };
}

export function openOnGpu({ workload }, options) {
  return openGpuSweeper(workload, { backend: "gpu", precision: "double", ...options }, new Yielder());
}

/** The GPU finishes every job, with the plain sweeper's levels and records. */
export async function expectJobsToAgree(mixed, options, first = 0) {
  const expected = await sweepFrom(new PlainSweeper(mixed.workload), mixed, first);
  const found = await sweepFrom(await openOnGpu(mixed, options), mixed, first);
  expect([found.failed, expected.failed]).toEqual([[], []]);
  expect(maxNorm(found.values.map((value, i) => value - expected.values[i]))).toBeLessThan(1e-11);
}

/** Jobs whose neighbours mostly differ in step, count and parameter set. Some take no step. */
export function unequalJobs(count, sets = PARAMETER_SETS.length) {
  return Array.from({ length: count }, (_, n) => ({
    steps: (5 * n + 3) % 8,
    timeStep: 2e-3 * 2 ** ((n >> 1) % 3),
    parameterSet: Math.floor(n / 5) % sets,
    start: 0.01 * (n % 7),
  }));
}
