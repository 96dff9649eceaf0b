// @tier ci
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { maxNorm } from "../../numerics/vectors.ts";
import { parseSpec } from "../../problem/spec.ts";
import { solve } from "../../run/solve.ts";
import { gap, prepareSweeps } from "../../testing/sweeps.ts";
import { tunedCpuSweeper } from "./sweeper.ts";

afterEach(() => vi.unstubAllGlobals());

const end = fc.record({
  kind: fc.constantFrom({ type: "dirichlet" }, { type: "neumann" }, { type: "robin", coefficient: 2.5 }),
  value: fc.constantFrom("0", "0.3", "sin(5*t)"),
});

const randomSpec = fc
  .record({
    order: fc.integer({ min: 1, max: 6 }),
    elements: fc.oneof(fc.integer({ min: 2, max: 6 }), fc.integer({ min: 7, max: 70 })),
    extra: fc.integer({ min: 0, max: 35 }),
    windows: fc.integer({ min: 1, max: 7 }),
    ragged: fc.integer({ min: 0, max: 7 }),
    scheme: fc.constantFrom("fem", "fd"),
    update: fc.constantFrom("II", "mixed"),
    start: fc.constantFrom("runge-kutta", "constant"),
    nodes: fc.constantFrom(undefined, undefined, "s*(1 + s)/2"),
    geometry: fc.constantFrom("slab", "slab", "slab", "cylinder", "sphere"),
    capacity: fc.constantFrom("1", "1", "3", "x < 0.6 ? 0.5 : 4"),
    diffusion: fc.constantFrom("1", "0.05 + x^2"),
    advection: fc.constantFrom("0", "cos(3*x)/4"),
    reaction: fc.constantFrom(
      "0",
      "-3*x*u",
      "-(u - t)/(1 + x) - 1e-7*u",
      "cos(t)*u",
      "u*(1 - u)",
      "sin(u + x*t)",
      "-40*u^3",
      "u*sin(x*t)",
    ),
    source: fc.constantFrom("0", "x*cos(t) + t", "1/(2 + x - t)", "exp(-20*(x - t)^2)"),
    left: end,
    right: end,
  })
  .map(
    ({
      order,
      elements,
      extra,
      windows,
      ragged,
      scheme,
      update,
      start,
      nodes,
      left,
      right,
      ...formulas
    }) => ({
      problem: {
        endTime: 0.5,
        initial: "cos(2*x) + (x < 0.4)/2",
        ...(formulas.geometry === "slab" && { left: { ...left.kind, value: left.value } }),
        right: { ...right.kind, value: right.value },
        ...formulas,
      },
      grid: { elements, steps: windows * (order + extra) + ragged, scheme, ...(nodes && { nodes }) },
      parareal: { stepsPerWindow: order + extra, order, update, start },
    }),
  );

const randomPicture = fc.record({
  columns: fc.integer({ min: 1, max: 40 }),
  rows: fc.integer({ min: 1, max: 99 }),
});

test("the kernels agree with plain stepping, and with each other to the bit", async () => {
  const property = fc.asyncProperty(randomSpec, randomPicture, async (spec, picture) => {
    const run = prepareSweeps(spec, picture);
    const expected = await run.stepPlainly();
    const together = await run.sweep();
    expect(together.failed).toEqual([]);
    expect(gap(together.levels, expected.levels)).toBeLessThan(1e-13);
    expect(gap(together.frames, expected.frames)).toBeLessThan(1e-13);
    const alone = await run.sweep(Array.from({ length: run.plan.windows.count }, (_, n) => [n, n + 1]));
    expect(gap(alone.levels, together.levels)).toBe(0);
  });
  await fc.assert(property, { seed: 6, numRuns: 160 });
});

/** On a uniform mesh sin(pi x) is an eigenvector, so BDF2 reduces to a scalar recurrence. */
test.each([
  { elements: 65_536, steps: 100 },
  { elements: 1000, steps: 2000 },
  { elements: 16, steps: 2 ** 20 },
])("$elements elements and $steps steps keep float64's accuracy", async ({ elements, steps }) => {
  const run = prepareSweeps({
    problem: { endTime: 0.1, initial: "sin(pi*x)" },
    grid: { elements, steps, scheme: "fd" },
    parareal: { stepsPerWindow: steps, start: "constant" },
  });
  const z = (0.1 / steps) * (2 * elements * Math.sin(Math.PI / (2 * elements))) ** 2;
  let [amplitude, lost, change] = [1, 0, 0];
  for (let step = 0; step < steps; step++) {
    change = (change - 2 * z * amplitude) / (3 + 2 * z);
    const next = amplitude + (change + lost);
    lost += change - (next - amplitude);
    amplitude = next;
  }
  const expected = run.plan.space.x.map((x) => amplitude * Math.sin(Math.PI * x));
  expect(gap(expected, (await run.sweep()).levels)).toBeLessThan(3e-14);
});

