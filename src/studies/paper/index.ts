import type { Engine } from "../../run.ts";
import type { Figure } from "../figure/figure.ts";
import { type Experiment, findExperiment } from "./experiments.ts";
import { CITATION, type Machine, type Plan, type TaskContext } from "./plan.ts";
import { planRuns } from "./run-plan.ts";
import { planLimit, planModes, planTable } from "./theory-plans.ts";
import { type Variation, vary } from "./variation.ts";

export { EXPERIMENTS, findExperiment } from "./experiments.ts";

export interface ExperimentProgress {
  /** The same object each time, as far as it is computed. */
  figure: Figure;
  /** Finished parts, of `total`. A part is one run, or the curves of one panel. */
  done: number;
  total: number;
}

export interface ExperimentOptions extends Machine, Variation {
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
  const { orders, stepsPerWindow, onProgress, ...machine } = options;
  const { figure, tasks } = planOf(vary(findExperiment(id), { orders, stepsPerWindow }));
  const warnings = new Set<string>();
  const engines = new Set<string>();
  let done = 0;
  const context: TaskContext = {
    machine,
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
    if (!machine.signal?.aborted) await task(context);
    if (machine.signal?.aborted) break;
    done++;
    context.changed();
  }
  return { figure, complete: done === tasks.length, warnings: [...warnings] };
}

function planOf(experiment: Experiment): Plan {
  if (experiment.kind === "runs") return planRuns(experiment);
  return { modes: planModes, table: planTable, limit: planLimit }[experiment.kind](experiment);
}

function describe({ backend, precision, adapter }: Engine): string {
  if (backend === "cpu") return "on the CPU in float64";
  return `on WebGPU${adapter?.software ? " (a software adapter)" : ""} in ${precision} precision`;
}
