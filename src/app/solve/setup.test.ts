import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits } from "./apply-edits.ts";
import { PARAMETERS, replaceParameter } from "./parameter-list.ts";
import {
  DEFAULT_SETUP,
  describeDifference,
  fromPreset,
  isCostly,
  jobOf,
  PRESET_NAMES,
  rivals,
} from "./setup.ts";
import { parameterStops } from "./stops.ts";

const job = (name, edits = {}) =>
  jobOf({ ...DEFAULT_SETUP, spec: applyEdits(fromPreset(name).spec, edits).spec });

test("of the presets, only those of a million steps ask first", () => {
  expect(PRESET_NAMES.filter((name) => isCostly(job(name)))).toEqual([
    "long-run",
    "driven-rod",
    "radiating-rod",
  ]);
  const endless = { "parareal.tolerance": 0, "parareal.maxIterations": 1000, "parareal.stepsPerWindow": 2 };
  expect(isCostly(job("paper-a", endless))).toBe(true);
});

test("the comparison adds whichever of updates I and II is missing", () => {
  const added = (update) =>
    rivals(job("paper-a", { "parareal.update": update })).map(({ spec }) => spec.parareal.update);
  expect(["I", "II", "mixed"].map(added)).toEqual([["II"], ["I"], ["I", "II"]]);
});

test("a pin is named by what sets it apart", () => {
  const shorter = job("fisher-1", { "parareal.stepsPerWindow": "2*5", [PARAMETERS]: "c = 2" });
  expect(describeDifference(shorter, job("fisher-1"))).toBe("c = 2, J = 10");
  expect(describeDifference(job("allen-cahn", { "parareal.order": 3 }), job("paper-a"))).toBe(
    "allen-cahn, order 3",
  );
});

test("parameters are typed as a list, and a slip is named", () => {
  const read = (text) => job("paper-a", { [PARAMETERS]: text }).spec.problem.parameters;
  expect(read("a=1, β = 2pi; c = max(1, 2),")).toEqual({ a: 1, β: 2 * Math.PI, c: 2 });
  expect(read("a = max(1, pi), b = 2 >= 1")).toEqual({ a: Math.PI, b: 1 });
  expect(replaceParameter("a=2pi; b = 1, c = 3 +", "b", 5)).toBe("a=2pi, b = 5, c = 3 +");
  expect(() => read("a = 0,5")).toThrow("decimal comma");
  expect(() => read("a = 1, a = 2")).toThrow("twice");
  expect(() => read("a")).toThrow("name = number");
  expect(() => read("__proto__ = 1")).toThrow("a name is");
});

test("a slider has the parameter's own value among ascending, finite stops", () => {
  const check = (value) => {
    const stops = parameterStops(value);
    expect(stops.includes(value)).toBe(true);
    expect(stops.every((stop, i) => Number.isFinite(stop) && !(stop <= stops[i - 1]))).toBe(true);
    expect(stops.length).toBeGreaterThan(1);
  };
  fc.assert(fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), check), {
    seed: 5,
    numRuns: 500,
  });
});
