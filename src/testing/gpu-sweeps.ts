import fc from "fast-check";
import { expect } from "vitest";
import { openGpuSweeper } from "../kernels/gpu/sweeper.ts";
import { PlainSweeper } from "../kernels/plain.ts";
import { parseSpec } from "../problem/spec.ts";
import { planRun } from "../run/plan.ts";
import { Yielder } from "../yielder.ts";
import { gap, largest } from "./accuracy.ts";

/**
 * One sweep by a kernel and by the plain sweeper, with every window started from the initial state.
 * Returns the windows that the kernel failed, its levels, and each window's error relative to its size.
 */
export async function sweepBoth(spec, kernel, arithmetic = "double") {
  const plan = planRun(parseSpec(spec));
  const { history, windows } = plan;
  const run = async (sweeper) => {
    const levels = new Float64Array(windows.count * history.length);
    const each = Array.from({ length: windows.count }, (_, n) =>
      levels.subarray(n * history.length, (n + 1) * history.length),
    );
    for (const own of each) own.set(history);
    const sweep = { first: 0, end: windows.count, levels, arithmetic, yielder: new Yielder() };
    const { failed } = await sweeper.sweep(sweep).finally(() => sweeper.dispose());
    return { failed, levels: each.map((own, n) => (failed.includes(n) ? own.fill(Number.NaN) : own)) };
  };
  const tuned = await run(
    await openGpuSweeper(plan, { backend: "gpu", precision: arithmetic, kernel }, new Yielder()),
  );
  const plain = await run(new PlainSweeper(plan));
  const errors = plain.levels.map(
    (right, n) => gap(right, tuned.levels[n]) / Math.max(largest(right), largest(history)),
  );
  return { ...tuned, errors };
}

/** The kernel itself finishes every window, within `bound` of the plain sweeper. */
export async function expectSweepsToAgree(spec, kernel, arithmetic = "double", bound = 1e-11) {
  const { failed, errors } = await sweepBoth(spec, kernel, arithmetic);
  expect(failed).toEqual([]);
  expect(largest(errors)).toBeLessThan(bound);
}

const end = fc.constantFrom(
  { type: "dirichlet", value: "1 + sin(5*t)" },
  { type: "neumann", value: "cos(3*t)" },
  { type: "robin", value: 1, coefficient: 4 },
);

/** Equations of one species in windows of unequal length, with enough steps for one pass each to do. */
export const longScalarRuns = fc
  .record({
    problem: fc.record({
      domain: fc.constant([0.1, 1.1]),
      endTime: fc.constantFrom(0.05, 1),
      geometry: fc.constantFrom("slab", "slab", "cylinder", "sphere"),
      capacity: fc.constantFrom(1, 1, "1 + x", "x < 0.5 ? 2000 : 0.5"),
      initial: fc.constantFrom("x < 0.5", "sin(pi*x)"),
      diffusion: fc.constantFrom(1, 0.01, "x < 0.5 ? 1 : 0.02"),
      advection: fc.constantFrom(0, "-0.1*x"),
      reaction: fc.constantFrom(0, "-3*x*u", "u*sin(t)", "2*(u - u^3)", "-u/(9 + u)"),
      source: fc.constantFrom(0, "sin(pi*x)*cos(4*t)"),
      left: end,
      right: end,
    }),
    grid: fc.record({
      elements: fc.integer({ min: 2, max: 70 }),
      steps: fc.integer({ min: 900, max: 1200 }),
      scheme: fc.constantFrom("fem", "fd"),
      nodes: fc.constantFrom(undefined, undefined, "0.1 + s^3"),
    }),
    parareal: fc.record({
      stepsPerWindow: fc.integer({ min: 250, max: 400 }),
      order: fc.constantFrom(1, 2, 3, 4, 5, 6),
    }),
  })
  .map((spec) => JSON.parse(JSON.stringify(spec)));
