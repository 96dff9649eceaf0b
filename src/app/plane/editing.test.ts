import fc from "fast-check";
import { expect, test } from "vitest";
import { applyPaint } from "../../problem/paint.ts";
import { presets } from "../../problem/presets.ts";
import { parseSpec } from "../../problem/spec.ts";
import { applyEdits } from "../solve/apply-edits.ts";
import { renameSpecies } from "../solve/species-edits.ts";
import { withEdits, writtenSpec } from "../solve/written-spec.ts";
import { holdsPlane, toLine, toPlane } from "./dimension-edits.ts";
import { tidyStroke } from "./strokes.ts";

const PAINT = [{ value: 2, radius: 0.1, points: [[0.5, 0.5]] }];
const PLANE = writtenSpec({
  problem: {
    domain: [
      [0, "2pi"],
      [0, 1],
    ],
    periodic: "x",
    endTime: 1,
    initial: "sin(x)",
    top: { type: "robin", value: "t", coefficient: 3 },
    paint: PAINT,
  },
  grid: { elements: [8, 4], steps: 8 },
  parareal: { stepsPerWindow: 4 },
  output: { probes: [[1, 0.5]] },
});

/** As the form does it. */
const turn = ({ spec, pending = {} }, editsFor) =>
  applyEdits(spec, { ...pending, ...editsFor(withEdits(spec, pending), parseSpec(spec)) });

test("a plane that is made a line, and a plane again, still has its sides and its paint", () => {
  const line = turn({ spec: PLANE }, toLine);
  expect(line.spec).toMatchObject({
    problem: { domain: [0, "2pi"], periodic: true },
    output: { probes: [1] },
  });
  expect(turn(line, toPlane).spec.problem).toMatchObject({
    periodic: "x",
    top: PLANE.problem.top,
    paint: PAINT,
  });
});

test.each(Object.keys(presets))(
  "%s changes its dimension, or is refused for a term of its equation",
  (name) => {
    const spec = writtenSpec(presets[name]);
    try {
      expect(holdsPlane(turn({ spec }, holdsPlane(spec) ? toLine : toPlane).spec)).toBe(!holdsPlane(spec));
    } catch (error) {
      const terms = holdsPlane(spec) ? "initial|source|reaction" : "advection|flux|capacity|diffusion";
      expect(`${error.field}: ${error.message}`).toMatch(new RegExp(`^[\\w.]*\\.(${terms}):.*plane`));
    }
  },
);

test("a species keeps its paint when it is renamed", () => {
  expect(applyEdits(PLANE, renameSpecies(PLANE, 0, "w")).spec.problem.species.w.paint).toEqual(PAINT);
});

test("a tidied stroke paints nearly what the pointer's trail does, in few points", () => {
  const axis = { nodes: Array.from({ length: 25 }, (_, i) => i / 24), period: null };
  const painted = (stroke) => {
    const values = new Float64Array(25 * 25);
    applyPaint(values, [stroke], axis, axis);
    return values;
  };
  const check = (turns, radius) => {
    const points = Array.from({ length: 200 }, (_, i) => [0.5 + 0.4 * Math.sin((turns * i) / 199), i / 199]);
    const trail = { value: 1, radius, points };
    const [exact, tidy] = [painted(trail), painted(tidyStroke(trail))];
    // The soft edge is at its steepest 3 for each radius, and the path strays by a tenth of one.
    expect(Math.max(...exact.map((value, i) => Math.abs(value - tidy[i])))).toBeLessThan(0.35);
    expect(tidyStroke(trail).points.length).toBeLessThan(40);
  };
  const radii = fc.constantFrom(0.05, 0.12, 0.3);
  fc.assert(fc.property(fc.integer({ min: 0, max: 12 }), radii, check), { seed: 1, numRuns: 20 });
});
