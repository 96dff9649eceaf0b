import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { adoptDevice } from "../../devices/gpu/device.ts";
import { solve } from "../../run/solve.ts";
import { largest, specOf } from "../../testing/accuracy.ts";
import { availableKernels, deviceForTest, intercept } from "../../testing/gpu.ts";
import { outputGap, outputSuite, solveInOneWindow } from "../../testing/output-suite.ts";

const ROD = {
  initial: "1e20*(x < 0.5)",
  diffusion: 0.05,
  left: { type: "neumann", value: "1e20*sin(40*t)" },
};

async function expectOutput(spec, options, bound = 1e-9) {
  const result = await solve(spec, { backend: "gpu", ...options });
  expect(result.status).toBe("converged");
  expect(result.warnings.join()).not.toMatch(/kernel/);
  expect(outputGap(result, await solveInOneWindow(spec))).toBeLessThan(bound);
  return result;
}

describe.each(await availableKernels())("the %s kernel", (kernel) => {
  outputSuite({ backend: "gpu", kernel });

  test("records any times and places, in f32 and in sweeps of differences too", async () => {
    const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
    const runs = fc.record({
      steps: fc.integer({ min: 300, max: 700 }),
      stepsPerWindow: fc.integer({ min: 20, max: 50 }),
      times: fc.array(share, { minLength: 1, maxLength: 9 }),
      probes: fc.array(share, { minLength: 1, maxLength: 9 }),
      every: fc.constantFrom(1, 2, 32, 45),
    });
    const check = async ({ steps, stepsPerWindow, ...output }) => {
      const spec = (tolerance) => ({ ...specOf(ROD, 64, steps, stepsPerWindow, { tolerance }), output });
      expect((await expectOutput(spec(1e-10), { kernel })).sweeps.difference).toBeGreaterThan(0);
      await expectOutput(spec(5e-7), { kernel, precision: "single" }, 5e-6);
    };
    await fc.assert(fc.asyncProperty(runs, check), { numRuns: 4, seed: 14 });
  });
});

test("records that no buffer holds are split among batches, however unevenly they fall", async () => {
  const device = await deviceForTest();
  const { limits } = adoptDevice(device);
  limits.bytes = 40_000;
  let largestBuffer = 0;
  intercept(device, "createBuffer", (create, descriptor) => {
    largestBuffer = Math.max(largestBuffer, descriptor.size);
    return create(descriptor);
  });
  const times = Array.from({ length: 100 }, (_, k) => 0.2 + k / 1000);
  const spec = { ...specOf(ROD, 16, 2000, 400), output: { times, probes: [0.1, 0.5, 0.9] } };
  const events = [];
  const onIteration = (event) => events.push(event);
  await expectOutput(spec, { device, picture: { columns: 5, rows: 70 }, reference: true, onIteration });
  expect(largest(events.at(-1).picture.errors)).toBeLessThan(1e-9 * 1e20);
  expect(largestBuffer).toBeLessThanOrEqual(limits.bytes);
});

test("a snapshot may have more nodes than a driver allows a thread loop iterations", async () => {
  const spec = {
    ...specOf({ initial: "x < 0.5", endTime: 1e-6 }, 65_536, 8, 4),
    output: { times: [7.5e-7] },
  };
  await expectOutput(spec, { precision: "double" });
});
