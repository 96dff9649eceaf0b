import { expect, test } from "vitest";
import { solve } from "../../run/solve.ts";
import { specOf } from "../../testing/accuracy.ts";
import { deviceForTest, intercept } from "../../testing/gpu.ts";

/** Firefox reports finished work from a timer of 100 ms. */
const LATENESS = 103;

const SPEC = specOf({ initial: "x < 0.5" }, 64, 4096, 256, { maxIterations: 3 });

/** A new device that counts its read-backs, and reports each `lateness` milliseconds late. */
async function watchedDevice(requiredFeatures) {
  const device = await deviceForTest(requiredFeatures);
  const watch = { device, lateness: 0, readBacks: 0 };
  intercept(device, "createBuffer", (create, descriptor) => {
    const buffer = create(descriptor);
    intercept(buffer, "mapAsync", async (map, ...range) => {
      watch.readBacks++;
      await map(...range);
      if (watch.lateness > 0) await new Promise((resolve) => setTimeout(resolve, watch.lateness));
    });
    return buffer;
  });
  return watch;
}

async function runOn(watch, lateness) {
  Object.assign(watch, { lateness, readBacks: 0 });
  const result = await solve(SPEC, { backend: "gpu", precision: "double", device: watch.device });
  return { ...result, readBacks: watch.readBacks };
}

test.each([
  ["without timestamps", []],
  ["with timestamps", ["timestamp-query"]],
])("late reports at most double a run's read-backs, plus 10, %s", async (_, features) => {
  const used = await watchedDevice(features);
  const prompt = await runOn(used, 0);
  for (const watch of [used, await watchedDevice(features)]) {
    const late = await runOn(watch, LATENESS);
    expect(late.readBacks).toBeLessThanOrEqual(2 * prompt.readBacks + 10);
    expect(late.final).toEqual(prompt.final);
  }
});