test.each([
  { name: "a blow-up", reaction: "u^2", factors: [1, 60, 2, 300], failed: [1, 3] },
  { name: "a formula with no value", reaction: "sqrt(u)", factors: [1, 1, -1, 1], failed: [2] },
  { name: "an overflow in one lane", reaction: "60*u", factors: [1, 1e287, 1e287, 1], failed: [1, 2] },
  { name: "a source with no value", reaction: "sqrt(0.6 - t)", factors: [1, 1, 1, 1], failed: [2, 3] },
])("$name fails its own windows only", async ({ reaction, factors, failed }) => {
  const spec = {
    problem: { endTime: 1, initial: "sin(pi*x)", reaction },
    grid: { elements: 33, steps: 400, scheme: "fd" },
    parareal: { stepsPerWindow: 100, start: "constant" },
  };
  const run = prepareSweeps(spec, undefined, (n) => factors[n]);
  const [actual, expected] = [await run.sweep(), await run.stepPlainly()];
  expect([actual.failed, expected.failed]).toEqual([failed, failed]);
  const firstWindow = expected.levels.subarray(0, 68);
  expect(gap(firstWindow, actual.levels)).toBeLessThan(1e-13 * maxNorm(firstWindow));
});

test("Newton starts again from the old state when extrapolation leaves the formula's domain", async () => {
  const insulated = { type: "neumann", value: "0" };
  const run = prepareSweeps({
    problem: {
      endTime: 1,
      initial: "1",
      reaction: "20 - 200*u + sqrt(u)",
      left: insulated,
      right: insulated,
    },
    grid: { elements: 4, steps: 20 },
    parareal: { stepsPerWindow: 20, start: "constant" },
  });
  const actual = await run.sweep();
  expect(actual.failed).toEqual([]);
  expect(gap(actual.levels, (await run.stepPlainly()).levels)).toBeLessThan(1e-15);
});

test.each([
  { name: "a decayed solution", initial: "sin(pi*x)", endTime: 100, elements: 50, steps: 4000 },
  { name: "a narrow pulse", initial: "exp(-(x/0.001)^2)", endTime: 1e-5, elements: 8000, steps: 40 },
])("$name ends in zeros, not in subnormal numbers", async ({ initial, endTime, elements, steps }) => {
  for (const reaction of ["0", "u^2"]) {
    const { levels } = await prepareSweeps({
      problem: { endTime, initial, reaction },
      grid: { elements, steps },
      parareal: { stepsPerWindow: steps },
    }).sweep();
    expect(levels.filter((value) => value !== 0 && !(Math.abs(value) > 1e-300))).toHaveLength(0);
    expect(levels[elements - 1]).toBe(0);
  }
});

test.each(["u^1.5", "-u*sqrt(u)"])("%s keeps its value in a tail that underflows", async (reaction) => {
  const run = prepareSweeps({
    problem: { endTime: 0.2, initial: "x < 0.1", diffusion: "1e-4", reaction },
    grid: { elements: 1000, steps: 100, scheme: "fd" },
    parareal: { stepsPerWindow: 100, order: 1 },
  });
  const actual = await run.sweep();
  expect(actual.failed).toEqual([]);
  expect(gap(actual.levels, (await run.stepPlainly()).levels)).toBeLessThan(1e-13);
});

test.each([0, 1e-250, 1e250])("data scaled by %d give the scaled result", async (scale) => {
  const spec = {
    problem: { endTime: 0.1, initial: "x < 0.5", reaction: "5*u" },
    grid: { elements: 100, steps: 100 },
    parareal: { stepsPerWindow: 50, start: "constant" },
  };
  const plain = await prepareSweeps(spec, undefined, () => 1).sweep();
  const scaled = await prepareSweeps(spec, undefined, () => scale).sweep();
  const expected = plain.levels.map((value) => value * scale);
  expect(gap(scaled.levels, expected)).toBeLessThanOrEqual(1e-14 * scale);
});

