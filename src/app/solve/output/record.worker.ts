import { solve } from "../../../solve.ts";
import { probesCsv, snapshotsCsv } from "../../../studies/result-csv.ts";
import { withKeptRankings } from "../../ui/kept-rankings.ts";
import { serveTask } from "../../ui/task-worker.ts";
import type { Job } from "../setup.ts";

/** Solves a spec for its `output` alone, and writes that as CSV. It reports each iteration's number. */
serveTask<Job, number, Blob>(async ({ spec, options }, emit, signal) => {
  const result = await withKeptRankings(() =>
    solve(spec, { ...options, reference: false, signal, onIteration: ({ k }) => emit(k) }),
  );
  const { probes, snapshots } = result;
  const text = probes ? probesCsv(probes) : snapshots && snapshotsCsv(result, snapshots);
  if (!text) throw new Error("The run ended before its first fine sweep, so it recorded nothing.");
  return new Blob([text], { type: "text/csv" });
});
