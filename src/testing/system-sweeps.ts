import { expect, test } from "vitest";
import { openGpuSweeper } from "../kernels/gpu/sweeper.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { Yielder } from "../yielder.ts";
import { expectToMatch, lineRuns } from "./reference.ts";
import { prepareSweeps } from "./sweeps.ts";

export const SYSTEM_KERNEL_NAMES = ["thomas", "scan"];
export const INSULATED = { type: "neumann", value: "0" };
export const CLOSED = { left: INSULATED, right: INSULATED };

export function lineRunSuite(kernel) {
  test.each(lineRuns)("matches the reference run $name", (run) =>
    expectToMatch(run, { backend: "gpu", precision: "double", kernel }),
  );
}

/** One GPU sweep of a prepared run. */
export async function sweepOnGpu(run, { arithmetic = "double", ranges = undefined, ...options }) {
  const precision = arithmetic === "difference" ? "adaptive" : arithmetic;
  const sweeper = await openGpuSweeper(run.plan, { backend: "gpu", precision, ...options }, new Yielder());
  try {
    const swept = await run.sweepWith({ sweep: (sweep) => sweeper.sweep({ ...sweep, arithmetic }) }, ranges);
    return { ...swept, kernel: sweeper.engine.kernel };
  } finally {
    sweeper.dispose();
  }
}

/** For each species, the largest gap over its largest value. Both arrays list the species by turns, `length` values each. */
function speciesErrors(actual, expected, species, length) {
  return Array.from({ length: species }, (_, own) => {
    const ofSpecies = (values) => values.filter((_, i) => Math.floor(i / length) % species === own);
    const gaps = actual.map((value, i) => value - expected[i]);
    return maxNorm(ofSpecies(gaps)) / (maxNorm(ofSpecies(expected)) || Number.MIN_VALUE);
  });
}

/** The kernel itself finishes every window, and each species is within `bound` of the plain sweeper's, pictures too. */
export async function expectSystemToAgree(spec, options, bound = 1e-11) {
  const { picture, factor = () => 1, ...rest } = options;
  const run = prepareSweeps(spec, picture, factor);
  const { space, layout } = run.plan;
  const expected = await run.stepPlainly();
  if (options.arithmetic === "difference") {
    const forced = await prepareSweeps(spec, picture, () => 0).stepPlainly();
    for (const part of layout ? ["levels", "frames"] : ["levels"])
      expected[part] = expected[part].map((value, i) => value - forced[part][i]);
  }
  const actual = await sweepOnGpu(run, rest);
  expect([actual.failed, expected.failed]).toEqual([[], []]);
  const species = space.species.length;
  const errors = speciesErrors(actual.levels, expected.levels, species, space.size / species);
  if (layout)
    errors.push(...speciesErrors(actual.frames, expected.frames, species, layout.columns / species));
  expect(maxNorm(errors), `${errors}`).toBeLessThan(bound);
  return actual;
}
