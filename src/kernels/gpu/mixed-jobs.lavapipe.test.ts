import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { requestGpu } from "../../devices/gpu/device.ts";
import { solve } from "../../run/solve.ts";
import { intercept } from "../../testing/gpu.ts";
import {
  expectJobsToAgree,
  mixedWorkload,
  openOnGpu,
  PARAMETER_SETS,
  PARAMETRIC,
  parametricSpec,
  sweepFrom,
  unequalJobs,
} from "../../testing/mixed-jobs.ts";

const outline = fc.record({
  steps: fc.nat(9),
  timeStep: fc.constantFrom(1e-3, 2e-3, 8e-3, 0.0037),
  parameterSet: fc.nat(PARAMETER_SETS.length - 1),
  start: fc.constantFrom(0, 0.013, 0.4),
});

/** A function that gives the number of calls since it was last asked. */
function countCalls(object, method) {
  let calls = 0;
  intercept(object, method, (original, ...args) => {
    calls++;
    return original(...args);
  });
  return () => {
    const counted = calls;
    calls = 0;
    return counted;
  };
}

describe.each([
  ["a scalar line", "thomas"],
  ["a scalar line", "scan"],
  ["a system", "thomas"],
  ["a plane", "auto"],
])("%s, with the kernel %s", (name, kernel) => {
  const problem = PARAMETRIC[name];

  test("steps any jobs as the plain sweeper does", () => {
    const agrees = (outlines, first) =>
      expectJobsToAgree(mixedWorkload(problem, outlines), { kernel }, first);
    const property = fc.asyncProperty(fc.array(outline, { minLength: 4, maxLength: 24 }), fc.nat(3), agrees);
    return fc.assert(property, { seed: 21, numRuns: 3, endOnFailure: true });
  });

  test("splits unequal jobs to fit a small device", async () => {
    const { device, limits } = await requestGpu();
    const before = { ...limits };
    onTestFinished(() => Object.assign(limits, before));
    limits.bytes = 16_000;
    intercept(device, "createBuffer", (create, descriptor) => {
      expect(descriptor.size, descriptor.label).toBeLessThanOrEqual(limits.bytes);
      return create(descriptor);
    });
    await expectJobsToAgree(mixedWorkload(problem, unequalJobs(40, 1)), { kernel }, 1);
  });

  test("takes unequal jobs in as few submissions as equal ones", async () => {
    const submissions = countCalls((await requestGpu()).device.queue, "submit");
    const unequal = unequalJobs(24, 1);
    const fewest = async (outlines) => {
      const mixed = mixedWorkload(problem, outlines, PARAMETER_SETS.slice(0, 1));
      const counts = [];
      // Slices are sized by the clock, so a busy machine may add one now and then.
      for (let run = 0; run < 3; run++) {
        const sweeper = await openOnGpu(mixed, { kernel });
        submissions();
        await sweepFrom(sweeper, mixed);
        counts.push(submissions());
      }
      return Math.min(...counts);
    };
    const equal = await fewest(unequal.map((job) => ({ ...job, steps: 7, timeStep: 8e-3 })));
    expect(await fewest(unequal)).toBeLessThanOrEqual(equal);
  });

  test("fails only the jobs whose states are not finite", async () => {
    const mixed = mixedWorkload(problem, unequalJobs(14, 2));
    const { jobs } = mixed.workload;
    const length = mixed.levels.length / jobs.length;
    for (const n of [5, 6, 7, 8]) mixed.levels[n * length + 3] = Number.NaN;
    const { failed } = await sweepFrom(await openOnGpu(mixed, { kernel }), mixed);
    expect(failed).toEqual([5, 6, 7, 8]);
  });
});

test.each(Object.entries(PARAMETRIC))(
  "on %s, a run with other parameters and steps compiles nothing",
  async (_, problem) => {
    const [first, ...others] = PARAMETER_SETS.map((parameters, k) =>
      parametricSpec(problem, parameters, 24 + 6 * k),
    );
    const options = { backend: "gpu", precision: "double" };
    await solve(first, options);
    const modules = countCalls((await requestGpu()).device, "createShaderModule");
    for (const spec of others)
      expect(await solve(spec, options)).toMatchObject({ status: "converged", backend: "gpu" });
    expect(modules()).toBe(0);
  },
);
