import { leaveOutOr } from "../../problem/leave-out.ts";
import { brief } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Work } from "../../work.ts";
import { findBreaks } from "../features/profile.ts";
import { formulasInTime } from "./landmarks.ts";

/** For each formula in each window. */
const LOOKS = 2 ** 10;
/** A smooth formula is too brief for a step if it changes shape within this share of it. */
const BRIEF_SHARE = 1 / 16;

/** Warns of the first window of a schedule in which a formula switches twice, or changes shape, within a step. */
export function* scheduleWarnings({ problem, grid }: Spec): Work<string[]> {
  const formulas = grid.schedule ? formulasInTime(problem) : [];
  for (const [n, { until: to, steps }] of grid.schedule?.entries() ?? []) {
    const from = grid.schedule?.[n - 1]?.until ?? 0;
    const step = (to - from) / steps;
    for (const formula of formulas) {
      const { breaks } = yield* findBreaks(
        formula,
        { coordinate: "t", from, to, spacing: BRIEF_SHARE * step },
        LOOKS,
      );
      // The search for one switch leaves several breaks beside it, and a switch may lie on an edge.
      const inner = breaks.filter((at) => Math.min(at - from, to - at) > 2 * BRIEF_SHARE * step);
      const at = inner.find((at, k) => inner[k + 1] - at < step);
      if (at === undefined) continue;
      const remedy = leaveOutOr(grid, ["steps"], "Give that time a window of its own, with restart");
      return [
        `A formula changes within a step near t = ${brief(at)}, in window ${n + 1}, so the solution may be wrong. ${remedy}.`,
      ];
    }
  }
  return [];
}
