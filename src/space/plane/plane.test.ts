import { expect, test } from "vitest";
import { solve } from "../../run/solve.ts";
import { gap, largest } from "../../testing/accuracy.ts";
import { expectKernelToAgree, planeProperties } from "../../testing/plane-properties.ts";
import { INSULATED_SIDES, planeSpec, UNIT_SQUARE } from "../../testing/planes.ts";
import { expectToMatch, planeRuns } from "../../testing/reference.ts";
import { prepareSweeps } from "../../testing/sweeps.ts";

const CPU = { backend: "cpu", threads: 1 };
const INSULATED = { type: "neumann" };

test("there are four reference runs", () => expect(planeRuns).toHaveLength(4));

test.each(planeRuns)("$name matches its reference", (run) => expectToMatch(run, CPU));

planeProperties({ seed: 15, draws: 4, mostSpecies: 2, mostElements: 6 });

test.each([
  { left: { value: "1 + sin(4*t)" }, right: { type: "robin", value: "t", coefficient: 1.5 } },
  { left: { type: "neumann", value: "cos(3*t) - u^3" }, right: { type: "neumann", value: "2*(t - u)" } },
  { periodic: true },
])("a problem in one coordinate gives the line's result: %j", async ({ periodic, left, right }) => {
  const terms = (x) => ({
    endTime: 1,
    initial: `1 + sin(3*${x})`,
    diffusion: 0.2,
    species: {
      u: { reaction: "u*(1 - v)", source: `${x}*cos(2*t)` },
      v: { reaction: "u - v", diffusion: 0.01 },
    },
  });
  const run = (problem, elements) => {
    const parareal = { stepsPerWindow: 10, order: 3, start: "extrapolated", tolerance: 1e-13 };
    return solve({ problem, grid: { elements, steps: 40, scheme: "fd" }, parareal }, CPU);
  };
  const line = await run({ ...terms("x"), periodic, left, right }, 13);
  const across = { domain: UNIT_SQUARE, ...INSULATED_SIDES };
  const inX = await run({ ...terms("x"), ...across, periodic: periodic && "x", left, right }, [13, 3]);
  const inY = await run(
    { ...terms("y"), ...across, periodic: periodic && "y", bottom: left, top: right },
    [2, 13],
  );
  for (const [name, values] of Object.entries(line.species)) {
    const rows = inX.y.flatMap(() => values);
    const columns = values.flatMap((value) => inY.x.map(() => value));
    expect(gap(rows, inX.species[name])).toBeLessThan(1e-12);
    expect(gap(columns, inY.species[name])).toBeLessThan(1e-12);
  }
});

test("the kernel takes a Robin side of a species that does not diffuse", () =>
  expectKernelToAgree(
    planeSpec({
      diffusion: 0,
      initial: "x",
      reaction: "-u^3",
      top: { type: "robin", value: "t", coefficient: 9 },
    }),
  ));

test("the kernel keeps no step whose corrections swung far out before they settled", async () => {
  const T = {
    diffusion: 0.001,
    initial: "1*(0.6 + sin(1e4*x*y + 977*x)/2)",
    reaction: "1*(1 - (T/1)*(n/600)^2 - (T/1))",
    left: { type: "robin", value: "2 + y*t", coefficient: 2 },
  };
  const n = {
    diffusion: 300,
    initial: "600*exp(-20*((x - 0.4)^2 + y^2))",
    reaction: "400*600*(x - (n/600))*(y > 0.4)",
    source: "600*cos(4*t)*x/4",
    left: { type: "neumann", value: "600*cos(3*t + x*y)/10" },
  };
  const problem = { endTime: 16 / 35, periodic: "y", right: INSULATED, species: { T, n } };
  const method = { stepsPerWindow: 8, order: 4, start: "runge-kutta" };
  const run = prepareSweeps(planeSpec(problem, { elements: [10, 12], steps: 8 }, method));
  const [{ failed, levels }, expected] = [await run.sweep(), await run.stepPlainly()];
  expect(failed.length > 0 || gap(levels, expected.levels) < 1e-8).toBe(true);
});

test("at a corner a value wins over a flux, and left and right win over bottom and top", async () => {
  const sides = { left: { value: 1 }, right: INSULATED, bottom: { value: 2 }, top: INSULATED };
  const { final } = await solve(planeSpec(sides, { elements: 2 }), CPU);
  expect([final[0], final[2], final[6]]).toEqual([1, 2, 1]);
});

