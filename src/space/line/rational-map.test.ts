import fc from "fast-check";
import { expect, test } from "vitest";
import { fittedPoles } from "../../numerics/fitted-poles.ts";
import { parseSpec } from "../../problem/spec.ts";
import { plainRationalMap } from "../../stepping/rational-map.ts";
import { gap } from "../../testing/accuracy.ts";
import { finish } from "../../work.ts";
import { ScalarLine } from "./scalar-line.ts";

const end = fc.constantFrom({ type: "dirichlet" }, { type: "neumann" }, { type: "robin", coefficient: 3 });

test("the vectorised sum of poles equals one plain complex solve a pole", () => {
  const cases = fc.record({
    problem: fc.record({ left: end, right: end, capacity: fc.constantFrom(1, "1 + 3*(x > 0.6)") }),
    grid: fc.record({ elements: fc.integer({ min: 2, max: 30 }), scheme: fc.constantFrom("fem", "fd") }),
    order: fc.integer({ min: 1, max: 6 }),
    count: fc.integer({ min: 2, max: 9 }),
  });
  const property = fc.property(cases, ({ problem, grid, order, count }) => {
    const equation = {
      endTime: 1,
      initial: "x",
      diffusion: "0.2 + x",
      advection: "0.5 - x",
      reaction: "-u^3",
    };
    const line = new ScalarLine(
      parseSpec({
        problem: { ...equation, ...problem },
        grid: { ...grid, steps: 9 },
        parareal: { stepsPerWindow: 9 },
      }),
    );
    const levels = Float64Array.from({ length: order * line.size }, (_, i) => Math.sin(1.7 * i * i));
    for (let level = 0; level < order; level++) line.imposeDirichlet(levels.subarray(level * line.size), 0);
    const poles = fittedPoles({ order, steps: 200, levels: order }, count);
    // The second tuned map shares the first one's kernel, and must not disturb it.
    const maps = [
      plainRationalMap(line, poles, 0.1),
      line.tunedRationalMap(poles, 0.1),
      line.tunedRationalMap(poles, 7),
    ];
    for (const map of maps) finish(map.lineariseInParts(line.initialState(), 0));
    const [expected, first, , again] = [...maps, maps[1]].map((map) => {
      const out = levels.slice();
      finish(map.applyInParts(out, out));
      return out;
    });
    expect(gap(first, expected)).toBeLessThan(1e-12);
    expect(again).toEqual(first);
  });
  fc.assert(property, { seed: 4, numRuns: 40 });
});
