import type { Report } from "../../studies/bench/report.ts";
import { type BenchProgress, runBenchmark } from "../../studies/bench/run.ts";
import { type Effort, SUITES } from "../../studies/bench/suites.ts";
import { withKeptRankings } from "../ui/kept-rankings.ts";
import { serveTask } from "../ui/task-worker.ts";

serveTask<Effort, BenchProgress, Report>((effort, onProgress, signal) =>
  withKeptRankings(() => runBenchmark(SUITES[effort], { signal, onProgress })),
);
