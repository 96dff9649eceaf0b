import { listedNodes } from "../../../problem/plane.ts";
import type { Spec } from "../../../problem/spec.ts";
import { speciesNames } from "../../../problem/species.ts";
import { choseSequence } from "../../../run/result.ts";
import type { Chunks } from "../../../studies/chunks.ts";
import {
  endStateCsv,
  historyCsv,
  type Profiles,
  probesCsv,
  snapshotsCsv,
} from "../../../studies/result-csv.ts";
import { endStateNpy, snapshotsNpy } from "../../../studies/result-npy.ts";
import { count, formatNumber } from "../../ui/format.ts";
import type { Frame } from "../messages.ts";
import { isUnconfirmed, type Run } from "../runs.ts";
import type { Cursor } from "../setup.ts";
import { placeOf, timeOf } from "./cursor.ts";

/** Some 200 MB of text. */
const MOST_FULL_VALUES = 2 ** 22;

/** A file's contents, or the `output` that a second run must record for it. */
export type Source = (() => Chunks) | NonNullable<Spec["output"]>;

/** A CSV file that a run offers. */
export interface CsvFile {
  fileName: string;
  /** What it holds, in words. */
  contents: string;
  /** Null if it is too large. */
  source: Source | null;
  /** Of the same fields in NumPy's format, which is offered on a plane. */
  array?: Source;
}

export const CSV_FILES: Record<string, (run: Run, cursor: Cursor) => CsvFile | null> = {
  Probes: probesFile,
  Snapshots: snapshotsFile,
  "End state": endStateFile,
  Solution: pictureFile,
  "Full solution": fullSolutionFile,
  History: historyFile,
};

/** A file outlives the page's words about it, so its name carries each reservation too. */
function describeFile(stem: string, { status, steps }: Run, contents: string): Omit<CsvFile, "source"> {
  if (status === "converged") return { fileName: `parareal-${stem}.csv`, contents };
  return {
    fileName: `parareal-${stem}-unconverged.csv`,
    contents: `${contents} It is iteration ${steps.length - 1}, which has not converged.`,
  };
}

/** A cancelled run would not end at the same iteration a second time. */
const canRepeat = ({ result }: Run): boolean => result !== null && result.status !== "cancelled";

const stepCount = ({ spec, result }: Run): number => result?.chosen?.steps ?? spec.grid.steps;

function probesFile(run: Run, cursor: Cursor): CsvFile | null {
  const { spec } = run;
  const every = spec.output?.every ?? 1;
  const when = every === 1 ? "at every step" : `every ${count(every, "step")}`;
  const listed = run.result?.probes;
  if (listed) {
    const contents = `${count(listed.points.length, "listed place")}, ${when}.`;
    return { ...describeFile("probes", run, contents), source: () => probesCsv(listed) };
  }
  if (!canRepeat(run)) return null;
  const probes = [placeOf(cursor, spec)] as number[];
  return { ...describeFile("probes", run, `The curve at the probe, ${when}.`), source: { probes, every } };
}

function snapshotsFile(run: Run, cursor: Cursor): CsvFile | null {
  const { result, spec } = run;
  if (!result) return null;
  const nodes = `All ${count(listedNodes(spec), "node")}`;
  const listed = result.snapshots;
  if (listed) {
    const contents = `${nodes} at ${count(listed.length, "listed time")}.`;
    return {
      ...describeFile("snapshots", run, contents),
      source: () => snapshotsCsv(result, listed),
      array: () => snapshotsNpy(result, listed),
    };
  }
  if (!canRepeat(run)) return null;
  const times = [timeOf(cursor, spec)];
  return {
    ...describeFile("snapshots", run, `${nodes} at the probe’s time.`),
    source: { times },
    array: { times },
  };
}

function endStateFile(run: Run): CsvFile | null {
  const { result, spec } = run;
  if (!result) return null;
  const contents = `All ${count(listedNodes(spec), "node")} at the end time.`;
  return {
    ...describeFile("end-state", run, contents),
    source: () => endStateCsv(result),
    array: () => endStateNpy(result),
  };
}

function pictureFile(run: Run): CsvFile | null {
  const step = run.steps.at(-1);
  if (!step?.frames[0] || !run.result) return null;
  const { frames, increment } = step;
  const [frame] = frames;
  const rows = distinctRows(frame);
  const kept = frame.values.length / frame.times.length;
  const [nodes, times] = [listedNodes(run.spec), stepCount(run) + 1];
  const isThinned = kept < nodes || rows.length < times;
  const share = (some: number, all: number, noun: string): string =>
    `${some < all ? `${some.toLocaleString("en")} of` : "all"} ${count(all, noun)}`;
  // The picture of adaptive steps is interpolated between them.
  const when = run.spec.grid.steps
    ? share(rows.length, times, "time")
    : count(rows.length, "evenly spaced time");
  const extent = `${share(kept, nodes, "node")} at ${when}`;
  const lag = isUnconfirmed(run)
    ? ` It comes before the last correction, of ${formatNumber(increment ?? 0, 2)}.`
    : "";
  const contents = `The picture${isThinned ? ", thinned to" : ":"} ${extent}.${lag}`;
  const profilesAt = (row: number): Profiles => ({
    t: frame.times[row],
    species: Object.fromEntries(
      frames.map(({ name, values }) => [name, values.subarray(row * kept, (row + 1) * kept)]),
    ),
  });
  const source = (): Chunks => snapshotsCsv(frame, rows.map(profilesAt));
  return { ...describeFile(isThinned ? "solution-thinned" : "solution", run, contents), source };
}

/** Each time once: at a window's edge, the start of the later window. */
function distinctRows({ times }: Frame): number[] {
  return [...times.keys()].filter((row) => times[row] !== times[row + 1]);
}

function fullSolutionFile(run: Run): CsvFile | null {
  if (!canRepeat(run)) return null;
  const { spec } = run;
  const steps = stepCount(run);
  const values = listedNodes(spec) * (steps + 1) * speciesNames(spec.problem).length;
  if (values > MOST_FULL_VALUES) {
    const size = `${count(values, "value")}, past the limit of ${MOST_FULL_VALUES.toLocaleString("en")}`;
    return { fileName: "", contents: `It has ${size}. List the times that you need.`, source: null };
  }
  const hasEqualSteps = spec.grid.steps !== undefined && !spec.grid.schedule;
  const times = Array.from({ length: steps + 1 }, (_, step) => (spec.problem.endTime * step) / steps);
  const when = hasEqualSteps ? "every step" : count(times.length, "evenly spaced time");
  const contents = `Every node at ${when}: ${count(values, "value")}.`;
  return { ...describeFile("full-solution", run, contents), source: { times }, array: { times } };
}

function historyFile({ steps, result }: Run): CsvFile | null {
  if (steps.length === 0 || choseSequence(result)) return null;
  return {
    fileName: "parareal-history.csv",
    contents: "Each iteration’s increment and error.",
    source: () => historyCsv(steps),
  };
}
