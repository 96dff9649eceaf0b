import { describe, expect, test } from "vitest";
import { requestGpu } from "../../../devices/gpu/device.ts";
import { BackendError } from "../../../errors.ts";
import { parseSpec } from "../../../problem/spec.ts";
import { planScalarRun } from "../../../run/plan.ts";
import { Yielder } from "../../../yielder.ts";
import { BASELINES, openBaseline } from "./sweeper.ts";

function heat(elements, steps, windows, problem = {}) {
  return planScalarRun(
    parseSpec({
      problem: { endTime: 0.02 * windows, initial: "0", ...problem },
      grid: { elements, steps: steps * windows },
      parareal: { stepsPerWindow: steps, start: "constant" },
    }),
  );
}

/** Window n holds the sine mode n + 1, which BDF2 multiplies by a number that a scalar recurrence gives. */
async function expectModesToDecay(baseline, elements, steps, windows, bound) {
  const plan = heat(elements, steps, windows);
  const nodes = elements + 1;
  const mode = (n, i) => Math.sin((Math.PI * (n + 1) * i) / elements);
  const levels = Float64Array.from({ length: 2 * windows * nodes }, (_, at) =>
    mode(Math.floor(at / (2 * nodes)), at % nodes),
  );
  const sweeper = await openBaseline(await requestGpu(), plan, baseline);
  await sweeper.sweep({
    first: 0,
    end: windows,
    levels,
    arithmetic: "single",
    yielder: new Yielder(),
  });
  sweeper.dispose();

  for (let n = 0; n < windows; n++) {
    const cosine = Math.cos((Math.PI * (n + 1)) / elements);
    const z = (plan.windows.stepOf(0) * 6 * elements ** 2 * (1 - cosine)) / (2 + cosine);
    let sizes = [1, 1];
    for (let step = 0; step < steps; step++) sizes = [(4 * sizes[0] - sizes[1]) / (3 + 2 * z), sizes[0]];
    const errors = levels
      .slice(2 * n * nodes, 2 * (n + 1) * nodes)
      .map((value, at) => Math.abs(value - sizes[Math.floor(at / nodes)] * mode(n, at % nodes)));
    expect(Math.max(...errors)).toBeLessThan(bound);
  }
}

describe.each(BASELINES)("the %s baseline", (baseline) => {
  test.each([7, 8])("takes %i steps in each window", (steps) =>
    expectModesToDecay(baseline, 36, steps, 3, 1e-5),
  );

  test("refuses any other problem", async () => {
    const plan = heat(36, 8, 3, { source: "1" });
    await expect(openBaseline(await requestGpu(), plan, baseline)).rejects.toThrow(BackendError);
  });
});

test("PCR takes several rows a thread", () => expectModesToDecay("pcr", 260, 5, 2, 2e-4));

test("scalar Thomas takes more steps than one dispatch may", () =>
  expectModesToDecay("scalar-thomas", 200, 401, 2, 2e-4));
