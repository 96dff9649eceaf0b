import type { Backend } from "../../run/result.ts";
import { type ExperimentProgress, type ExperimentResult, runExperiment } from "../../studies/paper/index.ts";
import type { Variation } from "../../studies/paper/variation.ts";
import { serveTask } from "../ui/task-worker.ts";

export interface Request extends Variation {
  id: string;
  backend: Backend;
}

/** Each report copies the whole figure, and iterations can come faster than anyone can watch. */
const REPORT_MILLISECONDS = 80;

serveTask<Request, ExperimentProgress, ExperimentResult>(({ id, ...options }, emit, signal) => {
  let reported = -Infinity;
  const onProgress = (progress: ExperimentProgress): void => {
    if (performance.now() < reported + REPORT_MILLISECONDS) return;
    reported = performance.now();
    emit(progress);
  };
  return runExperiment(id, { ...options, signal, onProgress });
});
