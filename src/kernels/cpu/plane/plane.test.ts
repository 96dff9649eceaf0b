import { afterEach, expect, test, vi } from "vitest";
import { maxNorm } from "../../../numerics/vectors.ts";
import { solve } from "../../../run/solve.ts";
import { countSteps } from "../../../testing/plane-steps.ts";
import { INSULATED_SIDES, planeSpec } from "../../../testing/planes.ts";
import { gap, prepareSweeps } from "../../../testing/sweeps.ts";

afterEach(() => vi.unstubAllGlobals());

const twoSteps = (problem, elements, start = "constant") =>
  planeSpec({ endTime: 0.05, ...problem }, { elements, steps: 2 }, { stepsPerWindow: 2, start });

const PATCH = { reaction: "1e4*(x<0.2)*(y<0.2)*(1-u)" };

test("a stiff patch takes few passes, and hardly more on a finer mesh", () => {
  const [coarse, fine] = [25, 100].map((elements) => countSteps(twoSteps(PATCH, elements)));
  expect(maxNorm(fine.state)).toBeCloseTo(1, 2);
  expect(fine.passes).toBeLessThan(Math.min(100, 2 * coarse.passes));
});

test.each(
  Object.entries({
    "a disc that is held by a penalty": {
      periodic: true,
      diffusion: 40,
      reaction: "1e9*((x-0.5)^2 + (y-0.5)^2 < 0.04)*(1+t-u)",
      source: "x",
    },
    "a radiating side": {
      ...INSULATED_SIDES,
      diffusion: 40,
      initial: 3,
      top: { type: "neumann", value: "1e5*(1 + x - u^4)" },
    },
    "a radiating side of a thin plate that conducts far faster": {
      ...INSULATED_SIDES,
      domain: [
        [0, 1],
        [0, 0.1],
      ],
      endTime: 1,
      diffusion: 300,
      initial: "1 + sin(6*x)/2",
      top: { type: "neumann", value: "x + y - u*abs(u)^3" },
    },
    "a cubic sink": { initial: "10*(x < 0.5)", reaction: "-1e5*u^3", left: { value: 10 } },
    "a fast exchange with a species that stays put": {
      diffusion: 9,
      species: {
        a: { initial: "x < 0.3", reaction: "1e5*(b - a*(1 + x))", left: { value: 1 } },
        b: { ...INSULATED_SIDES, diffusion: 0, initial: "y", reaction: "1e5*(a*(1 + x) - b)" },
      },
    },
    "a fast exchange in half of the plane, between very different units": {
      ...INSULATED_SIDES,
      species: {
        a: { diffusion: 9, initial: "600*(x < 0.3)", reaction: "1e5*(y < 0.5)*(6e11*b - a)" },
        b: { diffusion: 30, initial: "1e-9*y", reaction: "1e5*(y < 0.5)*(a/6e11 - b)" },
      },
    },
  }),
)("the kernel finishes %s, as the plain sweeper does", async (_, problem) => {
  const run = prepareSweeps(twoSteps(problem, [20, 16]), undefined, () => 1);
  const [actual, expected] = [await run.sweep(), await run.stepPlainly()];
  expect([actual.failed, expected.failed]).toEqual([[], []]);
  const { nodes } = run.plan.space.mesh;
  for (const index of run.plan.space.species.keys()) {
    const [found, right] = [actual, expected].map(({ levels }) =>
      levels.subarray(index * nodes, (index + 1) * nodes),
    );
    expect(gap(found, right)).toBeLessThan(1e-12 * maxNorm(right));
  }
});

test("stiff terms keep a solution that the scheme holds exactly", async () => {
  const exact = "(1 + t)*(1 + x^2 + x*y)";
  const value = { value: exact };
  const problem = {
    exact,
    initial: "1 + x^2 + x*y",
    reaction: `1e7*(sin(9*x)*sin(7*y) > 0.3)*((${exact})^3 - u^3)`,
    source: "x^2 + x*y - 1 - 2*t",
    ...{ left: value, right: value, bottom: value },
    top: { type: "neumann", value: `(1 + t)*x + 1e3*((${exact})^4 - u^4)` },
  };
  const spec = planeSpec(
    problem,
    { elements: 48, steps: 3 },
    { stepsPerWindow: 3, order: 1, start: "exact" },
  );
  const run = prepareSweeps(spec, undefined, () => 1);
  const { levels, failed } = await run.sweep();
  expect(failed).toEqual([]);
  expect(gap(levels, run.plan.space.exactState(1))).toBeLessThan(1e-13);
});

