import { describe, expect, test } from "vitest";
import { InputError } from "../errors.ts";
import { constantValue } from "../formula/evaluate.ts";
import { evaluate } from "../testing/formulas.ts";
import { windowCount } from "./limits.ts";
import { presets } from "./presets.ts";
import { parseFormulas, parseSpec } from "./spec.ts";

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
  if (spec.problem.left) spec.problem.left.value = "t";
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

test.each([
  { "problem.periodic": "true", "problem.flux": "u^2/2" },
  { "problem.geometry": "Sphere", "problem.right": { type: "neumann", value: "-u^4" } },
  { "problem.species": { s: { flux: "s y_x" }, y: null, constructor: {} }, "problem.parameters": { u: 1 } },
  { "grid.nodes": [1, "pi", 4], "grid.elements": null },
  { "grid.nodes": "0.1*10^s", "problem.domain": [0.1, 1] },
])("%j parses to plain JSON that parses to itself", (changes) => {
  const spec = parseSpec(specWith(changes));
  expect(parseSpec(JSON.parse(JSON.stringify(spec)))).toEqual(spec);
});

test("a list of nodes gives the domain and the number of elements", () => {
  const { problem, grid } = parseSpec(specWith({ "grid.nodes": [1, 2, 4], "grid.elements": undefined }));
  expect([problem.domain, grid.elements]).toEqual([[1, 4], 2]);
});

test("parameters called y, s, mod and u_x are numbers, and may use those before them", () => {
  const parameters = { y: 1, s: 2, mod: "2s", u_x: 8 };
  const changes = { "problem.parameters": parameters, "problem.diffusion": "y + s + mod + u_x" };
  const spec = parseSpec(specWith({ ...changes, "grid.nodes": "s^2" }));
  expect(constantValue(parseFormulas(spec.problem).diffusion)).toBe(15);
  expect(spec.problem.domain).toEqual([0, 1]);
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
    ["tolerence", 2, 'Did you mean "tolerance", in "grid"?'],
    ["backend", "cpu", "run option"],
    ["grid.colour", 1, "tolerance, elements, nodes, steps, schedule, control, scheme and sampling"],
    ["grid", [], "an object with tolerance"],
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
    ["problem.initial", undefined, "missing. Add u at t = 0"],
    ["grid.tolerance", 1, "between 0 and 1"],
    ["problem.parameters", { u: 1 }, "is a variable", ".u"],
    ["problem.capacity", "u_x", "only u, x and t"],
    ["problem.source", "u_x^2", '"advection"'],
    ["problem.reaction", "u_xx", '"diffusion" gives'],
    ["problem.reaction", "u_tt", "second species"],
    ["problem.reaction", "u_t", '"capacity"'],
    ["problem.source", "sin(y)", "two intervals"],
    ["problem.diffusion", "1/r", "radius of a cylinder or a sphere is x"],
    ["problem.reaction", "i*u", "two species"],
    ["problem.left", { value: "u" }, '"neumann" or "robin" end may use u', ".value"],
    ["problem.left", { type: "neumann", value: "u_x" }, "inward flux itself", ".value"],
    ["problem.left", { type: "periodic" }, "problem.periodic", ".type"],
    ["problem.left", { emissivity: 1 }, "ambient^4 - u^4", ".emissivity"],
    ["problem.density", 1, 'Did you mean "capacity"?'],
    ["problem.delay", 1, "no delays"],
    ["problem.periodic", "yes", "true or false"],
    ["problem.geometry", "spheer", 'Did you mean "sphere"?'],
    ["problem.species", {}, "no species"],
    ["problem.species", ["u", "v"], "an object such as"],
    ["problem.species", Object.fromEntries([..."abcdfghij"].map((name) => [name, {}])), "limit is 8"],
    ["problem.species", { t: {} }, "is a variable", ".t"],
    ["problem.species", { e: {} }, "constant", ".e"],
    ["problem.species", { exp: {} }, "is a function", ".exp"],
    ["problem.species", { "a b": {} }, "a letter", ".a b"],
    ["problem.species", { n: {}, n_x: {} }, "gradient of the species n", ".n_x"],
    ["problem.species", { n: { difusion: 1 } }, 'Did you mean "diffusion"?', ".n.difusion"],
    ["problem.species", { n: { endTime: 1 } }, 'belongs in "problem"', ".n.endTime"],
    ["problem.species", { n: { flux: "u" } }, "only n, n_x, x and t", ".n.flux"],
    ["problem.species", { n: { flux: true } }, "a formula in quotes", ".n.flux"],
    ["problem.species", { n: { left: { type: "robin" } } }, "needs it", ".n.left.coefficient"],
    ["grid.nodes", 101, '"elements"'],
    ["grid.nodes", "x^2", "only s"],
    ["grid.nodes", "log(s)", "finite"],
    ["grid.nodes", "sin(pi*s)", "out of order: node 502"],
    ["grid.nodes", [0, 1], "from 3 nodes"],
  ])("%s = %j", (path, value, advice, inner = "") => {
    const error = refusal(specWith({ [path]: value }));
    expect(error.field).toBe(path + inner);
    expect(error.detail).toContain(advice);
  });

  test.each([
    [{ "problem.periodic": true, "problem.left": {} }, "problem.left: a periodic side takes no condition"],
    [{ "problem.periodic": true, "problem.species": { v: { right: {} } } }, "species.v.right: a periodic"],
    [{ "problem.geometry": "sphere", "problem.left": {} }, "the centre of a sphere takes no condition"],
    [{ "problem.geometry": "cylinder", "problem.domain": [-1, 1] }, "x is the radius"],
    [{ "problem.geometry": "cylinder", "problem.periodic": true }, "cannot be periodic"],
    [{ "problem.species": { c: {} }, "problem.parameters": { c: 1 } }, "c is also a parameter"],
    [{ "problem.species": { c: {} }, "problem.parameters": { c_x: 1 } }, "c_x, is also a parameter"],
    [{ "problem.species": { c: { flux: 0 } }, "problem.flux": "c +" }, "problem.flux: the formula ends"],
    [{ "problem.species": { c: {} }, "problem.initial": null }, "species.c.initial: this field is missing"],
    [{ "grid.nodes": [0, 0.5, 1] }, "the list in grid.nodes makes 2"],
    [{ "grid.nodes": [0, 0.6, 0.5, 1], "grid.elements": 3 }, "node 3, at x = 0.5, is not beyond node 2"],
    [{ "grid.nodes": "s^2", "problem.domain": [1, 3] }, 'Write "1 + 2*(s^2)"'],
  ])("%j", (changes, message) => {
    expect(refusal(specWith(changes)).message).toContain(message);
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
