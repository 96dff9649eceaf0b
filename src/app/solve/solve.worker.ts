import { InputError } from "../../errors.ts";
import type { Picture } from "../../run.ts";
import { solve } from "../../solve.ts";
import { messageOf } from "../ui/format.ts";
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
    const result = await solve(spec, {
      ...options,
      signal,
      picture,
      onStart: (start) => emit({ start }),
      onIteration: ({ picture, ...step }) =>
        emit({ step: { ...step, frame: picture ? measure(picture) : null } }),
      onProgress(progress) {
        if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
        reported = performance.now();
        emit({ progress });
      },
    });
    return { result };
  } catch (error) {
    if (!(error instanceof InputError)) return { failure: { message: messageOf(error) } };
    const { message, field, detail, position } = error;
    return { failure: { message, field, detail, position } };
  }
});

function measure(picture: Picture): Frame {
  const [low, high] = extent([picture.values]);
  return { ...picture, low, high, largestError: Math.max(0, extent([picture.errors ?? []])[1]) };
}
