import type { Result } from "../run.ts";
import { endStateCsv, historyCsv, probesCsv, snapshotsCsv } from "../studies/result-csv.ts";
import { toJson } from "./terminal.ts";

/** What `run --out` writes, by file name. */
export function filesOf(result: Result): Record<string, string> {
  const { iterations, snapshots, probes } = result;
  return {
    "result.json": `${toJson(result)}\n`,
    "solution.csv": endStateCsv(result),
    "history.csv": historyCsv(iterations),
    ...(snapshots?.length ? { "snapshots.csv": snapshotsCsv(result, snapshots) } : {}),
    ...(probes?.points.length ? { "probes.csv": probesCsv(probes) } : {}),
  };
}
