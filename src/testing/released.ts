import { expect } from "vitest";

const files = import.meta.glob("./released/runs/*.json", { eager: true, query: "?raw", import: "default" });

/** Each spec's text as it was typed, with the result that version 0.1.0 gave for it. */
export const releasedRuns = Object.keys(files)
  .filter((path) => path.endsWith(".spec.json"))
  .map((path) => ({
    name: path.replace(/^.*\/|\.spec\.json$/g, ""),
    typed: files[path],
    result: JSON.parse(files[path.replace(".spec.", ".result.")]),
  }));

/** Two converged runs are each within ten tolerances of sequential stepping. */
export function expectReleasedSolution(final: number[], released): void {
  const allowed = 20 * released.spec.parareal.tolerance * released.scale;
  const gaps = released.final.map((value: number, node: number) => value - final[node]);
  expect(final).toHaveLength(released.final.length);
  expect(Math.hypot(...gaps) / Math.sqrt(gaps.length)).toBeLessThanOrEqual(allowed);
}
