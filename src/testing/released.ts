import { expect } from "vitest";

const files = import.meta.glob("./released/**/runs/*.json", {
  eager: true,
  query: "?raw",
  import: "default",
});

/** Each spec's text as it was typed, with the result that a release gave for it. */
function runsIn(folder: string) {
  return Object.keys(files)
    .filter((path) => path.startsWith(folder) && path.endsWith(".spec.json"))
    .map((path) => ({
      name: path.replace(/^.*\/|\.spec\.json$/g, ""),
      typed: files[path],
      result: JSON.parse(files[path.replace(".spec.", ".result.")]),
    }));
}

export const releasedRuns = runsIn("./released/runs/");
export const secondReleaseRuns = runsIn("./released/ce549c9/runs/");

/** Two converged runs are each within ten tolerances of sequential stepping. */
export function expectReleasedSolution(final: number[], released): void {
  const allowed = 20 * released.spec.parareal.tolerance * released.scale;
  const gaps = released.final.map((value: number, node: number) => value - final[node]);
  expect(final).toHaveLength(released.final.length);
  expect(Math.hypot(...gaps) / Math.sqrt(gaps.length)).toBeLessThanOrEqual(allowed);
}
