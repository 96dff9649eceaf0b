import fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../run/solve.ts";
import cases from "./reference/hard-cases.json";

/** Problems with exact values, each with a feature thinner than a cell or a step. */
export const samplingCases = cases.filter(({ remedy }) => remedy === "grid.sampling");

/** Problems with exact values, in which an undamped Newton's method leaves the physical root. */
export const rootCases = cases.filter(({ remedy }) => remedy !== "grid.sampling");

function finalAt({ x: nodes, final }, x) {
  const after = Math.max(
    1,
    nodes.findIndex((node) => node >= x),
  );
  const share = (x - nodes[after - 1]) / (nodes[after] - nodes[after - 1]);
  return final[after - 1] + share * (final[after] - final[after - 1]);
}

/** It is right as typed, or its error names the guard, with which it is right. */
export async function expectPhysicalRoot({ spec, x, right, within, remedy }, options) {
  const result = await solve(spec, options).catch((error) => {
    expect(remedy, error.message).toBeTruthy();
    expect(error.message).toContain(remedy);
    const reaction = spec.problem.reaction.replace("(u)", `(${remedy})`);
    return solve({ ...spec, problem: { ...spec.problem, reaction } }, options);
  });
  expect(result.status).toBe("converged");
  expect(Math.abs(finalAt(result, x) - right)).toBeLessThanOrEqual(within);
}

/** It is right as typed, or it is warned of and right with averaged sampling, which it must be in any case. */
export async function expectToHold({ spec, x, right, within }, options) {
  const run = async (grid) => {
    const result = await solve({ ...spec, grid }, options);
    const { warnings, status } = result;
    const error = Math.abs(finalAt(result, x) - right);
    return { error, status, isWarned: warnings.some((warning) => warning.includes("grid.sampling")) };
  };
  const typed = await run(spec.grid);
  if (!typed.isWarned) expect(typed.error, "with no warning").toBeLessThanOrEqual(within);
  const averaged = await run({ ...spec.grid, sampling: "average" });
  expect(averaged).toMatchObject({ isWarned: false, status: "converged" });
  expect(averaged.error).toBeLessThanOrEqual(within);
}

const insulated = { left: { type: "neumann" }, right: { type: "neumann" } };

/** Each has unit content, at `at` and about `width` wide. */
const SHAPES = [
  (z, at, width) => `(abs(${z} - ${at}) < ${width / 2})/${width}`,
  (z, at, width) => `exp(-((${z} - ${at})/${width})^2)/(${width}*sqrt(pi))`,
  (z, at, width) => `max(1 - abs(${z} - ${at})/${width}, 0)/${width}`,
];

const KINDS = [
  (shape, at, width) => [{ endTime: 10, diffusion: 0.5, source: shape("x", at, width) }, 0.25, (1 - at) / 2],
  (shape, at, width) => [
    { domain: [-0.5, 1.5], endTime: 1, diffusion: 0.05, initial: shape("x", at, width) },
    at,
    1 / Math.sqrt(0.2 * Math.PI),
  ],
  (shape, at, width) => [
    { endTime: 40, diffusion: `1/(1 + 2*${shape("x", at, width)})`, left: { value: 1 } },
    0.9,
    0.1 / 3,
  ],
  (shape, at, width) => [{ endTime: 4, source: `2*x*${shape("t", at, width)}`, ...insulated }, 0.5, 1],
  (shape, at, width) => [
    {
      endTime: 4,
      ...insulated,
      left: { type: "neumann", value: `(t < 10/7)*${shape("(t - floor(7t)/7)", at / 7, width)}` },
    },
    0.5,
    10,
  ],
];

/** The same kinds of case, with other shapes, positions, widths and meshes. */
export const thinFeatures = fc
  .record({
    kind: fc.constantFrom(...KINDS),
    shape: fc.constantFrom(...SHAPES),
    at: fc.oneof(
      fc.constantFrom(0.4, 0.5, 0.505),
      fc.integer({ min: 350_000, max: 650_000 }).map((n) => n / 1e6),
    ),
    width: fc.constantFrom(1e-7, 1e-5, 3e-4, 0.001, 0.004, 0.01),
    grid: fc.record({
      elements: fc.oneof(fc.constantFrom(100, 200), fc.integer({ min: 80, max: 300 })),
      steps: fc.oneof(fc.constantFrom(200, 400), fc.integer({ min: 150, max: 400 })),
      scheme: fc.constantFrom("fem", "fd"),
    }),
  })
  .map(({ kind, shape, at, width, grid }) => {
    const [problem, x, right] = kind(shape, at, width);
    const spec = { problem: { initial: 0, ...problem }, grid, parareal: { stepsPerWindow: 20 } };
    return { spec, x, right, within: 0.02 * right };
  });

const mesh = fc.record({ elements: fc.integer({ min: 60, max: 140 }), scheme: fc.constantFrom("fem", "fd") });
const fed = { left: { value: 1 }, right: { type: "neumann" } };

/** A sink that can take more than arrives leaves nothing at the far end. */
const saturatingSinks = fc
  .record({
    from: fc.constantFrom(0.6, 0.75, 0.83, 0.9),
    surplus: fc.constantFrom(1.5, 4, 30),
    half: fc.constantFrom(1e-5, 1e-4, 5e-4, 1e-3),
    mesh,
  })
  .map(({ from, surplus, half, mesh }) => {
    const reaction = `x > ${from} ? -${surplus / (from * (1 - from))}*u/(u + ${half}) : 0`;
    const spec = { problem: { endTime: 100, initial: 0, reaction, ...fed }, grid: { ...mesh, steps: 100 } };
    return { spec, x: 1, right: 0, within: 0.01 };
  });

/** Under the sink k u^p, the steady state is (1 - x / depth)^(2 / (1 - p)) as far as `depth`, and 0 beyond. */
const deadCores = fc
  .record({ power: fc.constantFrom(0.5, 0.6, 0.75), depth: fc.constantFrom(0.45, 0.6, 0.8), mesh })
  .map(({ power, depth, mesh }) => {
    const n = 2 / (1 - power);
    const root = power === 0.5 ? "sqrt(max(u, 0))" : `max(u, 0)^${power}`;
    const problem = { endTime: 1, initial: 1, reaction: `-${(n * (n - 1)) / depth ** 2}*${root}`, ...fed };
    return {
      spec: { problem, grid: { ...mesh, steps: 100 } },
      x: depth / 4,
      right: 0.75 ** n,
      within: 0.004,
    };
  });

/** The same kinds of case, with other rates, positions and meshes. */
export const treacherousRoots = fc
  .oneof(saturatingSinks, deadCores)
  .map((hard) => ({ ...hard, spec: { ...hard.spec, parareal: { stepsPerWindow: 20 } } }));

/** Every hard case, and so many random ones of each kind. On a GPU each of those is a new shader. */
export function hardCaseSuite(options, numRuns) {
  const check = (cases, holds) =>
    fc.assert(
      fc.asyncProperty(cases, (hard) => holds(hard, options)),
      { seed: 14, numRuns, endOnFailure: true },
    );
  test.each(samplingCases)("the hard case $name holds", (hard) => expectToHold(hard, options));
  test.each(rootCases)("the hard case $name holds", (hard) => expectPhysicalRoot(hard, options));
  test("thin features of any shape hold, on any mesh", () => check(thinFeatures, expectToHold));
  test("sinks and dead cores of any strength hold, on any mesh", () =>
    check(treacherousRoots, expectPhysicalRoot));
}
