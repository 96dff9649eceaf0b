import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { plainDevice } from "../testing/gpu.ts";
import {
  EPSILON,
  hardwareLikeDevice,
  makeMatrices,
  mapDiagonals,
  residualRatios,
  SINGULAR,
  SOLVABLE,
  seeded,
} from "../testing/tridiagonal.ts";
import { createTridiagonalSolver } from "./index.ts";

const SIZES = [1, 2, 3, 5, 50, 1023, 1025, 65_536];
const solvable = Object.values(SOLVABLE);
const devices = { software: await plainDevice(), hardware: await hardwareLikeDevice() };
afterAll(() => Object.values(devices).map((device) => device.destroy()));

// SwiftShader is slow to compile tiles, so it meets them in one test of solver.gpu.test.ts alone.
const kinds = "Deno" in globalThis ? ["software", "hardware"] : ["software"];

describe.each(
  kinds.flatMap((kind) => [
    ["single", kind],
    ["double", kind],
  ]),
)("in %s, with the kernels for %s", (precision, kind) => {
  const device = devices[kind];
  const Native = precision === "single" ? Float32Array : Float64Array;

  async function solve(size, matrix, b) {
    const systems = b.length / size;
    const sharedMatrix = matrix.diagonal.length === size;
    const solver = await createTridiagonalSolver({ size, systems, sharedMatrix, precision, device });
    const factored = await solver.factor(matrix);
    const { solution, status } = await solver.solve(b);
    solver.destroy();
    const ratios = residualRatios(matrix, b, solution, size, EPSILON[precision]);
    return { factored, solution, status, ratios, worst: Math.max(...ratios) };
  }

  test.each(SIZES)("keeps the residual ratio below 30 at size %i", async (size) => {
    const random = seeded(size);
    // Each matrix meets a rough right-hand side, and one of a single sign, whose solution is large and smooth.
    const matrix = mapDiagonals(
      makeMatrices([...solvable, ...solvable], size, random),
      (part) => new Native(part),
    );
    const b = new Native(matrix.diagonal.length).map(
      (_, i, all) => random() - (2 * i < all.length ? 0.5 : 0),
    );
    const { factored, status, worst } = await solve(size, matrix, b);
    expect(new Set([...factored, ...status])).toEqual(new Set(["ok"]));
    expect(worst).toBeLessThan(30);
  });

  test.each(SIZES)("flags singular matrices of size %i, and solves their neighbours", async (size) => {
    const random = seeded(size);
    const singular = Object.values(SINGULAR);
    const families = [SOLVABLE.laplacian, ...singular, SOLVABLE.definite];
    const matrix = mapDiagonals(makeMatrices(families, size, random), (part) => new Native(part));
    const { factored, status, solution, ratios } = await solve(size, matrix, matrix.diagonal.map(random));
    expect(factored).toEqual(["ok", ...singular.map(() => "singular"), "ok"]);
    expect(status).toEqual(factored);
    expect(solution.subarray(size, -size).every(Number.isNaN)).toBe(true);
    expect(Math.max(ratios[0], ratios.at(-1))).toBeLessThan(30);
  });

  test("finds the exact solution of Poisson's equation", async () => {
    const size = 200;
    const { solution } = await solve(
      size,
      makeMatrices([SOLVABLE.laplacian], size, seeded(0)),
      new Native(size).fill(2),
    );
    const errors = solution.map((value, i) => Math.abs(value / ((i + 1) * (size - i)) - 1));
    expect(Math.max(...errors)).toBeLessThan(size ** 2 * EPSILON[precision]);
  });

  test("solves any shape of batch, and tells singular from solvable", async () => {
    const family = fc.constantFrom(...Object.keys(SOLVABLE), ...Object.keys(SINGULAR));
    const shapes = [
      fc.integer({ min: 1, max: 300 }),
      fc.array(family, { minLength: 1, maxLength: 70, size: "max" }),
    ];
    const property = fc.asyncProperty(
      ...shapes,
      fc.boolean(),
      fc.nat(),
      async (size, names, shared, seed) => {
        const random = seeded(seed);
        const used = shared ? names.slice(0, 1) : names;
        const matrix = makeMatrices(
          used.map((name) => SOLVABLE[name] ?? SINGULAR[name]),
          size,
          random,
        );
        const { status, ratios } = await solve(size, matrix, new Native(names.length * size).map(random));
        expect(status).toEqual(names.map((_, i) => (used[i % used.length] in SOLVABLE ? "ok" : "singular")));
        expect(Math.max(...ratios.filter((_, i) => status[i] === "ok"))).toBeLessThan(30);
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 40 });
  });

  test.each([
    [Float32Array, [1e-40, 1e-40], [1e-30, 1e5], [1e30, 1e-6], [1, 1e-36], [1e38, 1e38]],
    [Float64Array, [1e-310, 1e-310], [1e-300, 1], [1e300, 1], [1e-30, 1e30], [1, 1e-290], [1e305, 1e305]],
  ])("takes each system at its own scale, over the range of %o", async (Values, ...given) => {
    const scales = given.map(([ofMatrix, ofB]) => [ofMatrix, ofB, ofB / ofMatrix]);
    const size = 50;
    const random = seeded(1);
    const scaled = (values, which) =>
      Values.from(values, (value, i) => value * scales[Math.floor(i / size)][which]);
    const unscaled = (values, which) =>
      Float64Array.from(values, (value, i) => value / scales[Math.floor(i / size)][which]);
    const matrix = mapDiagonals(
      makeMatrices(
        scales.map(() => SOLVABLE["dominant rows"]),
        size,
        random,
      ),
      (part) => scaled(part, 0),
    );
    const b = scaled(new Float64Array(matrix.diagonal.length).map(random), 1);
    const { status, solution } = await solve(size, matrix, b);
    expect(status).toEqual(scales.map(() => "ok"));

    const x = unscaled(solution, 2);
    const epsilon = Values === Float32Array ? EPSILON.single : EPSILON[precision];
    const ratios = residualRatios(
      mapDiagonals(matrix, (part) => unscaled(part, 0)),
      unscaled(b, 1),
      x,
      size,
      epsilon,
    );
    expect(Math.max(...ratios)).toBeLessThan(30);
  });

  test("gives the same solution whatever the scale of each row", async () => {
    const size = 100;
    const random = seeded(2);
    const matrix = makeMatrices([SOLVABLE.definite], size, random);
    const b = new Float64Array(size).map(random);
    const weights = b.map(() => 2 ** Math.floor(1800 * random() - 900));
    const weighted = (values) => values.map((value, i) => value * weights[i]);
    const { solution } = await solve(size, mapDiagonals(matrix, weighted), weighted(b));
    expect(solution).toEqual((await solve(size, matrix, b)).solution);
    expect(solution.every(Number.isFinite)).toBe(true);
  });

  test("carries a float64 there and back", async () => {
    const edges = [1, 2, 0.75].flatMap((value) =>
      [2 ** -25, 2 ** -30, 2 ** -52].flatMap((d) => [value - d, value + d]),
    );
    const drawn = fc.sample(fc.double({ min: 1e-300, max: 1e300, noNaN: true }), { seed: 1, numRuns: 1000 });
    const b = Float64Array.from([...edges, ...drawn].flatMap((value) => [value, -value]));
    const { solution } = await solve(1, { lower: [0], diagonal: [1], upper: [0] }, b);
    expect(Math.max(...solution.map((value, i) => Math.abs(value / b[i] - 1)))).toBeLessThanOrEqual(
      EPSILON[precision],
    );
  });

  test("names each way in which a system breaks down", async () => {
    const { NaN: missing, POSITIVE_INFINITY: infinite } = Number;
    const cases = [
      ["ok", [missing, 1], [2, 2], [1, infinite], [3, 3]],
      ["ok", [0, 1], [2, 2], [1, 0], [0, 0]],
      ["singular", [0, 1], [0, 0], [1, 0], [1, 1]],
      ["singular", [0, 0.3], [0.1, 2.1], [0.7, 0], [1, 1]],
      ["unstable", [0, 1], [1e-9, 1], [1, 0], [1, 1]],
      ["overflow", [0, 0], [1e-200, 1], [0, 0], [1e200, 1]],
      ["non-finite", [0, missing], [2, 2], [1, 0], [1, 1]],
      ["non-finite", [0, 1], [2, 2], [1, 0], [1, -infinite]],
    ];
    const [expected, lower, diagonal, upper, b] = cases[0].map((_, part) =>
      cases.flatMap((row) => row[part]),
    );
    const { status, solution } = await solve(2, { lower, diagonal, upper }, b);
    expect(status).toEqual(expected);
    expect([...solution.subarray(0, 4)]).toEqual([1, 1, 0, 0].map((value) => expect.closeTo(value, 6)));
  });
});
