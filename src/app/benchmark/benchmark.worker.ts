import type { Report } from "../../studies/bench/report.ts";
import { type BenchProgress, runBenchmark } from "../../studies/bench/run.ts";
import { type Effort, SUITES } from "../../studies/bench/suites.ts";
import { serveTask } from "../ui/task-worker.ts";

serveTask<Effort, BenchProgress, Report>((effort, onProgress, signal) =>
  runBenchmark(SUITES[effort], { signal, onProgress }),
);
