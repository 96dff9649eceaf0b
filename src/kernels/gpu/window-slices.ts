import type { SliceBudget } from "../../devices/gpu/slice-budget.ts";
import type { BufferRange, SlicedWork, SliceReport } from "../../devices/gpu/slices.ts";
import type { Dispatch } from "./kernel.ts";
import type { Launch } from "./launch.ts";

/** Dispatches some launches side by side, in one pass a slice, until every window has finished or failed. */
export class WindowSlices implements SlicedWork {
  readonly doing = "running a fine sweep";
  readonly budget: SliceBudget;
  private launches: Launch[];
  /** For each launch, what the latest slice reads back. */
  private outputs: BufferRange[][] = [];
  private readonly allSteps: number;

  constructor(launches: Launch[]) {
    this.launches = launches;
    this.budget = launches[0].passes.budget;
    this.allSteps = this.stepsLeft;
  }

  /** A device may take the launches in turn, and be no quicker with a small one, so each counts as the largest. */
  itemsLeft(): number {
    return this.launches.length * largest(this.launches.map(({ working }) => working.length || 1));
  }

  encode(encoder: GPUCommandEncoder, beginPass: () => GPUComputePassEncoder, units: number): BufferRange[] {
    const { launches } = this;
    const plans = launches.map(({ passes, stepsLeft }) =>
      passes.planSlice(encoder, units, largest(stepsLeft)),
    );
    const pass = beginPass();
    let bound: Dispatch | undefined;
    for (const { dispatches, turns } of plans) {
      for (let k = 0; k < turns * dispatches.length; k++) {
        const dispatch = dispatches[k % dispatches.length];
        if (dispatch !== bound) {
          pass.setPipeline(dispatch.pipeline);
          pass.setBindGroup(0, dispatch.bindGroup);
        }
        bound = dispatch;
        pass.dispatchWorkgroups(...dispatch.workgroups);
      }
    }
    pass.end();
    this.outputs = launches.map((launch, k) => launch.encodeOutputs(encoder, plans[k].mayFinish));
    return this.outputs.flat();
  }

  read(bytesOf: (range: number) => ArrayBuffer): SliceReport {
    let end = 0;
    const spent = this.outputs.map(({ length }, k) => {
      end += length;
      return this.launches[k].read((range) => bytesOf(end - length + range), length > 1);
    });
    this.launches = this.launches.filter(({ isDone }) => !isDone);
    const units = largest(spent.map(largest));
    const items = (spent.length * largest(spent.map(sum))) / units;
    return { units, items, fraction: 1 - this.stepsLeft / this.allSteps };
  }

  private get stepsLeft(): number {
    return sum(this.launches.map(({ stepsLeft }) => sum(stepsLeft)));
  }
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function largest(values: number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}
