// @tier ci

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PivotedInverse } from "../../linear/pivoted-inverse.ts";
import { maxNorm, vectors } from "../../numerics/vectors.ts";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../../run/solve.ts";
import { randomGeneralSpecs } from "../../testing/random-specs.ts";
import { finish } from "../../work.ts";
import { discretise } from "../discretise.ts";
import { speciesBlock, speciesNorms } from "../norms.ts";
import { prepareEquation } from "./compiled/equation.ts";
import { CompiledStages } from "./compiled/stage-solver.ts";

const INSULATED = { type: "neumann" };

function specOf(problem, grid = {}, parareal = {}) {
  return parseSpec({
    problem: { endTime: 1, initial: "1 + cos(pi*x)/2", ...problem },
    grid: { elements: 20, steps: 100, ...grid },
    parareal: { stepsPerWindow: 20, ...parareal },
  });
}

const run = (spec) => solve(spec, { backend: "cpu", threads: 1 });

/** Rough values, each species at its own size. */
function wave(space, phase, amplitude) {
  const initial = space.initialState();
  const sizes = space.species.map((_, species) => maxNorm(speciesBlock(space, initial, species)));
  return initial.map(
    (_, i) => amplitude * sizes[Math.floor(i / space.mesh.nodes)] * Math.sin(phase + 1.7 * i * i),
  );
}

function stageOf(space, phase) {
  const bumps = wave(space, phase, 0.02);
  const state = space.initialState().map((value, i) => value + bumps[i]);
  return { state, change: wave(space, phase + 1, 0.1), time: 0.1 * phase };
}

function expectCloseBySpecies(space, actual, expected, tolerance) {
  const gaps = expected.map((value, i) => value - actual[i]);
  for (const species of space.species.keys()) {
    const [gap, size] = [gaps, expected].map((values) => maxNorm(speciesBlock(space, values, species)));
    expect(gap).toBeLessThanOrEqual(tolerance * size);
  }
}

const WEIGHTS = [[1.5], [1, 1, -1, 1], [3, 4, -1, -1, 0, 1, 1, -4, 3]];

test("Newton's matrix is the derivative of the residual, for any species and stages", () => {
  const steps = fc.constantFrom(1e-4, 0.02);
  const property = fc.property(
    fc.oneof(randomGeneralSpecs(3), randomGeneralSpecs(8)),
    fc.constantFrom(...WEIGHTS),
    steps,
    fc.boolean(),
    (spec, weights, dt, isWarm) => {
      const space = discretise(parseSpec(spec));
      const count = Math.sqrt(weights.length);
      const stages = Array.from({ length: count }, (_, stage) => stageOf(space, stage));
      const direction = stages.map((_, stage) => wave(space, 7 + stage, 1));
      const shifted = (stage, step) => {
        const { state, change, time } = stages[stage];
        const weighed = (i) =>
          direction.reduce((sum, values, j) => sum + weights[stage * count + j] * values[i], 0);
        const out = new Float64Array(space.size);
        const moved = {
          state: state.map((value, i) => value + step * direction[stage][i]),
          change: change.map((value, i) => value + step * weighed(i)),
          time,
        };
        space.residual(moved, dt, out);
        return out;
      };
      const differences = stages.map((_, stage) => {
        const ahead = shifted(stage, 1e-7);
        return shifted(stage, -1e-7).map((value, i) => (value - ahead[i]) / 2e-7);
      });
      const solver = space.stageSolver(Float64Array.from(weights), dt);
      finish(solver.factorInParts(stages));
      // A solver that has been used much goes on in generated code.
      const idle = vectors(space.size, count);
      for (let use = 0; isWarm && count === 2 && use * space.mesh.nodes < 5000; use++)
        finish(solver.solveInParts(idle));
      finish(solver.factorInParts(stages));
      finish(solver.solveInParts(differences));
      for (const stage of stages.keys())
        expectCloseBySpecies(space, differences[stage], direction[stage], 1e-5);
    },
  );
  fc.assert(property, { seed: 13, numRuns: 100 });
});

