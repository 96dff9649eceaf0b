import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { planRun } from "../../run/plan.ts";
import { PARAMETER_SETS, PARAMETRIC, parametricSpec } from "../../testing/mixed-jobs.ts";
import { groupJobs } from "./groups.ts";
import { compileKernels } from "./kernel.ts";
import { offerKernels } from "./sweeper.ts";

/** The shaders that a run would compile, as a device that only takes notes sees them. */
async function shadersOf(spec, arithmetic) {
  const shaders = [];
  const device = {
    features: new Set(),
    limits: {
      maxComputeInvocationsPerWorkgroup: 256,
      maxComputeWorkgroupSizeX: 256,
      maxComputeWorkgroupStorageSize: 16384,
    },
    pushErrorScope() {},
    popErrorScope: async () => null,
    createShaderModule: ({ code }) => shaders.push(code),
    createComputePipelineAsync: async () => ({}),
  };
  const gpu = {
    device,
    adapter: { software: false },
    limits: { bytes: 2 ** 27, workgroups: 65535 },
    lost: null,
  };
  const offer = offerKernels(gpu, groupJobs(planRun(parseSpec(spec))), arithmetic, "auto");
  await compileKernels(offer.kernelsOf(offer.shapes[0]));
  return shaders.join("\n");
}

const anySign = fc.constantFrom(0, 1, -1, 2, -2, 0.5, 1e-9, -3.7);
const positive = fc.constantFrom(1, 2, 0.5, 0.013);

test.each(Object.entries(PARAMETRIC))(
  "the shaders of %s hold neither a parameter nor the step",
  async (name, problem) => {
    // A plane's line solves cannot take a negative Robin coefficient, which therefore needs Newton's method.
    const h = name === "a plane" ? anySign.map(Math.abs) : anySign;
    const draws = fc.sample(fc.record({ L: positive, D: positive, a: anySign, p: anySign, h }), {
      seed: 25,
      numRuns: 4,
    });
    for (const arithmetic of ["single", "double"]) {
      const expected = await shadersOf(parametricSpec(problem, PARAMETER_SETS[0]), arithmetic);
      for (const [k, parameters] of [...PARAMETER_SETS.slice(1), ...draws].entries())
        expect(
          await shadersOf(parametricSpec(problem, parameters, 18 + 6 * k), arithmetic),
          JSON.stringify(parameters),
        ).toBe(expected);
    }
  },
);

test.each([
  ["a scalar line", { ...PARAMETRIC["a scalar line"], reaction: "a*u" }],
  ["a system", { ...PARAMETRIC["a scalar line"], reaction: "a*u", diffusion: "D*(1 + t)" }],
  ["a plane", PARAMETRIC["a plane"]],
])("nor do those that step the differences of %s", async (_, problem) => {
  const shaders = PARAMETER_SETS.map((parameters, k) =>
    shadersOf(parametricSpec(problem, parameters, 24 + 6 * k), "difference"),
  );
  expect(new Set(await Promise.all(shaders)).size).toBe(1);
});
