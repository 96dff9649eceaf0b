import { expect } from "vitest";
import { parseSpec } from "../problem/spec.ts";
import { solve } from "../run/solve.ts";
import { discretise } from "../space/discretise.ts";

/** Whole runs, computed in float64 by an independent program. */
const allRuns = Object.entries(
  import.meta.glob("./reference/runs/*.json", { eager: true, import: "default" }),
).map(([path, run]) => ({ name: path.replace(/^.*\/|\.json$/g, ""), ...run }));

const isGeneral = ({ name }) => name.startsWith("line-");
const isOnPlane = ({ name }) => name.startsWith("plane-");

/** Those of the paper's equation, which every kernel takes. */
export const referenceRuns = allRuns.filter((run) => !isGeneral(run) && !isOnPlane(run));

export const planeRuns = allRuns.filter(isOnPlane);

/** Those of the general equation. */
export const lineRuns = allRuns.filter(isGeneral);

/** The `lineRuns` whose spec on its mesh `takes` accepts, such as `(space) => space instanceof ScalarLine`. */
export function lineRunsFor(takes) {
  return lineRuns.filter(({ spec }) => takes(discretise(parseSpec(spec))));
}

/**
 * Every listed error within 2% + 1e-11 scale and, run on to convergence, the final state within 1e-9 scale,
 * or each species within 1e-8 of its largest value.
 */
export async function expectToMatch(run, options) {
  const { spec, errors, scale, nodes, final, species } = run;
  const converges = spec.parareal.update !== "lagged";
  const sizes = Object.values(species ?? {}).map((values) => Math.max(...values.map(Math.abs)));
  const enough = 1e-10 * Math.min(scale, ...sizes);
  // One run serves both checks: it stops when it has the listed iterations and its error is small.
  const stop = new AbortController();
  const result = await solve(
    { ...spec, parareal: { ...spec.parareal, maxIterations: converges ? 200 : errors.length - 1 } },
    {
      ...options,
      reference: true,
      signal: stop.signal,
      onIteration: ({ k, error }) => k >= errors.length - 1 && error < enough && stop.abort(),
    },
  );
  expect(result.backend).toBe(options.backend);
  // A kernel that failed every window would be rescued, and match all the same.
  expect(result.warnings.join()).not.toMatch(/plain, slower/);
  errors.forEach((expected, k) => {
    const gap = Math.abs(result.iterations[k].error - expected);
    expect(gap, `error at k = ${k}`).toBeLessThanOrEqual(0.02 * expected + 1e-11 * scale);
  });
  if (!converges) return;
  const gap = (actual, expected) =>
    Math.hypot(...nodes.map((node, i) => actual[node] - expected[i])) / Math.sqrt(nodes.length);
  if (!species) expect(gap(result.final, final)).toBeLessThanOrEqual(1e-9 * scale);
  Object.entries(species ?? {}).forEach(([name, expected], index) => {
    expect(gap(result.species[name], expected), name).toBeLessThanOrEqual(1e-8 * sizes[index]);
  });
}

/** The runs at the paper's sizes, each of which takes a software adapter seconds. */
export const costlyRuns = referenceRuns.filter(({ name }) => /^(paper|pymgrit)-/.test(name));
export const costlyPlaneRuns = planeRuns.filter(({ name }) => /spiral|allen-cahn/.test(name));