test("generated residuals and solvers agree with the plain ones on any mesh, geometry and capacity", () => {
  const end = fc.constantFrom(
    { value: "1 + t" },
    { type: "robin", coefficient: 2, value: "t" },
    { type: "neumann", value: "3*(t - u)" },
  );
  const problems = fc.record({
    geometry: fc.constantFrom("slab", "cylinder", "sphere"),
    capacity: fc.constantFrom(1, 4e6, "1 + 9*(x > 0.6)"),
    reaction: fc.constantFrom("-x*u", "u*(1 - u)"),
    left: end,
    right: end,
  });
  const grids = fc.record({
    // So many nodes get generated code at once.
    elements: fc.constantFrom(256, 257),
    scheme: fc.constantFrom("fem", "fd"),
    nodes: fc.constantFrom(undefined, "0.25*4^s"),
  });
  const property = fc.property(problems, grids, fc.constantFrom(...WEIGHTS), (problem, grid, weights) => {
    const spec = specOf({ ...problem, domain: [0.25, 1], diffusion: "0.2 + x", advection: "0.5 - x" }, grid);
    const line = discretise(spec);
    const [generated, plain] = [line, line.plain].map((equations) => {
      const stages = Array.from({ length: Math.sqrt(weights.length) }, (_, stage) => stageOf(line, stage));
      const corrections = vectors(line.size, stages.length);
      for (const [index, stage] of stages.entries()) equations.residual(stage, 0.05, corrections[index]);
      const solver = equations.stageSolver(Float64Array.from(weights), 0.05);
      finish(solver.factorInParts(stages));
      finish(solver.solveInParts(corrections));
      return corrections.at(-1);
    });
    expectCloseBySpecies(line, generated, plain, 1e-11);
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test("the slowest decay in a sphere is pi^2 a / c R^2", () => {
  const spec = specOf(
    { geometry: "sphere", domain: [0, 2], capacity: "5 + 0*x", diffusion: 3 },
    { elements: 100 },
  );
  expect(discretise(spec).diffusionRange().smallest / ((Math.PI ** 2 * 3) / (5 * 4))).toBeCloseTo(1, 2);
});

test("an end that feeds itself makes a mode grow at k^2 / a", () => {
  for (const value of ["10*u", "10*u + u^2 - 3*u"]) {
    const space = discretise(specOf({ left: { type: "neumann", value } }, { elements: 400 }));
    expect(space.spectrumAt(space.initialState(), 0).growth / 100).toBeCloseTo(1, 2);
  }
});

test.each([
  [[0, 2, 3, 0], -1],
  [[1e-20, 1, 1, 1], -1],
  [[0, 1, 0, 0, 0, 1, 1, 0, 0], 1],
  [[1, 1e-12, 0, 1e9, 2, 1e-3, 0, 5e3, 0], -1],
])("%j is inverted by exchanging rows", (entries, sign) => {
  const size = Math.sqrt(entries.length);
  const inverse = Float64Array.from(entries);
  expect(new PivotedInverse(size).invert(inverse, 0)).toBe(sign);
  for (const at of entries.keys()) {
    const [row, column] = [Math.floor(at / size), at % size];
    const terms = Array.from(
      { length: size },
      (_, k) => entries[row * size + k] * inverse[k * size + column],
    );
    const error = terms.reduce((sum, term) => sum + term, -Number(row === column));
    expect(Math.abs(error)).toBeLessThanOrEqual(1e-14 * Math.max(...terms.map(Math.abs)));
  }
});

test("generated elimination reports the pivot that needed an exchange", () => {
  const factors = (corner) => {
    // With no weight on the change, a node's block is minus the reaction's Jacobian.
    const reactions = { a: `-${corner} a - b - c`, b: "-a - b - 2c", c: "-a - 3b - c" };
    const species = Object.fromEntries(
      Object.entries(reactions).map(([name, reaction]) => [name, { initial: 1, reaction }]),
    );
    const line = discretise(specOf({ diffusion: 0, periodic: true, species }, { scheme: "fd" }));
    return CompiledStages.of(prepareEquation(line.equation, false), Float64Array.of(0), 1, "all").factor([
      stageOf(line, 0),
    ]);
  };
  expect([4, 1e-9, 0].map(factors)).toEqual([true, false, false]);
});

describe.each(["fem", "fd"])("with %s, each species keeps its mass", (scheme) => {
  const closed = { left: INSULATED, right: INSULATED };
  test.each([
    ["on a ring", { periodic: true }],
    ["in a slab", closed],
    ["in a sphere", { geometry: "sphere", right: INSULATED }],
  ])("%s", async (_, shape) => {
    const species = {
      T: { initial: "600 + 100*sin(7*x)", capacity: 3, diffusion: "1e5*(1 + T/600)", flux: "T*x*sin(9*t)" },
      c: { initial: "1e-9*(x < 0.4)", diffusion: "0.1 + 1e17*c^2", flux: "c*T/3000 + 1e8*c^2" },
    };
    const spec = specOf({ ...shape, species }, { scheme, nodes: "s*(1 + s)/2" }, { order: 3, tolerance: 0 });
    const space = discretise(spec);
    const { firstMass, sharedMass, secondMass } = space.mesh;
    const mass = (values) =>
      sharedMass.reduce(
        (sum, shared, e) =>
          sum + (firstMass[e] + shared) * values[e] + (secondMass[e] + shared) * values[e + 1],
        0,
      );
    const result = await run(spec);
    for (const [index, name] of space.species.entries()) {
      const before = mass(space.listed(speciesBlock(space, space.initialState(), index)));
      expect(Math.abs(mass(result.species[name]) / before - 1), name).toBeLessThan(1e-14);
    }
  });
});

test("converged means that each species is within 10 times the tolerance of its own size", async () => {
  let converged = 0;
  const property = fc.asyncProperty(randomGeneralSpecs(), async (spec) => {
    const result = await run(spec);
    if (result.status !== "converged") return;
    converged++;
    // With no tolerance, a run goes on until every window is exact.
    const exact = await run({ ...spec, parareal: { ...spec.parareal, tolerance: 0, coarse: "euler" } });
    const space = discretise(result.spec);
    const initialSizes = speciesNorms(space, space.initialState());
    for (const [index, name] of space.species.entries()) {
      const expected = Float64Array.from(exact.species[name]);
      const error = space.speciesNorm(expected.map((value, i) => value - result.species[name][i]));
      const size = Math.max(initialSizes[index], space.speciesNorm(expected));
      expect(error, name).toBeLessThanOrEqual(10 * spec.parareal.tolerance * size);
    }
  });
  await fc.assert(property, { seed: 21, numRuns: 25 });
  expect(converged).toBeGreaterThan(20);
});

test.each([
  ["a ring", { periodic: true, advection: "0.2", reaction: "-u" }],
  ["coefficients in t", { capacity: "2 + sin(3*t)", diffusion: "1 + t*x", flux: "t*u/4" }],
  ["a layered sphere", { geometry: "sphere", capacity: "1 + 9*(x > 0.5)", reaction: "u*(1 - u)" }],
])("ocp and fitted take %s", async (_, problem) => {
  const grid = { steps: 640 };
  const expected = await run(specOf(problem, grid, { stepsPerWindow: 640 }));
  for (const coarse of ["ocp", "fitted"]) {
    const { final, iterations, windows } = await run(specOf(problem, grid, { coarse }));
    expect(iterations.length, coarse).toBeLessThan(windows / 2);
    expect(maxNorm(final.map((value, i) => value - expected.final[i])), coarse).toBeLessThan(1e-8);
  }
});
