import fc from "fast-check";
import { expect, test } from "vitest";
import { invertSmall } from "../../numerics/invert-small.ts";
import { startingTableau } from "../../numerics/tableaux.ts";
import { parseSpec } from "../../problem/spec.ts";
import { finish } from "../../work.ts";
import { ScalarLine } from "./scalar-line.ts";
import { spectralRange } from "./spectrum.ts";

const diffusion = (x) => 0.2 + x * x;
const advection = (x) => 0.5 - x;
const end = fc.constantFrom({ type: "dirichlet" }, { type: "neumann" }, { type: "robin", coefficient: 3 });
const meshes = fc.record({
  elements: fc.integer({ min: 2, max: 12 }),
  scheme: fc.constantFrom("fem", "fd"),
  left: end,
  right: end,
  dt: fc.constantFrom(1e-6, 0.01, 0.3),
});

const COEFFICIENTS = { diffusion: "0.2 + x^2", advection: "0.5 - x" };
const systemOf = (...given) => lineOf(...given).system;

function lineOf({ elements, scheme, left, right }, formulas = COEFFICIENTS) {
  const problem = {
    endTime: 1,
    initial: 0,
    left: { ...left, value: 2 },
    right: { ...right, value: 2 },
    ...formulas,
  };
  const spec = parseSpec({ problem, grid: { elements, steps: 2, scheme }, parareal: { stepsPerWindow: 2 } });
  return new ScalarLine(spec);
}

/** M and K from the element matrices, with each row times 6/h. */
function assemble({ elements, scheme, left, right }) {
  const h = 1 / elements;
  const [mass, stiffness] = [0, 1].map(() =>
    Array.from({ length: elements + 1 }, () => Array(elements + 1).fill(0)),
  );
  for (let e = 0; e < elements; e++) {
    const middle = (e + 0.5) * h;
    for (const i of [0, 1]) {
      for (const j of [0, 1]) {
        mass[e + i][e + j] += scheme === "fem" ? (i === j ? 2 : 1) : i === j ? 3 : 0;
        const entry = ((i === j ? 1 : -1) * diffusion(middle)) / h + (j - 0.5) * advection(middle);
        stiffness[e + i][e + j] += (6 / h) * entry;
      }
    }
  }
  stiffness[0][0] += (6 / h) * (left.coefficient ?? 0);
  stiffness[elements][elements] += (6 / h) * (right.coefficient ?? 0);
  const isFixed = (i) =>
    (i === 0 && left.type === "dirichlet") || (i === elements && right.type === "dirichlet");
  return { mass, stiffness, isFixed };
}

/** Gaussian elimination with partial pivoting, on rows that end in their right-hand side. */
function solveDense(rows) {
  for (let k = 0; k < rows.length; k++) {
    const best = rows.reduce((a, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[a][k]) ? i : a), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k].map((value) => value / rows[k][k]);
    rows.forEach((row, i) => {
      rows[i] = i === k ? pivot : row.map((value, j) => value - row[k] * pivot[j]);
    });
  }
  return rows.map((row) => row.at(-1));
}

const wave = (nodes, phase) => Float64Array.from({ length: nodes }, (_, i) => Math.sin(phase + 1.7 * i * i));
const times = (matrix, vector) =>
  matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * vector[j], 0));

function expectClose(actual, expected) {
  const size = Math.max(...expected.map(Math.abs));
  expect(Math.max(...expected.map((value, i) => Math.abs(value - actual[i])))).toBeLessThan(1e-12 * size);
}

const radau = new Float64Array(9);
invertSmall(startingTableau(6).matrix.flat(), radau, 0);

/** Enough calls for a small line to generate its code. */
const MANY_CALLS = 2000;

test.each(
  [[1.5], [1, -2, 2, 1], [1.5, 0.5, -4.5, 2.5], [...radau]].flatMap((shift) =>
    [1, MANY_CALLS].map((calls) => ({ shift, calls })),
  ),
)("the stages $shift agree with a dense solve at call $calls", ({ shift, calls }) => {
  const stages = Array.from({ length: Math.sqrt(shift.length) }, (_, stage) => stage);
  const property = fc.property(meshes, (mesh) => {
    // The reaction's slope is the state.
    const line = lineOf(mesh, { ...COEFFICIENTS, reaction: "u^2/2" });
    const { mass, stiffness, isFixed } = assemble(mesh);
    const slopes = stages.map((stage) => wave(line.size, stage));
    const given = stages.map((stage) => wave(line.size, 5 + stage));
    const entry = (s, i, r, j) => {
      if (isFixed(i)) return Number(s === r && i === j);
      const own = s === r ? mesh.dt * (stiffness[i][j] - mass[i][j] * slopes[s][j]) : 0;
      return (shift[s * stages.length + r] * mass[i][j] + own) / (6 * mesh.elements);
    };
    const unknowns = stages.flatMap((stage) => mass.map((_, i) => [stage, i]));
    const expected = solveDense(
      unknowns.map(([s, i]) => [...unknowns.map(([r, j]) => entry(s, i, r, j)), given[s][i]]),
    );

    const solver = line.stageSolver(Float64Array.from(shift), mesh.dt);
    const points = slopes.map((state) => ({ state, change: state, time: 0 }));
    finish(solver.factorInParts(points));
    const zeros = given.map((values) => values.map(() => 0));
    for (let call = 1; call < calls; call++) finish(solver.solveInParts(zeros));
    finish(solver.factorInParts(points));
    finish(solver.solveInParts(given));
    expectClose(
      given.flatMap((values) => [...values]),
      expected,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("the residual and the norm agree with the assembled matrices", () => {
  const property = fc.property(meshes, (mesh) => {
    const line = lineOf(mesh);
    const { mass, stiffness, isFixed } = assemble(mesh);
    const [load, state, actual] = [1, 2, 3].map((phase) => wave(line.size, phase));
    const flux = (i) => (i % mesh.elements === 0 ? 2 * 6 * mesh.elements : 0);
    const outflow = times(stiffness, state);
    const rows = times(mass, load).map((row, i) =>
      isFixed(i) ? 2 - state[i] : (row + mesh.dt * (flux(i) - outflow[i])) / (6 * mesh.elements),
    );
    const change = load.map((value) => -value);
    for (const calls of [1, MANY_CALLS]) {
      for (let call = 0; call < calls; call++) line.residual({ state, change, time: 0 }, mesh.dt, actual);
      expectClose(actual, rows);
    }

    const length = Math.sqrt(times([times(mass, state)], state)[0] / (6 * mesh.elements));
    for (const scale of [1, 1e-200, 1e200]) {
      expectClose([lineOf(mesh).speciesNorm(state.map((value) => scale * value))], [scale * length]);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test("the spectral range is that of the discrete Laplacian", () => {
  const fixed = { type: "dirichlet" };
  const range = spectralRange(systemOf({ elements: 50, scheme: "fd", left: fixed, right: fixed }, {}));
  const eigenvalue = (mode) => (100 * Math.sin((mode * Math.PI) / 100)) ** 2;
  expect(range.smallest / eigenvalue(1)).toBeCloseTo(1, 2);
  expect(range.largest / eigenvalue(49)).toBeCloseTo(1, 2);
});
