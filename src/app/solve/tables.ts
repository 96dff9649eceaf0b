import { toCsv } from "../../studies/csv.ts";
import { count, formatNumber } from "../ui/format.ts";
import type { Frame } from "./messages.ts";
import { isUnconfirmed, type Run } from "./runs.ts";

/** A CSV file that a run offers. */
export interface Table {
  fileName: string;
  /** What it holds, in words. */
  contents: string;
  text(): string;
}

export const TABLES = {
  Solution: solutionTable,
  "End state": endStateTable,
  History: historyTable,
} satisfies Record<string, (run: Run) => Table | null>;

/** A file outlives the page's words about it, so its name carries each reservation too. */
function fileName(stem: string, { status }: Run, ...reservations: string[]): string {
  return `${["parareal", stem, ...reservations, ...(status === "converged" ? [] : ["unconverged"])].join("-")}.csv`;
}

function unconvergedNote({ status, steps }: Run): string {
  return status === "converged" ? "" : ` It is iteration ${steps.length - 1}, which has not converged.`;
}

function solutionTable(run: Run): Table | null {
  const step = run.steps.at(-1);
  if (!step?.frames[0] || !run.result) return null;
  const { frames, increment } = step;
  const [frame] = frames;
  const rows = distinctRows(frame);
  const [nodes, times] = [run.result.x.length, run.job.spec.grid.steps + 1];
  const isThinned = frame.x.length < nodes || rows.length < times;
  const share = (kept: number, all: number, noun: string): string =>
    `${kept < all ? `${kept.toLocaleString("en")} of` : "all"} ${count(all, noun)}`;
  const extent = `${share(frame.x.length, nodes, "node")} at ${share(rows.length, times, "time")}`;
  const lag = isUnconfirmed(run)
    ? ` It comes before the last correction, of ${formatNumber(increment ?? 0, 2)}.`
    : "";
  return {
    fileName: fileName("solution", run, ...(isThinned ? ["thinned"] : [])),
    contents: `${isThinned ? "thinned as in the picture, to " : ""}${extent}.${lag}${unconvergedNote(run)}`,
    text: () =>
      toCsv(
        ["t", "x", ...frames.map(({ name }) => name)],
        rows.flatMap((row) =>
          Array.from(frame.x, (x, i) => [
            frame.times[row],
            x,
            ...frames.map(({ values }) => values[row * frame.x.length + i]),
          ]),
        ),
      ),
  };
}

/** Each time once: at a window's edge, the start of the later window. */
function distinctRows({ times }: Frame): number[] {
  return [...times.keys()].filter((row) => times[row] !== times[row + 1]);
}

function endStateTable(run: Run): Table | null {
  const { result } = run;
  if (!result) return null;
  return {
    fileName: fileName("end-state", run),
    contents: `all ${count(result.x.length, "node")} at the end time.${unconvergedNote(run)}`,
    text: () =>
      toCsv(
        ["x", ...Object.keys(result.species)],
        result.x.map((x, i) => [x, ...Object.values(result.species).map((values) => values[i])]),
      ),
  };
}

function historyTable({ steps }: Run): Table | null {
  if (steps.length === 0) return null;
  return {
    fileName: "parareal-history.csv",
    contents: "each iteration’s increment and error.",
    text: () =>
      toCsv(
        ["k", "increment", "error"],
        steps.map(({ k, increment, error }) => [k, increment, error]),
      ),
  };
}
