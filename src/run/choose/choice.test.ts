import { describe, expect, test } from "vitest";
import { StepError } from "../../errors.ts";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../solve.ts";

const CPU = { backend: "cpu" };
const INSULATED = { left: { type: "neumann" }, right: { type: "neumann" } };
const HEAT = { endTime: 0.1, initial: "sin(pi x)" };

/** In the root mean square, against the decaying sine. */
const heatError = ({ x, final }) =>
  Math.hypot(...final.map((value, i) => value - Math.exp(-0.1 * Math.PI ** 2) * Math.sin(Math.PI * x[i]))) /
  Math.sqrt(x.length);

test("a spec with only a problem stays open when it is parsed, and gets a tolerance", () => {
  const spec = parseSpec({ problem: HEAT });
  expect([spec.grid, spec.parareal]).toEqual([{ tolerance: 1e-3 }, {}]);
  expect(parseSpec(spec)).toEqual(spec);
});

describe("what a spec gives is kept", () => {
  test.each([
    [{ grid: { elements: 200 } }, { elements: 200 }],
    [{ grid: { steps: 200 } }, { steps: 200 }],
    [{ grid: { elements: 100, steps: 200 } }, { elements: 100, steps: 200, windows: 1, error: null }],
    [{ grid: { nodes: "s*(1 + s)/2" }, parareal: { order: 2 } }, { windows: 1 }],
    [{ parareal: { stepsPerWindow: 20, coarse: "euler" } }, {}],
  ])("%j", async (given, chosen) => {
    const result = await solve({ problem: HEAT, ...given }, CPU);
    expect(result).toMatchObject({
      status: "converged",
      warnings: [],
      chosen,
      spec: { grid: given.grid ?? {} },
    });
    if (given.parareal) expect(result.spec.parareal).toMatchObject(given.parareal);
    expect(heatError(result)).toBeLessThan(1e-3);
  });
});

test.each([
  {
    problem: { endTime: 0.1, initial: "x < 0.3", reaction: "u(1 - u)" },
    output: { probes: [0.7], times: [0.01] },
  },
  { problem: HEAT, parareal: { stepsPerWindow: 20 } },
  {
    problem: {
      domain: [
        [0, 1],
        [0, 1],
      ],
      endTime: 0.1,
      initial: "x < 0.3",
    },
  },
])("the result's spec repeats the run of %j", async (spec) => {
  const first = await solve(spec, CPU);
  const again = await solve(JSON.parse(JSON.stringify(first.spec)), CPU);
  for (const field of ["x", "final", "probes", "snapshots", "warnings"])
    expect(again[field]).toEqual(first[field]);
});

describe("a tolerance that cannot be met keeps the result, and says how far it got", () => {
  test.each([
    [{ elements: 8, tolerance: 1e-6 }, /leave out grid\.elements/],
    [{ steps: 10, tolerance: 1e-5 }, /leave out grid\.steps/],
    [{ tolerance: 1e-15 }, /Raise grid\.tolerance/],
  ])("%j", async (grid, remedy) => {
    const result = await solve({ problem: HEAT, grid }, CPU);
    expect(result.status).toBe("converged");
    expect(result.warnings).toEqual([expect.stringMatching(remedy)]);
    expect(result.warnings[0]).toContain(result.chosen.error.toExponential(1));
    expect(heatError(result)).toBeLessThan(2 * result.chosen.error);
    expect(heatError(result)).toBeGreaterThan(result.chosen.error / 100);
  });

  test("a given mesh that moves a face is not taken for exact", async () => {
    const problem = {
      domain: [0, 0.405],
      endTime: 1e3,
      initial: 0,
      diffusion: "x < 0.365 ? 0.8 : 0.035",
      left: { value: 1 },
    };
    const { warnings } = await solve({ problem, grid: { elements: 160, tolerance: 1e-4 } }, CPU);
    expect(warnings).toEqual([expect.stringContaining("mesh that the spec gives")]);
  });
});

