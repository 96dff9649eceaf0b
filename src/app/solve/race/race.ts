import { windowsOf } from "../../../problem/schedule.ts";
import { count, formatDuration, formatNumber } from "../../ui/format.ts";
import type { Run } from "../runs.ts";
import { sweepsPerIteration } from "../setup.ts";

/** One iteration's work, in milliseconds: its fine sweeps, then its coarse one. */
export interface Lap {
  fine: number;
  coarse: number;
  /** The windows before this one were exact, and did no work. */
  firstWindow: number;
}

/** Parareal against sequential stepping, from a run's measured times. Set-up counts for neither. */
export interface Race {
  windows: number;
  sequential: number;
  /** As it ran here. */
  measured: Lap[];
  /** With a processor for each window, each as fast as the one that stepped in sequence: an estimate. */
  ideal: Lap[];
}

/** Null unless the run also stepped in sequence. */
export function raceOf({ job: { options }, spec, steps }: Run): Race | null {
  if (!options.reference) return null;
  const sequential = steps[0].timings.reference;
  const measured = steps.map(({ timings }, k): Lap => {
    const before = steps[k - 1];
    const { fine = 0, transfer = 0, coarse = 0 } = before?.timings ?? {};
    return {
      fine: timings.fine + timings.transfer - fine - transfer,
      coarse: timings.coarse - coarse,
      firstWindow: before?.exactWindows ?? 0,
    };
  });
  const oneWindow = sequential * Math.min(1, spec.parareal.stepsPerWindow / spec.grid.steps);
  const ideal = measured.map((lap) => ({
    ...lap,
    fine: Math.min(lap.fine, sweepsPerIteration(spec) * oneWindow),
  }));
  return { windows: windowsOf(spec), sequential, measured, ideal };
}

export function duration(laps: Lap[]): number {
  return laps.reduce((sum, { fine, coarse }) => sum + fine + coarse, 0);
}

/** Stepping in sequence goes first, on cold code. In a shorter race, that alone could make parareal win. */
const SHORTEST_FAIR_MILLISECONDS = 1000;

export type Verdict = "parareal wins" | "parareal loses" | "too short to judge";

export function verdictOf({ sequential, measured }: Race): Verdict {
  if (duration(measured) > sequential) return "parareal loses";
  return sequential < SHORTEST_FAIR_MILLISECONDS ? "too short to judge" : "parareal wins";
}

/** A browser's clock may be too coarse to see a very short run. */
function comparison(sequential: number, parareal: number): string {
  if (!(sequential > 0 && parareal > 0)) return "too quick to time";
  const ratio = formatNumber(Math.max(sequential / parareal, parareal / sequential), 2);
  return ratio === "1" ? "level" : `${ratio}× as ${sequential > parareal ? "fast" : "slow"}`;
}

/** A line for each of the three runners. Only a run that reached the answer is compared. */
export function raceLabels({ windows, sequential, measured, ideal }: Race, hasFinished: boolean): string[] {
  const result = (laps: Lap[]): string =>
    formatDuration(duration(laps)) +
    (hasFinished ? `, ${comparison(sequential, duration(laps))}` : " so far");
  return [
    `In sequence: ${formatDuration(sequential)}`,
    `Parareal here: ${result(measured)}`,
    `With ${count(windows, "processor")} (est.): ${result(ideal)}`,
  ];
}
