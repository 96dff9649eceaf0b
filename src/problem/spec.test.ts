import { describe, expect, test } from "vitest";
import { InputError } from "../errors.ts";
import { evaluate } from "../testing/formulas.ts";
import { windowCount } from "./limits.ts";
import { presets } from "./presets.ts";
import { parseSpec } from "./spec.ts";

/** The smallest spec, with values set at dotted paths. */
function specWith(changes = {}) {
  const spec = {
    problem: { endTime: 2, initial: "x < 0.5" },
    grid: { elements: 1000, steps: 2000 },
    parareal: { stepsPerWindow: 40 },
  };
  for (const [path, value] of Object.entries(changes)) {
    const [first, second] = path.split(".");
    if (second) spec[first][second] = value;
    else spec[first] = value;
  }
  return spec;
}

function refusal(input) {
  try {
    parseSpec(input);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error;
  }
  throw new Error("the spec was accepted");
}

test("the defaults are filled in", () => {
  const end = { type: "dirichlet", value: "0" };
  expect(parseSpec(specWith())).toStrictEqual({
    version: 1,
    problem: {
      domain: [0, 1],
      endTime: 2,
      initial: "x < 0.5",
      diffusion: "1",
      advection: "0",
      reaction: "0",
      source: "0",
      left: end,
      right: end,
      parameters: {},
    },
    grid: { elements: 1000, steps: 2000, scheme: "fem" },
    parareal: {
      stepsPerWindow: 40,
      order: 2,
      coarse: "lobatto2",
      update: "II",
      guess: "staggered",
      start: "runge-kutta",
      tolerance: 1e-10,
      maxIterations: 50,
    },
  });
});

test.each(Object.entries(presets))("%s parses to plain JSON that parses to itself", (_, preset) => {
  const before = structuredClone(preset);
  const spec = parseSpec(preset);
  expect(parseSpec(JSON.parse(JSON.stringify(spec)))).toStrictEqual(spec);

  const pristine = structuredClone(spec);
  spec.problem.domain[0] = spec.problem.parameters.c = -5;
  spec.problem.left.value = "t";
  expect(preset).toStrictEqual(before);
  expect(parseSpec(preset)).toStrictEqual(pristine);
});

test("quoted numbers, other letter case and nulls give the clean spec", () => {
  const loose = specWith({
    $schema: "./spec.schema.json",
    version: "1",
    "problem.domain": ["-1", "2pi"],
    "problem.endTime": " 2.0 ",
    "problem.diffusion": 1e-7,
    "problem.exact": null,
    "problem.parameters": { h: "2.5", constructor: 1 },
    "problem.right": { type: "Robin", coefficient: "2h", value: 1 },
    "grid.steps": "2^11",
    "grid.scheme": "FD",
    "parareal.order": "3",
    "parareal.update": "i",
    "parareal.tolerance": "1E-8",
  });
  const clean = specWith({
    "problem.domain": [-1, 2 * Math.PI],
    "problem.diffusion": "1e-7",
    "problem.parameters": { h: 2.5, constructor: 1 },
    "problem.right": { type: "robin", coefficient: 5, value: "1" },
    "grid.steps": 2048,
    "grid.scheme": "fd",
    "parareal.order": 3,
    "parareal.update": "I",
    "parareal.tolerance": 1e-8,
  });
  expect(parseSpec(loose)).toStrictEqual(parseSpec(clean));
  expect(evaluate("h + constructor", [0, 0, 0], parseSpec(loose).problem.parameters)).toBe(3.5);
});

