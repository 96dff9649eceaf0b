import { InputError } from "../../errors.ts";
import type { Picture, ProgressEvent } from "../../parareal/events.ts";
import { estimateErrors } from "../../run/estimate/index.ts";
import { solve } from "../../run/solve.ts";
import { Yielder } from "../../yielder.ts";
import { messageOf } from "../ui/format.ts";
import { withKeptRankings } from "../ui/kept-rankings.ts";
import { extent } from "../ui/scale.ts";
import { serveTask } from "../ui/task-worker.ts";
import type { Frame, Outcome, Report } from "./messages.ts";
import type { Job } from "./setup.ts";

const PROGRESS_MILLISECONDS = 100;

export interface Order extends Job {
  picture: { columns: number; rows: number };
}

export interface EstimateOrder {
  estimateOf: Job["spec"];
}

serveTask<Order | EstimateOrder, Report, Outcome>(async (order, emit, signal) => {
  let reported = performance.now();
  const onProgress = (progress: ProgressEvent): void => {
    if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
    reported = performance.now();
    emit({ progress });
  };
  if ("estimateOf" in order) {
    const estimated = await estimateErrors(order.estimateOf, new Yielder(signal), {
      onProgress: (fraction) => onProgress({ phase: "estimate", k: 0, fraction }),
    });
    return { estimated };
  }
  const { spec, options, picture } = order;
  try {
    const result = await withKeptRankings(() =>
      solve(spec, {
        ...options,
        signal,
        picture,
        onStart: (start) => emit({ start }),
        onIteration: ({ picture, ...step }) =>
          emit({ step: { ...step, frames: picture ? framesOf(picture) : [] } }),
        onProgress,
      }),
    );
    return { result };
  } catch (error) {
    if (!(error instanceof InputError)) return { failure: { message: messageOf(error) } };
    const { message, field, detail, position } = error;
    return { failure: { message, field, detail, position } };
  }
});

function framesOf({ species, ...picture }: Picture): Frame[] {
  return Object.entries(species).map(([name, { values, errors }]) => {
    const [low, high] = extent([values]);
    return {
      ...picture,
      name,
      values,
      errors,
      low,
      high,
      largestError: Math.max(0, extent([errors ?? []])[1]),
    };
  });
}
