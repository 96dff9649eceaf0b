import { solve } from "../../../run/solve.ts";
import { probesCsv, snapshotsCsv } from "../../../studies/result-csv.ts";
import { snapshotsNpy } from "../../../studies/result-npy.ts";
import { withKeptRankings } from "../../ui/kept-rankings.ts";
import { serveTask } from "../../ui/task-worker.ts";
import type { Job } from "../setup.ts";
import { type Stage, toBlob } from "./blob.ts";

export interface Recording extends Job {
  fileName: string;
}

/** Solves a spec for its `output` alone, and writes that in the format that the file's name asks for. */
serveTask<Recording, Stage, Blob>(async ({ spec, options, fileName }, emit, signal) => {
  const announce = (k: number): void => emit({ label: `Running again: iteration ${k}` });
  announce(1);
  const result = await withKeptRankings(() =>
    solve(spec, { ...options, reference: false, signal, onIteration: ({ k }) => announce(k + 1) }),
  );
  const { probes, snapshots } = result;
  const formatSnapshots = fileName.endsWith(".npy") ? snapshotsNpy : snapshotsCsv;
  const chunks = probes ? probesCsv(probes) : snapshots && formatSnapshots(result, snapshots);
  if (!chunks) throw new Error("The run ended before its first fine sweep, so it recorded nothing.");
  return toBlob(fileName, chunks, signal, emit);
});