test("steps end on a boundary value's jumps, and on the output times", async () => {
  // A square wave is a sum of steps, and in a deep slab each step spreads as erfc.
  const problem = { domain: [0, 20], endTime: 2.3, initial: 0, left: { value: "sin(2pi t) > 0" } };
  const exact = [0, 1, 2, 3, 4].map((k) => `${(-1) ** k} erfc(x/(2 sqrt(2.3 - ${k / 2})))`).join(" + ");
  const spec = {
    problem: { ...problem, exact },
    grid: { tolerance: 1e-5 },
    output: { probes: [0.1], times: [0.123] },
  };
  const { probes, exactError } = await solve(spec, CPU);
  expect(probes.t).toEqual(expect.arrayContaining([0.123, 0.5, 1, 1.5, 2, 2.3]));
  expect(exactError / Math.sqrt(20)).toBeLessThan(1e-5);
});

test("a jump that nothing smooths stays sharp", async () => {
  const problem = { endTime: 1, initial: "x < 0.3", diffusion: 0, reaction: "-u^2" };
  const { x, final, warnings } = await solve({ problem, grid: { tolerance: 1e-4 } }, CPU);
  expect([warnings, x.length < 200]).toEqual([[], true]);
  for (const [i, value] of final.entries())
    expect(Math.abs(value - (x[i] < 0.3 ? 0.5 : 0))).toBeLessThan(3e-4);
});

test.each([
  ["across a ring's seam", { periodic: true, initial: "x" }, 0.5],
  ["at an end", { ...INSULATED, initial: "x > 0" }, 1],
])("a jump %s costs no accuracy", async (_, terms, mean) => {
  const { final, warnings, chosen } = await solve(
    { problem: { endTime: 3, ...terms }, grid: { tolerance: 1e-6 } },
    CPU,
  );
  expect([warnings, chosen.elements < 200]).toEqual([[], true]);
  expect(final[0]).toBeCloseTo(mean, 5.5);
});

test("a front of degenerate diffusion follows Barenblatt's solution", async () => {
  const exact = "max(1 - x^2/(1 + 12 t)^(2/3), 0)/(1 + 12 t)^(1/3)";
  const problem = {
    ...INSULATED,
    domain: [-2.5, 2.5],
    endTime: 1,
    initial: "max(1 - x^2, 0)",
    diffusion: "2 max(u, 0)",
    exact,
  };
  const { exactError } = await solve({ problem, grid: { tolerance: 2e-4 } }, CPU);
  expect(exactError / Math.sqrt(5)).toBeLessThan(6e-4);
});

test.each([
  [{ ...INSULATED, initial: 1, reaction: "u^2" }, "blow-up", 1],
  [{ initial: "sin(pi x)", diffusion: "1 - t" }, "ill-posed", 1],
  [{ initial: 0, left: { type: "neumann", value: "2 (u < 0.5)" } }, "newton", Math.PI / 64],
])("%j fails, with its cause and its time", async (terms, fault, time) => {
  const error = await solve({ problem: { endTime: 2, ...terms } }, CPU).catch((error) => error);
  expect(error).toBeInstanceOf(StepError);
  expect(error.fault).toBe(fault);
  expect(error.time / time).toBeCloseTo(1, 1);
});

test("listeners get one start and one picture, and a signal ends the search", async () => {
  const events = [];
  const listen = { onStart: () => events.push("start"), onIteration: ({ picture }) => events.push(picture) };
  await solve({ problem: HEAT }, { ...CPU, ...listen, picture: { columns: 8, rows: 4 } });
  const [, { x, times, values }] = events;
  expect([events.length, events[0], times.length]).toEqual([2, "start", 5]);
  expect(values[2 * x.length + 4]).toBeCloseTo(Math.exp(-0.05 * Math.PI ** 2) * Math.sin(Math.PI * x[4]), 2);

  const stopper = new AbortController();
  const options = { ...CPU, signal: stopper.signal, onProgress: () => stopper.abort() };
  expect((await solve({ problem: { ...HEAT, endTime: 10, source: "sin(1e5 t)" } }, options)).status).toBe(
    "cancelled",
  );
});
