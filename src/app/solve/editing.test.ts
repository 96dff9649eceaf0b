import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { parseFormulas, speciesOf } from "../../problem/species.ts";
import { applyEdits } from "./apply-edits.ts";
import { inFormWords } from "./labels.ts";
import {
  addSpecies,
  nameClash,
  removeSpecies,
  renameIn,
  renameSpecies,
  speciesDraft,
} from "./species-edits.ts";
import { withEdits, writtenSpec } from "./written-spec.ts";

const written = (problem, grid = {}) =>
  writtenSpec({
    problem: { endTime: 1, initial: "x", ...problem },
    grid: { elements: 4, steps: 8, ...grid },
    parareal: { stepsPerWindow: 4 },
  });
const SYSTEM = written({
  diffusion: "0.1 + u^2",
  left: { type: "robin", coefficient: "2h", value: "u v" },
  species: { u: { reaction: "2u - sin(u)u^2", flux: "u v_x" }, v: { diffusion: "2", advection: "u_x" } },
  parameters: { h: 3 },
});
const fieldsOf = (spec) => speciesOf(parseSpec(spec).problem).map(({ pathOf, ...fields }) => fields);

test("every number that was written as a formula stays one, and goes on following its parameter", () => {
  const spec = written(
    { endTime: "2L", right: { type: "robin", coefficient: "L" }, parameters: { L: 2, k: "1/L" } },
    { nodes: "L s^2", elements: "4L", steps: "8" },
  );
  const { problem, grid } = parseSpec(applyEdits(spec, { "problem.parameters.L": 4 }).spec);
  expect(problem).toMatchObject({
    endTime: 8,
    domain: [0, 4],
    right: { coefficient: 4 },
    parameters: { k: 0.25 },
  });
  expect(grid.elements).toBe(16);
  expect(spec.grid.steps).toBe(8);
});

test("a condition waits while its end is not there, and comes back with it", () => {
  const left = { type: "neumann", value: "t" };
  const solid = applyEdits(written({ left }), { "problem.geometry": "sphere" });
  expect(solid.spec.problem.left).toBeUndefined();
  const hollow = applyEdits(solid.spec, { ...solid.pending, "problem.domain.0": "0.5" });
  expect(hollow.spec.problem.left).toEqual(left);
  expect(hollow.pending).toEqual({});
});

test("nodes are typed as a list or a formula", () => {
  const nodes = (text) => applyEdits(written({}), { "grid.nodes": text, "grid.elements": 3 }).spec.grid.nodes;
  expect(nodes("[0, 0.1, 1/2, 1]")).toEqual([0, 0.1, "1/2", 1]);
  expect(nodes("max(s/2, s^2)")).toBe("max(s/2, s^2)");
});

test("a rename changes no formula's meaning", () => {
  const trees = (spec) => [0, 1].map((index) => parseFormulas(parseSpec(spec).problem, index));
  const names = fc.oneof(
    fc.stringMatching(/^[a-zA-Zθ][a-z0-9_]{0,3}$/),
    fc.constantFrom("E", "e1", "robin", "u_"),
  );
  const check = (name, index) => {
    fc.pre(!nameClash(name, [["v", "u"][index]], ["h"]));
    const { spec } = applyEdits(SYSTEM, renameSpecies(SYSTEM, index, name));
    expect(Object.keys(spec.problem.species)).toEqual(["u", "v"].with(index, name));
    expect(trees(spec)).toEqual(trees(SYSTEM));
  };
  fc.assert(fc.property(names, fc.nat(1), check), { seed: 3, numRuns: 150 });
});

test("adding a species leaves the first as it was, and removing it restores the scalar problem", () => {
  const scalar = written({ reaction: "v u", exact: "x", right: { type: "neumann" }, parameters: { v: 1 } });
  const { spec } = applyEdits(scalar, addSpecies(scalar, ["v"]));
  expect(fieldsOf(spec)).toMatchObject([fieldsOf(scalar)[0], { name: "w", reaction: "0", exact: undefined }]);
  expect(applyEdits(spec, removeSpecies(spec, 1)).spec).toEqual(scalar);
});

test("an edit of an inherited field changes one species only", () => {
  const [u, v] = fieldsOf(SYSTEM);
  const after = (name, edits) => {
    let spec: unknown;
    const edit = (made) => ({ spec } = applyEdits(SYSTEM, made));
    speciesDraft({ contents: SYSTEM, edit }, name).edit(edits);
    return fieldsOf(spec);
  };
  expect(after("u", { "problem.diffusion": null })).toEqual([{ ...u, diffusion: "1" }, v]);
  expect(after("v", { "problem.left.value": "1" })).toEqual([u, { ...v, left: { ...v.left, value: "1" } }]);
});

test("a link's edits cannot reach a prototype", () => {
  withEdits(SYSTEM, JSON.parse('{"__proto__.x": 1, "problem.constructor.prototype.x": 1}'));
  expect({}.x).toBeUndefined();
});

test.each([
  ["problem.species.v.left.value: bad.", "Left end of v: bad."],
  ["Use lobatto2, or lower parareal.stepsPerWindow.", "Use Lobatto IIIC, or lower “Steps a window”."],
  ["(maxIterations is 5) grid.unheard", "(“Most iterations” is 5) grid.unheard"],
])("%s is put in the form's words", (message, expected) => {
  expect(inFormWords(message)).toBe(expected);
});

test("names with marks are renamed in either Unicode form, and labelled whole", () => {
  expect(renameIn("\u00e9*e\u0301 + e\u0301_x + e", "\u00e9", "v")).toBe("v*v + v_x + e");
  expect(inFormWords("problem.species.गति.reaction: wrong")).toBe("Reaction of गति: wrong");
});
