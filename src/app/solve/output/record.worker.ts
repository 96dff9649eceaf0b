import { solve } from "../../../run/solve.ts";
import { probesCsv, snapshotsCsv } from "../../../studies/result-csv.ts";
import { snapshotsNpy } from "../../../studies/result-npy.ts";
import { withKeptRankings } from "../../ui/kept-rankings.ts";
import { serveTask } from "../../ui/task-worker.ts";
import type { Job } from "../setup.ts";

export interface Recording extends Job {
  fileName: string;
}

/** Solves a spec for its `output` alone, and writes that in the format that the file's name asks for. It reports each iteration's number. */
serveTask<Recording, number, Blob>(async ({ spec, options, fileName }, emit, signal) => {
  const result = await withKeptRankings(() =>
    solve(spec, { ...options, reference: false, signal, onIteration: ({ k }) => emit(k) }),
  );
  const { probes, snapshots } = result;
  if (snapshots && fileName.endsWith(".npy")) return new Blob([snapshotsNpy(result, snapshots)]);
  const text = probes ? probesCsv(probes) : snapshots && snapshotsCsv(result, snapshots);
  if (!text) throw new Error("The run ended before its first fine sweep, so it recorded nothing.");
  return new Blob([text], { type: "text/csv" });
});
