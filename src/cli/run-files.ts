import type { Result } from "../run/result.ts";
import { endStateCsv, historyCsv, probesCsv, snapshotsCsv } from "../studies/result-csv.ts";
import { endStateNpy, snapshotsNpy } from "../studies/result-npy.ts";
import { toJson } from "./terminal.ts";

/** What `run --out` writes, by file name. */
export function filesOf(result: Result): Record<string, string | Uint8Array> {
  const { y, iterations, snapshots, probes } = result;
  return {
    "result.json": `${toJson(result)}\n`,
    "solution.csv": endStateCsv(result),
    ...(y && iterations.length > 0 ? { "solution.npy": endStateNpy(result) } : {}),
    "history.csv": historyCsv(iterations),
    ...(snapshots?.length ? { "snapshots.csv": snapshotsCsv(result, snapshots) } : {}),
    ...(y && snapshots?.length ? { "snapshots.npy": snapshotsNpy(result, snapshots) } : {}),
    ...(probes?.points.length ? { "probes.csv": probesCsv(probes) } : {}),
  };
}