test("tables, snapshots and probes follow a solution that the scheme holds exactly", async () => {
  const exact = (x, y, t) => x * y + 3 * t * y;
  const value = { value: "x*y + triple(t)*y" };
  const problem = {
    initial: "x*y",
    source: "triple(y)",
    tables: { triple: { points: [0, 0.3, 1].map((at) => [at, 3 * at]) } },
    ...{ left: value, right: value, bottom: value, top: { type: "neumann", value: "x + triple(t)" } },
  };
  const output = { times: [0.313], probes: [[0.33, 0.71]], every: 4 };
  const { x, y, snapshots, probes } = await solve({ ...planeSpec(problem), output }, CPU);
  const profile = y.flatMap((height) => x.map((place) => exact(place, height, 0.313)));
  expect(gap(profile, snapshots[0].species.u)).toBeLessThan(1e-9);
  expect(probes.t).toHaveLength(11);
  expect(probes.points[0]).toMatchObject({ x: 0.33, y: 0.71 });
  const curve = probes.t.map((t) => exact(0.33, 0.71, t));
  expect(gap(curve, probes.points[0].species.u)).toBeLessThan(1e-9);
});

test("rough data at a tau / h^2 = 1e6 keep their mean, and nothing else", async () => {
  const problem = {
    periodic: true,
    initial: "2 + cos(16*pi*x)*cos(16*pi*y)",
    diffusion: (1e6 * 40) / 16 ** 2,
  };
  const { final } = await solve(planeSpec(problem, { elements: 16 }), CPU);
  expect(largest(final.map((value) => value - 2))).toBeLessThan(1e-11);
});

test("a flux that is linear in u converges as the Robin side that it is", async () => {
  const run = (top) => solve(planeSpec({ ...INSULATED_SIDES, initial: "x", top }, { steps: 160 }), CPU);
  const typed = await run({ type: "neumann", value: "9*(t - u)" });
  const robin = await run({ type: "robin", value: "9*t", coefficient: 9 });
  expect(typed.iterations).toHaveLength(robin.iterations.length);
  expect(gap(typed.final, robin.final)).toBeLessThan(1e-13);
});

test("a blow-up is named, with its time", async () => {
  const problem = { ...INSULATED_SIDES, endTime: 2, initial: "1 + x*y/1e3", reaction: "u^2" };
  const error = await solve(planeSpec(problem, { elements: 4, steps: 200 }), CPU).catch((thrown) => thrown);
  expect(error.name).toBe("StepError");
  expect(error.time).toBeCloseTo(1, 1);
});

test.each([
  [{ diffusion: "1 + y" }, {}, {}, /^problem.diffusion: .* varying diffusion/],
  [{ species: { a: {}, b: { diffusion: "a" } } }, {}, {}, /^problem.species.b.diffusion: .* varying/],
  [{ diffusion: -1 }, {}, {}, /^problem.diffusion: .* not negative/],
  [{ advection: 1 }, {}, {}, /^problem.advection: a plane takes no advection/],
  [{ flux: "u^2" }, {}, {}, /^problem.flux: a plane takes no flux/],
  [{ capacity: 2 }, {}, {}, /^problem.capacity: a plane takes no capacity but 1/],
  [{ geometry: "sphere" }, {}, {}, /^problem.geometry: .*"sphere"/],
  [{ reaction: "u_y" }, {}, {}, /^problem.reaction: .* no derivatives/],
  [{ periodic: "y", top: { value: 1 } }, {}, {}, /^problem.top: a periodic side takes no condition/],
  [{ ...INSULATED_SIDES, initial: "1/(x + y)" }, {}, {}, /^problem.initial: .* x = 0, y = 0/],
  [{}, { scheme: "fem" }, {}, /^grid.scheme: a plane does not take "fem"/],
  [{}, { nodes: "s^2" }, {}, /^grid.nodes: /],
  [{}, { elements: [8, 1] }, {}, /^grid.elements: .*from 2 to 65,536.* found \[8, 1\]/],
  [{}, { elements: 2000 }, {}, /^grid.elements: .* limit on a plane/],
  [{}, {}, { coarse: "fitted" }, /^parareal.coarse: a plane does not take "fitted"/],
])("%j %j %j is refused by name", (problem, grid, parareal, message) =>
  expect(solve(planeSpec(problem, grid, parareal), CPU)).rejects.toThrow(message),
);
