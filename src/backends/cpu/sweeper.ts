import { BdfStepper } from "../../numerics/bdf-stepper.ts";
import type { FineSweeper, Plan } from "../../parareal/sweeper.ts";

/** The fine sweep in float64, on at most `threads` threads. */
export function createCpuSweeper({ model, windows, layout }: Plan, _threads?: number): FineSweeper {
  const stepper = new BdfStepper(model.system, windows.order, model.timeStep);
  const size = windows.order * model.system.nodes;
  return {
    engine: { backend: "cpu", precision: "double", adapter: null, kernel: "Thomas", fallback: null },
    async sweep({ first, end, levels, frames, pacer, onProgress }) {
      const failed: number[] = [];
      for (let n = first; n < end; n++) {
        const own = levels.subarray((n - first) * size, (n - first + 1) * size);
        stepper.load(own);
        for (let step = windows.startingSteps(n) + 1; step <= windows.length(n); step++) {
          if (stepper.step((windows.edge(n) + step) * model.timeStep)) {
            failed.push(n);
            break;
          }
          if (frames) layout?.record(frames, n, step, stepper.state);
          if (pacer.due()) await pacer.pause().then(() => onProgress?.((n - first) / (end - first)));
        }
        stepper.store(own);
      }
      return { failed, transfer: 0, setup: 0 };
    },
    dispose() {},
  };
}