test.each([
  [{ reaction: "-u", source: "x*sin(9*t)" }, 1],
  [{ reaction: "u - u^3", source: "x*sin(9*t)" }, 2],
])("a loose tolerance takes few, short cycles: %j", (terms, mostPasses) => {
  const problem = {
    ...INSULATED_SIDES,
    endTime: 0.1,
    initial: "cos(pi*x)*cos(pi*y)",
    diffusion: 0.1,
    ...terms,
  };
  const spec = planeSpec(problem, { elements: 32, steps: 100 });
  const [tight, loose] = [countSteps(spec), countSteps(spec, 1e-6)];
  expect(loose.passes).toBeLessThan(mostPasses + 0.1);
  expect(loose.shifts).toBeLessThan(0.7 * tight.shifts);
  expect(gap(loose.state, tight.state)).toBeLessThan(100 * 1e-6);
});

test.each([
  ["a uniform growth that outruns the step", "90*u"],
  ["a local one", "900*(x < 0.5)*u"],
  ["a leap over a pole", "-1e5*u/(u + 1e-4)"],
])("%s fails its window", async (_, reaction) => {
  const run = prepareSweeps(twoSteps({ ...INSULATED_SIDES, initial: 1, reaction }, [4, 3]));
  expect((await run.sweep()).failed).toEqual([0]);
});

test("a reaction that jumps is not taken for a linear one", async () => {
  const run = prepareSweeps(twoSteps({ initial: "x*y", reaction: "1e-9*floor(1e6*u)" }, 8));
  expect(gap((await run.sweep()).levels, (await run.stepPlainly()).levels)).toBeLessThan(1e-14);
});

test("other parameters and another step compile nothing, and are obeyed", async () => {
  const run = async ({ k, a, h }, steps) => {
    const problem = {
      ...INSULATED_SIDES,
      parameters: { k, a, h },
      initial: "1",
      species: {
        u: { diffusion: "a", reaction: "k*u" },
        v: {
          diffusion: "a",
          reaction: "-h*x*v^2",
          source: "k*sin(h*t)",
          top: { type: "robin", value: "a", coefficient: "h" },
        },
      },
    };
    const { species } = await solve(planeSpec(problem, { elements: 6, steps }, { order: 4 }), {
      backend: "cpu",
      threads: 1,
    });
    expect(species.u[0]).toBeCloseTo(Math.exp(k), 4);
  };
  await run({ k: -1, a: 0.5, h: 2 }, 40);
  const compiled = vi.fn();
  const spy = (target) =>
    new Proxy(target, { construct: (...call) => compiled() ?? Reflect.construct(...call) });
  vi.stubGlobal("Function", spy(Function));
  vi.stubGlobal("WebAssembly", Object.create(WebAssembly, { Module: { value: spy(WebAssembly.Module) } }));
  await run({ k: 0.5, a: 300, h: 1 }, 50);
  await run({ k: 0, a: 0, h: 0 }, 30);
  expect(compiled).not.toHaveBeenCalled();
  await solve(planeSpec({ reaction: "cos(u)^5" }, { elements: 3 }), { backend: "cpu", threads: 1 });
  expect(compiled).toHaveBeenCalled();
});

const RADIATING = { initial: 1, endTime: 0.1, left: { type: "neumann", value: "-1e3*u^4" } };

test.each([
  ["plane", { ...INSULATED_SIDES, ...RADIATING, top: { type: "neumann", value: "1e4*(1 + x - u^4)" } }],
  ["line", { ...RADIATING, domain: [0, 1], right: { type: "neumann", value: "1e4*(2 - u^4)" } }],
])("a radiating %s stays positive where its extrapolation turns negative", async (_, problem) => {
  const grid = { elements: 21, steps: 4, scheme: "fd" };
  const run = prepareSweeps(planeSpec(problem, grid, { stepsPerWindow: 4, start: "constant" }));
  const [tuned, plain] = [await run.sweep(), await run.stepPlainly()];
  expect([tuned.failed, plain.failed]).toEqual([[], []]);
  expect(Math.min(...plain.levels)).toBeGreaterThan(0);
  expect(gap(plain.levels, tuned.levels)).toBeLessThan(1e-9);
});
