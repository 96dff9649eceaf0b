import type { SliceBudget } from "../../../devices/gpu/slice-budget.ts";
import type { BufferRange, SlicedWork, SliceReport } from "../../../devices/gpu/slices.ts";
import type { Launch } from "./launch.ts";
import { PROGRESS, STAGE } from "./layouts.ts";

/** Encoding this many takes the calling thread a few milliseconds, while the device waits. */
const MOST_PASSES = 1000;
/** A pass too many finds nothing to do and costs little, while one too few costs a round trip. */
const SPARE_PASSES = { share: 0.1, least: 2 };

/** A kernel with its buffers. */
export interface Dispatch {
  pipeline: GPUComputePipeline;
  bindGroup: GPUBindGroup;
  workgroups: [number, number, number];
}

/** What is learnt of a program's speed, from slice to slice and from sweep to sweep. */
export interface Pace {
  budget: SliceBudget;
  passesPerStep: number;
}

/** Sends passes until every window of a launch has finished or failed. A slice that may finish reads the results too. */
export class Passes implements SlicedWork {
  readonly doing = "running a fine sweep";
  readonly budget: SliceBudget;
  /** The places of the windows that failed. */
  readonly failed: number[] = [];
  private readonly launch: Launch;
  private readonly dispatches: Dispatch[];
  private readonly pace: Pace;

  private readonly stepsLeft: number[];
  private readonly allSteps: number;
  private readonly passesDone: number[];
  private hasOutputs = false;
  private isDone = false;

  /** `dispatches` are those of one pass. */
  constructor(launch: Launch, dispatches: Dispatch[], pace: Pace) {
    this.launch = launch;
    this.dispatches = dispatches;
    this.pace = pace;
    this.budget = pace.budget;
    this.stepsLeft = launch.stretches.map(({ before, after }) => after - before);
    this.allSteps = sum(this.stepsLeft);
    this.passesDone = this.stepsLeft.map(() => 0);
  }

  itemsLeft(): number {
    return this.isDone ? 0 : Math.max(this.stepsLeft.filter((steps) => steps > 0).length, 1);
  }

  encode(_: GPUCommandEncoder, beginPass: () => GPUComputePassEncoder, units: number): BufferRange[] {
    const { dispatches, launch, stepsLeft } = this;
    const expected = largest(stepsLeft) * this.pace.passesPerStep;
    const enough = Math.ceil(expected * (1 + SPARE_PASSES.share)) + SPARE_PASSES.least;
    const passes = Math.min(enough, units, MOST_PASSES);
    const pass = beginPass();
    for (let turn = 0; turn < passes; turn++) {
      for (const { pipeline, bindGroup, workgroups } of dispatches) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindGroup);
        pass.dispatchWorkgroups(...workgroups);
      }
    }
    pass.end();
    this.hasOutputs = passes >= expected;
    return this.hasOutputs ? [launch.progress, ...launch.outputs] : [launch.progress];
  }

  read(bytesOf: (range: number) => ArrayBuffer): SliceReport {
    const { stepsLeft, passesDone, failed } = this;
    const words = new Uint32Array(bytesOf(0));
    const rates: number[] = [];
    const spent = stepsLeft.map((left, place) => {
      if (left === 0) return 0;
      const progress = words.subarray(place * PROGRESS.end);
      const [finished, passes] = [progress[PROGRESS.step] - 1, progress[PROGRESS.passes]];
      if (progress[PROGRESS.stage] === STAGE.FAILED) failed.push(place);
      else rates.push(passes / Math.max(finished, 1));
      stepsLeft[place] = progress[PROGRESS.stage] >= STAGE.FINISHED ? 0 : progress[PROGRESS.steps] - finished;
      const before = passesDone[place];
      passesDone[place] = passes;
      return passes - before;
    });
    if (rates.length > 0) this.pace.passesPerStep = largest(rates);

    this.isDone = this.hasOutputs && sum(stepsLeft) === 0;
    if (this.isDone) {
      const passed = [...stepsLeft.keys()].filter((place) => !failed.includes(place));
      this.launch.receive(passed, (output) => bytesOf(output + 1));
    }
    const units = largest(spent);
    return { units, items: sum(spent) / units, fraction: 1 - sum(stepsLeft) / this.allSteps };
  }
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function largest(values: number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}