describe("a refusal names the field and the fix", () => {
  test.each([
    ["problem.endTime", undefined, "missing. Add the time"],
    ["problem.endTime", 0, "a positive number"],
    ["problem.endTime", "1,5", "Write 1.5"],
    ["problem.endTime", "1e", "a positive number"],
    ["problem.endTime", "", "a positive number"],
    ["problem.endTime", Number.POSITIVE_INFINITY, "a finite number"],
    ["problem.endtime", 2, 'Did you mean "endTime"?'],
    ["problem.difusion", 2, 'Did you mean "diffusion"?'],
    ["parareal.max_iterations", 2, 'Did you mean "maxIterations"?'],
    ["parareal.J", 2, 'Did you mean "stepsPerWindow"?'],
    ["grid.order", 2, 'It belongs in "parareal"'],
    ["tolerence", 2, 'Did you mean "tolerance", in "parareal"?'],
    ["backend", "cpu", "run option"],
    ["grid.colour", 1, "elements, steps and scheme"],
    ["grid", [], "an object with elements"],
    ["problem.initial", true, "a formula in quotes"],
    ["problem.initial", "", "empty"],
    ["problem.initial", Number.NaN, "a finite number"],
    ["problem.initial", "sin(t)", "only x"],
    ["problem.source", "u", '"reaction"'],
    ["problem.domain", [1, 0], "left end first"],
    ["problem.domain", [0, 1, 2], "two numbers"],
    ["problem.domain", [0, null], "a number"],
    ["problem.domain", [1e16, 1e16 + 2], "Shift or rescale"],
    ["problem.left", 0, '{"type": "neumann"'],
    ["problem.left", { type: "neuman" }, 'Did you mean "neumann"?', ".type"],
    ["problem.left", { type: "robin" }, "needs it", ".coefficient"],
    ["problem.left", { coefficient: 1 }, '"robin"', ".coefficient"],
    ["problem.right", { value: "x" }, "only t", ".value"],
    ["problem.parameters", { x: 1 }, "is a variable", ".x"],
    ["problem.parameters", { Sin: 1 }, "is a function", ".Sin"],
    ["problem.parameters", { c: [] }, "a number", ".c"],
    ["problem.parameters", JSON.parse('{"__proto__": 1}'), "a letter", ".__proto__"],
    ["grid.elements", 10.5, "a whole number"],
    ["grid.elements", 1, "from 2"],
    ["grid.elements", 65_537, "limit of 65,536"],
    ["grid.steps", 2 ** 24 + 1, "limit of 16,777,216"],
    ["grid.steps", 1, "Raise it to 2"],
    ["parareal.stepsPerWindow", 1, "Raise it to 2"],
    ["parareal.order", 7, "5 or 6"],
    ["parareal.coarse", "rk4", '"euler", "lobatto2"'],
    ["parareal.update", 2, '"I", "II"'],
    ["parareal.start", "exact", "problem.exact"],
    ["parareal.tolerance", -1, "0 or a positive"],
  ])("%s = %j", (path, value, advice, inner = "") => {
    const error = refusal(specWith({ [path]: value }));
    expect(error.field).toBe(path + inner);
    expect(error.detail).toContain(advice);
  });

  test("a newer version, before its unknown keys", () => {
    expect(refusal(specWith({ version: 2, mesh: {} })).message).toMatch(/^version: .*version 2.*upgrade/);
  });

  test.each([null, undefined, 3, "paper-a", [[]]])("%j is no spec", (input) => {
    expect(refusal(input).message).toContain("a spec is an object");
  });
});

describe("limits", () => {
  test("a short last window joins the one before", () => {
    expect([80, 82, 83, 39].map((steps) => windowCount(steps, 40, 3))).toEqual([2, 2, 3, 1]);
  });

  test("each is itself allowed", () => {
    const largest = { "grid.elements": 65_536, "grid.steps": 2 ** 24, "parareal.stepsPerWindow": 2 ** 30 };
    expect(parseSpec(specWith(largest)).grid).toMatchObject({ elements: 65_536, steps: 2 ** 24 });
  });

  test("2^24 stored values, where mixed stores one level", () => {
    const full = { "grid.elements": 1023, "grid.steps": 40 * 8192 + 1 };
    expect(() => parseSpec(specWith(full))).not.toThrow();
    const over = { ...full, "grid.steps": 40 * 8192 + 2 };
    expect(refusal(specWith(over)).message).toMatch(
      /8,193 windows x 2 levels x 1,024 nodes .* limit is 16,777,216/,
    );
    expect(() => parseSpec(specWith({ ...over, "parareal.update": "mixed" }))).not.toThrow();
  });
});
