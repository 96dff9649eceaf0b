/** The errors that parareal cannot remove: the mesh's and the step's, each from a run with it halved. */
import { areStepsOpen } from "../../problem/open-spec.ts";
import type { Spec } from "../../problem/spec.ts";
import { Cancelled, Yielder } from "../../yielder.ts";
import type { Estimate, Result, SolveOptions } from "../result.ts";
import { GridStudy } from "./grid-study.ts";

export interface EstimateOutcome {
  /** Absent if it was cancelled. */
  estimate?: Estimate;
  warnings: string[];
}

/** A finished run's result, with an estimate if the options ask for one. */
export async function withEstimate(result: Result, options: SolveOptions): Promise<Result> {
  const { accuracy, estimate = accuracy !== undefined, signal, onProgress } = options;
  if (!estimate || result.status === "cancelled") return result;
  if (areStepsOpen(result.spec.grid)) {
    const warning =
      "The estimate is for steps that a spec gives. This run's error is in chosen.error, and grid.tolerance sets it.";
    return { ...result, warnings: [...result.warnings, warning] };
  }
  const started = performance.now();
  const k = result.iterations.length - 1;
  const found = await estimateErrors(result.spec, new Yielder(signal), {
    accuracy,
    onProgress: (fraction) => onProgress?.({ phase: "estimate", k, fraction }),
  });
  const spent = performance.now() - started;
  return {
    ...result,
    ...found,
    warnings: [...result.warnings, ...found.warnings],
    timings: { ...result.timings, estimate: spent, total: result.timings.total + spent },
  };
}

/** It never fails: what cannot be estimated is null, and a warning says why. */
export async function estimateErrors(
  spec: Spec,
  yielder: Yielder,
  options: Pick<SolveOptions, "accuracy"> & { onProgress?: (fraction: number) => void } = {},
): Promise<EstimateOutcome> {
  const study = new GridStudy(spec, yielder, options.onProgress);
  try {
    return { estimate: await study.estimate(options.accuracy), warnings: study.warnings };
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    return { warnings: ["The estimate of the errors was cancelled. The result itself is complete."] };
  }
}