test.each([
  { reaction: "-u", elements: 65_536 },
  { reaction: "sin(3*u) - u^3", elements: 50 },
])(
  "$reaction on $elements elements has the same bits with and without WebAssembly",
  async ({ reaction, elements }) => {
    const spec = {
      problem: { endTime: 0.1, initial: "x < 0.5", reaction, source: "x*t + sin(x)*cos(t)" },
      grid: { elements, steps: 12 },
      parareal: { stepsPerWindow: 6, order: 6, start: "constant" },
    };
    const run = prepareSweeps(spec);
    expect(tunedCpuSweeper(run.plan).engine.kernel).toContain("SIMD");
    const vectorised = await run.sweep();

    vi.resetModules();
    const fresh = { ...(await import("./sweeper.ts")), ...(await import("../../run/plan.ts")) };
    vi.stubGlobal("WebAssembly", undefined);
    const inJavaScript = fresh.tunedCpuSweeper(fresh.planRun(parseSpec(spec)), 1);
    expect(inJavaScript.engine.kernel).not.toContain("SIMD");
    expect(gap((await run.sweepWith(inJavaScript)).levels, vectorised.levels)).toBe(0);
  },
);

test.each(["x > 0.9 ? -12.5u/(u + 0.0005) : 0", "x > 0.9 ? -12.5u*(u + 0.0005)^-1 : 0", "-40u/(2u + 0.001)"])(
  "no window ends beyond the pole of %s",
  async (reaction) => {
    const run = prepareSweeps(
      {
        problem: {
          endTime: 40,
          initial: "1",
          reaction,
          left: { value: 1 },
          right: { type: "neumann", value: 0 },
        },
        grid: { elements: 100, steps: 40 },
        parareal: { stepsPerWindow: 10, order: 1 },
      },
      undefined,
      (n) => 10 ** -n,
    );
    const { levels, failed } = await run.sweep();
    const lowest = [0, 1, 2, 3].map((n) => Math.min(...levels.subarray(101 * n, 101 * (n + 1))));
    expect(lowest.filter((value, n) => !failed.includes(n) && !(value > -0.0005))).toEqual([]);
  },
);

test("a pole in a branch that is not taken fails nothing", async () => {
  const run = prepareSweeps({
    problem: { endTime: 1, initial: "1", reaction: "x > 2 ? 1/u : -5 - u^3" },
    grid: { elements: 20, steps: 100 },
    parareal: { stepsPerWindow: 50, start: "constant" },
  });
  const actual = await run.sweep();
  expect(actual.failed).toEqual([]);
  expect(actual.levels[10]).toBeLessThan(0);
  expect(gap(actual.levels, (await run.stepPlainly()).levels)).toBeLessThan(1e-13);
});

test("steps that end after one Newton pass add up to no more than rounding", async () => {
  const run = prepareSweeps({
    problem: {
      endTime: 0.05,
      initial: "1",
      diffusion: "0.01",
      reaction: "-20*u^4",
      left: { type: "neumann", value: "sin(3000t)" },
      right: { type: "neumann", value: "0" },
    },
    grid: { elements: 64, steps: 20_000, scheme: "fd" },
    parareal: { stepsPerWindow: 10_000, order: 4, start: "constant" },
  });
  expect(gap((await run.sweep()).levels, (await run.stepPlainly()).levels)).toBeLessThan(1e-13);
});

test("a formula that is too large to compile is left to the plain sweeper", async () => {
  const sum = (count, factor) => Array.from({ length: count }, (_, k) => `exp(-${k + 1}${factor})`).join("+");
  const withTerms = (count) => ({
    problem: { endTime: 0.1, initial: "x", reaction: sum(count, "u"), source: sum(count - 60, "x*t") },
    grid: { elements: 8, steps: 8 },
    parareal: { stepsPerWindow: 4, start: "constant" },
  });
  const large = prepareSweeps(withTerms(100));
  expect(gap((await large.sweep()).levels, (await large.stepPlainly()).levels)).toBeLessThan(1e-13);
  expect(tunedCpuSweeper(prepareSweeps(withTerms(370)).plan)).toBeNull();
  expect((await solve(withTerms(370), { backend: "cpu" })).kernel).toBe("plain stepping");
});

test("more kernels than there is address space for can follow each other", async () => {
  for (let k = 1; k <= 150; k++) {
    const problem = { endTime: 1, initial: "1", diffusion: "0", reaction: `-${k}*u` };
    const run = prepareSweeps({
      problem,
      grid: { elements: 2, steps: 1, scheme: "fd" },
      parareal: { stepsPerWindow: 1, order: 1 },
    });
    expect((await run.sweep()).levels[1]).toBeCloseTo(1 / (1 + k), 14);
  }
});
