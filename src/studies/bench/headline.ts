import { grouped } from "../../problem/limits.ts";
import { ceilingOf, fastestEntry } from "./findings.ts";
import type { Entry, Report } from "./report.ts";
import { backendName, rounded } from "./words.ts";

/** What a report leads with: parareal's best on the fixed workload. */
export interface Headline {
  /** Millions of the workload's nodes and steps in a second of the whole run. */
  score: number;
  speedUp: number;
  ceiling: number | null;
  entry: Entry;
}

export interface HeadlineFigure {
  name: string;
  value: string;
  meaning: string;
}

/** Null for a report of version 1, one that was cancelled early, and one whose results were wrong. */
export function headlineOf({ scored: race }: Report): Headline | null {
  const [entry, sequential] = race ? [fastestEntry(race, "parareal"), fastestEntry(race, "sequential")] : [];
  if (!race || !entry || !sequential) return null;
  return {
    score: ((race.elements + 1) * race.steps) / (1e3 * entry.time.median),
    speedUp: sequential.time.median / entry.time.median,
    ceiling: ceilingOf(race, entry),
    entry,
  };
}

/** In the order in which they are shown. */
export function headlineFigures(report: Report): HeadlineFigure[] {
  const headline = headlineOf(report);
  if (!headline || !report.scored) return [];
  const { score, speedUp, ceiling, entry } = headline;
  const place = backendName(report.machine, entry.backend);
  return [
    {
      name: "Score",
      value: rounded(score),
      meaning: `million node-steps a second: the whole driven rod in ${rounded(entry.time.median / 1e3)} s on the ${place}`,
    },
    { name: "Speed-up", value: rounded(speedUp, 2), meaning: "over the fastest sequential stepping" },
    {
      name: "Ceiling",
      value: ceiling === null ? "unknown" : rounded(ceiling, 2),
      meaning: `the speed-up if ${entry.backend === "cpu" ? "the worker threads" : `the ${place}`} took no time`,
    },
    {
      name: "Iterations",
      value: String(entry.iterations ?? 1),
      meaning: `for ${grouped(report.scored.windows)} windows`,
    },
  ];
}

/** Why a report has no headline. */
export function missingScore({ version, scored }: Report): string {
  if (version === 1) return "There is no score: this report is from a version that measured none.";
  return scored
    ? "There is no score: too few results were right."
    : "There is no score: its run did not finish.";
}
