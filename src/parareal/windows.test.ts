import fc from "fast-check";
import { expect, test } from "vitest";
import { maxNorm } from "../numerics/vectors.ts";
import { parseSpec } from "../problem/spec.ts";
import { solve } from "../run/solve.ts";
import { scheduleSuite } from "../testing/schedule-suite.ts";

const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };
const run = (spec, options = {}) => solve(spec, { backend: "cpu", ...options });

/** Its steps halve, grow by a quarter, double, and grow fourfold. */
const UNEVEN = [
  [0.2, 16],
  [0.3, 16],
  [0.425, 16],
  [0.675, 16],
  [1.675, 16],
];
const scheduleOf = (windows, refinement = 1) =>
  windows.map(([until, steps, restart]) => ({ until, steps: steps * refinement, restart }));

/** The solution is the same at every x, so the mesh adds no error. */
async function errorOf(problem, windows, refinement, order, exact) {
  const schedule = scheduleOf(windows, refinement);
  const times = [...schedule.map(({ until }) => until), 0.2001, 0.3001, 0.4999, 0.5001];
  const { snapshots, probes } = await run({
    problem: { ...INSULATED, ...problem, endTime: schedule.at(-1).until },
    grid: { elements: 2, schedule },
    parareal: { order, tolerance: 0 },
    output: { times, probes: [0.5] },
  });
  expect(probes.t).toEqual(expect.arrayContaining(times.slice(0, schedule.length)));
  return maxNorm([
    ...snapshots.map(({ t, species }) => species.u[1] - exact(t)),
    ...probes.points[0].species.u.map((value, row) => value - exact(probes.t[row])),
  ]);
}

scheduleSuite({ backend: "cpu" });

test.each([1, 2, 3, 4, 5, 6])("BDF%i keeps its order where the step changes", async (order) => {
  const problem = { initial: 0, reaction: "-u", source: "3*cos(3*t) + sin(3*t)" };
  const error = (refinement) => errorOf(problem, UNEVEN, refinement, order, (t) => Math.sin(3 * t));
  expect(Math.log2((await error(2)) / (await error(4)))).toBeGreaterThan(order - 0.3);
});

test.each(["t < 0.5", "t <= 0.5"])("a restart keeps the order across the switch %s", async (condition) => {
  const problem = { initial: 0, reaction: "-2*u", source: `2*(${condition})` };
  const exact = (t) => -Math.expm1(-2 * Math.min(t, 0.5)) * Math.exp(-2 * Math.max(t - 0.5, 0));
  const error = (refinement) =>
    errorOf(
      problem,
      [
        [0.5, 10],
        [1.2, 16, true],
      ],
      refinement,
      4,
      exact,
    );
  expect(Math.log2((await error(2)) / (await error(4)))).toBeGreaterThan(3.7);
});

test("on any schedule, parareal converges to sequential stepping, and so does its picture", async () => {
  const window = fc.record({
    length: fc.integer({ min: 1, max: 4 }),
    steps: fc.integer({ min: 12, max: 40 }),
    restart: fc.constantFrom(false, false, true),
  });
  const runs = fc.record({
    windows: fc.array(window, { minLength: 1, maxLength: 12, size: "max" }),
    reaction: fc.constantFrom("0", "u*(1 - u)"),
    order: fc.integer({ min: 1, max: 4 }),
    coarse: fc.constantFrom("lobatto2", "ocp", "fitted"),
    update: fc.constantFrom("II", "mixed"),
    relaxation: fc.constantFrom("F", "FCF"),
    start: fc.constantFrom("runge-kutta", "constant", "extrapolated"),
  });
  const property = fc.asyncProperty(runs, async ({ windows, reaction, ...parareal }) => {
    let until = 0;
    const schedule = windows.map(({ length, ...rest }) => {
      until += length / 50;
      return { ...rest, until };
    });
    const problem = {
      endTime: until,
      initial: "x < 0.5",
      reaction,
      left: { type: "dirichlet", value: "cos(9*t)" },
    };
    const pictures = [];
    const { status, iterations } = await run(
      {
        problem,
        grid: { elements: 8, schedule },
        parareal: { ...parareal, tolerance: 1e-11 },
        output: { probes: [0.5] },
      },
      {
        reference: true,
        picture: { columns: 4, rows: 30 },
        onIteration: ({ picture }) => pictures.push(picture),
      },
    );
    const { errors, times, firstRows } = pictures.at(-1);
    expect(status).toBe("converged");
    expect(iterations.at(-1).error).toBeLessThan(1e-10);
    expect(maxNorm(errors)).toBeLessThan(1e-8);
    expect([...firstRows.slice(1)].map((row) => times[row - 1])).toEqual(schedule.map(({ until }) => until));
  });
  await fc.assert(property, { seed: 21, numRuns: 25 });
});

