/**
 * A pulse of two or three steps has samples that add up to its integral, and yet BDF cannot follow it: it lags
 * while the pulse lasts, and at the run's start it loses a part for good.
 */
import type { Expression } from "../../formula/tree.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Work } from "../../work.ts";
import { findBreaks } from "../features/profile.ts";
import { meanOver, stepCells } from "./cells.ts";
import { Content, medianOf, TOLERATED } from "./sampling-fault.ts";
import { averagedIntake } from "./step-means.ts";

/** A brief pulse's area over its highest mean is at most so many steps. Means blunt a sharp peak of three steps to this. */
const LONGEST = 3.9;
/** From `from` to `to` steps away from its peak, a brief pulse is below this share of its height. */
const TAIL = { from: 4, to: 8, height: 0.35 };
/** The level beneath a pulse is the median of so many steps on either side. */
const REACH = 12;
/** A brief pulse is off by about an eighth, which matters if it is this share of the formula's content. */
const LEAST_SHARE = 8 * TOLERATED;

export interface PulseOptions {
  looks: number;
  countsLevel: boolean;
  /** Otherwise it is a cross-section, of which only the ends count: a moving spot passes each place briefly, and loses nothing. */
  isFactor: boolean;
}

/** The time of a brief pulse in a formula of t: in the first steps, in the last, or the tallest of all. */
export function* findBriefPulse(spec: Spec, formula: Expression, options: PulseOptions): Work<number | null> {
  const cells = stepCells(spec);
  const { steps } = spec.grid;
  const { spacing } = cells.span;
  const size = (n: number): number => cells.edge(n + 1) - cells.edge(n);
  const around = (middle: number, reach: number): number[] =>
    Array.from({ length: 2 * reach + 1 }, (_, k) => middle - reach + k).filter((n) => n >= 0 && n <= steps);

  for (const end of options.isFactor ? [0, steps, null] : [0, steps]) {
    const [first, last] =
      end === null ? [0, steps] : [Math.max(end - REACH, 0), Math.min(end + REACH, steps)];
    const stretch = { from: cells.edge(first), to: cells.edge(last + 1), spacing: TAIL.from * spacing };
    const profile = yield* findBreaks(formula, { coordinate: "t", ...stretch }, options.looks);
    if (profile.breaks.length === 0) continue;
    const mean = (n: number): number => meanOver(profile, cells, n);
    const candidates =
      end === null
        ? [...new Set(profile.breaks.flatMap((at) => around(cells.holding(at), 1)))]
        : around(end, TAIL.from - 1);
    const content = new Content(profile, cells, cells.count);
    const heights = yield* profile.tabulate(candidates.length, (k) =>
      Math.abs(mean(candidates[k]) - content.median),
    );
    const peak = candidates[heights.indexOf(heights.reduce((a, b) => Math.max(a, b || 0), 0))];
    if (peak === undefined) continue;
    const level = medianOf(
      around(Math.max(Math.min(peak, steps - REACH), Math.min(REACH, steps)), REACH).map(mean),
    );
    const height = Math.abs(mean(peak) - level);
    const pulse = around(peak, TAIL.to);
    const tail = pulse.filter((n) => Math.abs(n - peak) >= TAIL.from);
    const area = pulse.reduce((sum, n) => sum + size(n) * Math.abs(mean(n) - level), 0);
    const [{ at, before, after }] = cells.samples(peak);
    // A fast oscillation has level means, so the tail's own values count too.
    const tailValues = tail.flatMap((n) => [mean(n), profile.at(cells.samples(n)[0].at)]);
    const isOver =
      tail.length > 0 && tailValues.every((value) => Math.abs(value - level) < TAIL.height * height);
    if (!isOver || area > LONGEST * (spec.grid.schedule ? 2 * Math.max(before, after) : spacing) * height)
      continue;

    for (const n of pulse) content.add(n, mean(n), size(n));
    // A dip towards zero, such as a soft start, is small beside the level that it interrupts.
    const total = content.total(options.countsLevel || Math.abs(mean(peak)) < Math.abs(level) / 2);
    if (!(area > LEAST_SHARE * total)) continue;
    // Means keep a pulse whole in mid-run, mostly do at the start, and do not at the end.
    const isAveraged = options.isFactor && spec.grid.sampling === "average" && !spec.grid.schedule;
    if (!isAveraged || peak > steps - TAIL.from) return at;
    if (peak > REACH) continue;
    const intake = yield* averagedIntake(spec, formula, level, pulse[pulse.length - 1]);
    const given = around(0, peak + TAIL.to).reduce((sum, n) => sum + size(n) * (mean(n) - level), 0);
    if (Math.abs(intake - given) > TOLERATED * total) return at;
  }
  return null;
}
