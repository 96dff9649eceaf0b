import type { Engine } from "../../stepping/engine.ts";
import type { Figure } from "../figure/figure.ts";
import { type Experiment, findExperiment } from "./experiments.ts";
import { CITATION, type ComputeOptions, type FigureJob, type TaskContext } from "./figure-job.ts";
import { runsJob } from "./run-figures.ts";
import { limitJob, modesJob, tableJob } from "./theory-figures.ts";
import { type Variation, vary } from "./variation.ts";

export { EXPERIMENTS, findExperiment } from "./experiments.ts";

export interface ExperimentProgress {
  /** The same object each time, as far as it is computed. */
  figure: Figure;
  /** Finished parts, of `total`. A part is one run, or the curves of one panel. */
  done: number;
  total: number;
}

export interface ExperimentOptions extends ComputeOptions, Variation {
  /** Called first with the empty figure, then whenever it has grown. */
  onProgress?: (progress: ExperimentProgress) => void;
}

export interface ExperimentResult {
  figure: Figure;
  /** False if the signal ended it early. */
  complete: boolean;
  warnings: string[];
}

/** Computes one of the paper's experiments, at its full size. */
export async function runExperiment(id: string, options: ExperimentOptions = {}): Promise<ExperimentResult> {
  const { orders, stepsPerWindow, onProgress, ...compute } = options;
  const { figure, tasks } = jobOf(vary(findExperiment(id), { orders, stepsPerWindow }));
  const warnings = new Set<string>();
  const engines = new Set<string>();
  let done = 0;
  const context: TaskContext = {
    compute,
    changed: () => onProgress?.({ figure, done, total: tasks.length }),
    warn: (warning) => warnings.add(warning),
    started: (engine) => {
      engines.add(describe(engine));
      figure.source = `${CITATION} Computed by parareal-webgpu ${[...engines].join(" and ")}.`;
    },
  };

  context.changed();
  for (const task of tasks) {
    // A turn of the event loop, in which an abort can arrive.
    await new Promise((resolve) => setTimeout(resolve));
    if (!compute.signal?.aborted) await task(context);
    if (compute.signal?.aborted) break;
    done++;
    context.changed();
  }
  return { figure, complete: done === tasks.length, warnings: [...warnings] };
}

function jobOf(experiment: Experiment): FigureJob {
  if (experiment.kind === "runs") return runsJob(experiment);
  return { modes: modesJob, table: tableJob, limit: limitJob }[experiment.kind](experiment);
}

function describe({ backend, precision, adapter }: Engine): string {
  if (backend === "cpu") return "on the CPU in float64";
  return `on WebGPU${adapter?.software ? " (a software adapter)" : ""} in ${precision} precision`;
}
