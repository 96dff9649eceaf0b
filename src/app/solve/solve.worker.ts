import { InputError } from "../../errors.ts";
import type { Picture } from "../../run.ts";
import { solve } from "../../solve.ts";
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

serveTask<Order, Report, Outcome>(async ({ spec, options, picture }, emit, signal) => {
  let reported = performance.now();
  try {
    const result = await withKeptRankings(() =>
      solve(spec, {
        ...options,
        signal,
        picture,
        onStart: (start) => emit({ start }),
        onIteration: ({ picture, ...step }) =>
          emit({ step: { ...step, frames: picture ? framesOf(picture) : [] } }),
        onProgress(progress) {
          if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
          reported = performance.now();
          emit({ progress });
        },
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
