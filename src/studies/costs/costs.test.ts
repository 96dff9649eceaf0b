import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { Cancelled } from "../../yielder.ts";
import { breakEven, modelTime, sweepTime } from "./model.ts";
import { fitSize, summarise, takeTurns } from "./stopwatch.ts";
import { fastest, suggestSettings, windowLengths } from "./suggest.ts";

describe("the stopwatch", () => {
  test("gives the median and the range", () => {
    expect(summarise([9, 100, 10, 2])).toEqual({ median: 9.5, least: 2, most: 100, runs: 4 });
    expect(summarise([0]).median).toBeGreaterThan(0);
  });

  test("drops the warm-up, and lets the trials alternate", async () => {
    let calls = 0;
    const [first, second] = await takeTurns([async () => ++calls, async () => ++calls], 3);
    expect(calls).toBeGreaterThanOrEqual(8);
    expect([first, second]).toEqual([
      [calls - 5, calls - 3, calls - 1],
      [calls - 4, calls - 2, calls],
    ]);
  });

  test.each([
    [1, 64],
    [500, 2],
    [0, 1000],
  ])("fits work of %f ms a unit to 100 ms", async (cost, size) => {
    expect(await fitSize(2, 1000, 100, async (units) => cost * units)).toBe(size);
  });
});

describe("the cost model", () => {
  // Full at 64 windows.
  const single = [1, 64].map((windows) => ({ windows, overhead: 0, step: 1 }));

  test("is the textbook's K J + (K + 1) N c, less the retired windows, while processors are idle", () => {
    const workload = {
      windows: 50,
      stepsPerWindow: 40,
      iterations: 3,
      doubleSweeps: 0,
      coarseCost: 2,
      guessCost: 2,
    };
    expect(modelTime({ single, double: [] }, workload)).toEqual({
      fine: 120,
      coarse: 2 * (50 + 50 + 49 + 48),
    });
    const double = [{ windows: 64, overhead: 5, step: 3 }];
    expect(modelTime({ single, double }, { ...workload, doubleSweeps: 1 }).fine).toBe(80 + 125);
  });

  test("counts two sweeps for an iteration of FCF, and no guess where there is none", () => {
    const workload = {
      windows: 50,
      stepsPerWindow: 40,
      iterations: 2,
      doubleSweeps: 0,
      coarseCost: 2,
      guessCost: 0,
    };
    expect(modelTime({ single, double: [] }, { ...workload, sweepsPerIteration: 2 })).toEqual({
      fine: 160,
      coarse: 2 * (50 + 49 + 48 + 47),
    });
  });

  test("gains nothing from windows past a full machine", () => {
    expect(sweepTime(single, 256, 10)).toBe(sweepTime(single, 64, 40));
  });

  test("finds the break-even point of a speed-up N/K at K", () => {
    const curve = (iterations) => [4, 16, 64].map((windows) => ({ windows, speedUp: windows / iterations }));
    expect(breakEven(curve(7))).toBeCloseTo(7, 10);
    expect([breakEven(curve(2)), breakEven(curve(100)), breakEven([])]).toEqual([4, null, null]);
  });
});

describe("suggested settings", () => {
  const heat = (grid, parareal = {}) =>
    parseSpec({
      problem: { endTime: 1, initial: "x < 0.5" },
      grid,
      parareal: { stepsPerWindow: 20, ...parareal },
    });

  test("the pruned search finds what an exhaustive one does", async () => {
    const row = fc.record({
      cost: fc.integer({ min: 1, max: 99 }),
      count: fc.option(fc.integer({ min: 2, max: 30 })),
    });
    const property = fc.asyncProperty(fc.array(row), async (rows) => {
      const best = await fastest(
        rows.map((_, stepsPerWindow) => ({ stepsPerWindow, coarse: "euler" })),
        {
          iterations: async ({ stepsPerWindow }, most) =>
            rows[stepsPerWindow].count <= most ? rows[stepsPerWindow].count : null,
          time: ({ stepsPerWindow }, iterations) => rows[stepsPerWindow].cost * iterations,
        },
      );
      const times = rows.map(({ cost, count }) => cost * (count ?? Number.POSITIVE_INFINITY));
      expect(best?.milliseconds ?? Number.POSITIVE_INFINITY).toBe(Math.min(...times));
    });
    await fc.assert(property, { seed: 6 });
  });

  test("every window length on offer makes a valid spec", () => {
    const sizes = [fc.integer({ min: 2, max: 65_536 }), fc.integer({ min: 6, max: 2 ** 24 })];
    const property = fc.property(...sizes, fc.integer({ min: 1, max: 6 }), (elements, steps, order) => {
      const lengths = windowLengths(heat({ elements, steps }, { order, stepsPerWindow: steps }));
      for (const stepsPerWindow of lengths)
        expect(heat({ elements, steps }, { order, stepsPerWindow }).grid.steps).toBe(steps);
    });
    fc.assert(property, { seed: 6, numRuns: 40 });
  });

  test("the measuring can be cancelled", async () => {
    const options = { backend: "cpu", signal: AbortSignal.abort() };
    await expect(suggestSettings(heat({ elements: 20, steps: 200 }), options)).rejects.toThrow(Cancelled);
  });
});