test.each([
  ["fitted", 3],
  ["lobatto2", 14],
])("%s converges as fast on uneven windows as on even ones", async (coarse, most) => {
  const schedule = Array.from({ length: 32 }, (_, n) => ({
    until: (n + 1) / 32,
    steps: [64, 96, 128, 80][n % 4],
    restart: n % 5 === 4,
  }));
  const problem = { ...INSULATED, endTime: 1, initial: "x < 0.5", diffusion: 0.5, source: "x*sin(20*t)" };
  const { iterations } = await run(
    { problem, grid: { elements: 16, schedule }, parareal: { coarse, order: 3, tolerance: 1e-9 } },
    { reference: true },
  );
  expect(iterations.at(-1).error).toBeLessThan(1e-9);
  expect(iterations.length - 1).toBeLessThanOrEqual(most);
});

test("a pulse is warned of if the schedule steps over it, and not if it has a window of its own", async () => {
  const problem = { ...INSULATED, endTime: 1, initial: 0, source: "1000*(t >= 0.51 && t < 0.511)" };
  const withWindows = (windows) => run({ problem, grid: { elements: 2, schedule: scheduleOf(windows) } });
  const missed = await withWindows([
    [0.4, 400],
    [1, 8],
  ]);
  expect(missed.warnings.join()).toMatch(/near t = 0.51.* grid.schedule/);
  const met = await withWindows([
    [0.51, 4],
    [0.511, 8, true],
    [1, 4, true],
  ]);
  expect(met.warnings.join()).not.toMatch(/feature/);
  expect(met.final[1]).toBeCloseTo(1, 9);
});

test("the estimate refines a schedule's own steps", async () => {
  const problem = { ...INSULATED, endTime: 1.675, initial: 1, reaction: "-u", exact: "exp(-t)" };
  const { estimate, exactError } = await run(
    { problem, grid: { elements: 4, schedule: scheduleOf(UNEVEN) } },
    { estimate: true },
  );
  expect(estimate.step / exactError).toBeCloseTo(1, 0);
});

test("a spec with a schedule reads back as itself", () => {
  const grid = {
    elements: 4,
    schedule: [
      { until: "1/4", steps: "2^3" },
      { until: 1, steps: 5, restart: true },
    ],
  };
  const spec = parseSpec({ problem: { endTime: 1, initial: 0 }, grid });
  expect(spec.grid).toMatchObject({ steps: 13, schedule: [{ until: 0.25, steps: 8 }, grid.schedule[1]] });
  expect(parseSpec(JSON.parse(JSON.stringify(spec)))).toEqual(spec);
});

test.each([
  [{ schedule: [] }, /grid.schedule: expected a list/],
  [{ schedule: [{ until: 1 }] }, /grid.schedule.0.steps: this field is missing/],
  [{ schedule: [{ until: 1, steps: 4.5 }] }, /grid.schedule.0.steps: expected a whole number/],
  [{ schedule: [{ until: 1, steps: 4, restart: "yes" }] }, /grid.schedule.0.restart: expected true or false/],
  [{ schedule: scheduleOf([[0.5, 4]]) }, /ends at 0.5, but problem.endTime is 1/],
  [
    {
      schedule: scheduleOf([
        [0.5, 4],
        [0.5, 4],
        [1, 4],
      ]),
    },
    /window 2 starts at 0.5 and ends at 0.5/,
  ],
  [
    {
      schedule: scheduleOf([
        [0.5, 1],
        [1, 4],
      ]),
    },
    /window 1 has too few steps/,
  ],
  [
    {
      schedule: scheduleOf([
        [1 - 1e-13, 4],
        [1, 400],
      ]),
    },
    /window 2 has steps too short/,
  ],
  [
    {
      schedule: scheduleOf([
        [0.5, 2 ** 24],
        [1, 4],
      ]),
    },
    /the limit is 16,777,216/,
  ],
  [{ schedule: scheduleOf([[1, 4]]), steps: 5 }, /grid.steps: it is 5, but grid.schedule has 4/],
])("the grid %j is refused", (grid, message) => {
  expect(() => parseSpec({ problem: { endTime: 1, initial: 0 }, grid: { elements: 4, ...grid } })).toThrow(
    message,
  );
});
