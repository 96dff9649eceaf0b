import { expect, test } from "vitest";
import { PlainSweeper } from "../kernels/plain.ts";
import { Yielder } from "../yielder.ts";
import { runParareal } from "./run-parareal.ts";
import { Windows } from "./windows.ts";

// A new equation from nothing but the seam: y' = -y^2 and z' = y - z, with y(0) = 1 and z(0) = 0.
const rates = ([y, z]) => [-y * y, y - z];
const jacobian = ([y]) => [
  [-2 * y, 0],
  [1, -1],
];

const twoEquations = {
  size: 2,
  species: ["y", "z"],
  isLinear: false,
  hasFixedJacobian: false,
  speciesNorm: ([value]) => Math.abs(value),
  initialState: () => Float64Array.of(1, 0),
  imposeDirichlet() {},
  residual({ state, change }, dt, out) {
    out.set(rates(state).map((rate, i) => dt * rate - change[i]));
  },
  stageSolver(weights, dt) {
    const count = Math.sqrt(weights.length);
    const unknowns = Array.from({ length: 2 * count }, (_, k) => [k >> 1, k & 1]);
    let matrix = [];
    return {
      *factorInParts(stages) {
        yield 1;
        const entry = ([s, i], [r, j]) =>
          (i === j ? weights[s * count + r] : 0) - (s === r ? dt * jacobian(stages[s].state)[i][j] : 0);
        matrix = unknowns.map((row) => unknowns.map((column) => entry(row, column)));
      },
      *solveInParts(values) {
        yield 1;
        const solution = eliminate(unknowns.map(([s, i], k) => [...matrix[k], values[s][i]]));
        for (const [k, [s, i]] of unknowns.entries()) values[s][i] = solution[k];
      },
    };
  },
};

/** Gauss-Jordan, on rows that end in their right-hand side. */
function eliminate(rows) {
  for (let k = 0; k < rows.length; k++) {
    const best = rows.reduce((a, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[a][k]) ? i : a), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k].map((value) => value / rows[k][k]);
    rows = rows.map((row, i) => (i === k ? pivot : row.map((value, j) => value - row[k] * pivot[j])));
  }
  return rows.map((row) => row.at(-1));
}

test.each([
  { coarse: "euler" },
  { coarse: "lobatto2", update: "I", start: "extrapolated" },
  { coarse: "lobatto2", coarseSteps: 2, relaxation: "FCF" },
  { coarse: "fitted" },
])("parareal solves a system of ODEs with %j", async (settings) => {
  const defaults = { stepsPerWindow: 50, order: 4, update: "II", guess: "staggered", start: "runge-kutta" };
  const method = { ...defaults, tolerance: 1e-11, maxIterations: 50, ...settings };
  const history = Float64Array.of(1, 0, 1, 0, 1, 0, 1, 0);
  const windows = new Windows(3, 1500, method);
  const workload = { spaces: [twoEquations], order: method.order, jobs: windows.jobs, recordings: [] };
  const plan = { ...workload, space: twoEquations, method, windows, history, layout: null };
  const sweeper = new PlainSweeper(plan);
  const { status, iterations, final } = await runParareal(
    plan,
    { current: sweeper, host: () => sweeper, plain: () => sweeper },
    { yielder: new Yielder(), prediction: { rate: null, diffusionOnly: true }, reference: true },
  );

  // y = 1 / (1 + t), and z = exp(-1 - t) (Ei(1 + t) - Ei(1)), with Ei the exponential integral.
  expect(final[0]).toBeCloseTo(1 / 4, 9);
  expect(final[1]).toBeCloseTo(Math.exp(-4) * (19.63087447 - 1.89511782), 8);
  expect(status).toBe("converged");
  expect(iterations.at(-1).error).toBeLessThan(1e-10);
  expect(iterations.length).toBeLessThan(plan.windows.count / 2);
});
