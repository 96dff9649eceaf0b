import { expect } from "vitest";
import { solve } from "../solve.ts";

/** Whole runs, computed in float64 by an independent program. */
export const referenceRuns = Object.entries(
  import.meta.glob("./reference/runs/*.json", { eager: true, import: "default" }),
).map(([path, run]) => ({ name: path.replace(/^.*\/|\.json$/g, ""), ...run }));

/** Every listed error within 2% + 1e-11 scale and, run on to convergence, the final state within 1e-9 scale. */
export async function expectToMatch(run, options) {
  const { spec, errors, scale, nodes, final } = run;
  const converges = spec.parareal.update !== "lagged";
  // One run serves both checks: it stops when it has the listed iterations and its error is small.
  const stop = new AbortController();
  const result = await solve(
    { ...spec, parareal: { ...spec.parareal, maxIterations: converges ? 200 : errors.length - 1 } },
    {
      ...options,
      reference: true,
      signal: stop.signal,
      onIteration: ({ k, error }) => k >= errors.length - 1 && error < 1e-10 * scale && stop.abort(),
    },
  );
  expect(result.backend).toBe(options.backend);
  errors.forEach((expected, k) => {
    const gap = Math.abs(result.iterations[k].error - expected);
    expect(gap, `error at k = ${k}`).toBeLessThanOrEqual(0.02 * expected + 1e-11 * scale);
  });
  if (!converges) return;
  const squares = nodes.map((node, i) => (result.final[node] - final[i]) ** 2);
  expect(Math.sqrt(squares.reduce((a, b) => a + b) / nodes.length)).toBeLessThanOrEqual(1e-9 * scale);
}

/** These take SwiftShader a minute, so CI runs them on lavapipe, and `npm run test:slow` on SwiftShader. */
export const costlyRuns = referenceRuns.filter(({ name }) => /^paper-(b|fisher)/.test(name));
