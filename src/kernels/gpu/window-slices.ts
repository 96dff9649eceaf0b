import type { SliceBudget } from "../../devices/gpu/slice-budget.ts";
import type { BufferRange, SlicedWork, SliceReport } from "../../devices/gpu/slices.ts";
import { BackendError } from "../../errors.ts";
import type { BudgetUnit } from "./kernels/description.ts";
import { REPORT, REPORT_CUT_SHORT, REPORT_FAILED, REPORT_FAILED_AT_ONCE } from "./layouts.ts";

/** A driver ended a kernel's loops before they were done. */
export class CutShortError extends BackendError {}

/** A kernel whose inputs are on the device. A place is a window's index within the launch. */
export interface Launch {
  pipeline: GPUComputePipeline;
  workgroups: number;
  lanes: number;
  unit: BudgetUnit;
  budget: SliceBudget;
  /** By place. */
  steps: Uint32Array;
  /** Where the kernel keeps its place between dispatches. */
  saved: GPUBuffer;
  reports: BufferRange;
  /** Records what makes the states ready. It joins the first slice, since a second submission may block the host. */
  encodeInputs(encoder: GPUCommandEncoder): void;
  /** Records what makes the results ready to read, and returns where they are. */
  encodeOutputs(encoder: GPUCommandEncoder): BufferRange[];
  bind(): GPUBindGroup;
  /** Tells the kernel how many units each of the next dispatches may use. */
  setBudget(units: number): void;
  /** Takes the outputs, each by its index, and the places that failed. */
  receive(bytesOf: (output: number) => ArrayBuffer, failed: Set<number>): void;
}

/**
 * Dispatches a kernel until every window has finished or failed. The kernel stops when its budget is
 * spent, saves its place and reports its steps. A slice that might finish reads the outputs back too.
 */
export class WindowSlices implements SlicedWork {
  readonly doing = "running a fine sweep";
  readonly budget: SliceBudget;
  /** Whether any window has got past a step. */
  hasSettledStep = false;
  private readonly launch: Launch;
  private readonly mostIterations: number;
  private bindGroup: GPUBindGroup | undefined;
  private readonly stepsLeft: Uint32Array;
  private readonly failed = new Set<number>();
  private readonly allSteps: number;
  private left: { windows: number; steps: number; mostSteps: number };
  private hasOutputs = false;
  private isDone = false;

  /** `mostIterations` bounds the loops of a thread in one dispatch. */
  constructor(launch: Launch, mostIterations: number) {
    this.mostIterations = mostIterations;
    this.launch = launch;
    this.budget = launch.budget;
    this.stepsLeft = launch.steps.slice();
    this.left = summarise(this.stepsLeft);
    this.allSteps = this.left.steps;
  }

  itemsLeft(): number {
    return this.isDone ? 0 : Math.max(this.left.windows, 1);
  }

  encode(encoder: GPUCommandEncoder, beginPass: () => GPUComputePassEncoder, units: number): BufferRange[] {
    const { launch } = this;
    const { reports } = launch;
    const { unitsPerPass, grain, iterationsPerPass, passesPerStep } = launch.unit;
    // A driver's limit on loops may call for several dispatches.
    const mostUnits = Math.min(units, (this.mostIterations * unitsPerPass) / iterationsPerPass);
    const unitsEach = grain * Math.max(Math.floor(mostUnits / grain), 1);
    const unitsToFinish = (passesPerStep * this.left.mostSteps + 1) * unitsPerPass;
    const dispatches = Math.min(
      Math.max(Math.floor(units / unitsEach), 1),
      Math.ceil(unitsToFinish / unitsEach),
    );

    if (!this.bindGroup) {
      encoder.clearBuffer(launch.saved);
      launch.encodeInputs(encoder);
      this.bindGroup = launch.bind();
    }
    launch.setBudget(unitsEach);
    encoder.clearBuffer(reports.buffer);
    const pass = beginPass();
    pass.setPipeline(launch.pipeline);
    pass.setBindGroup(0, this.bindGroup);
    for (let turn = 0; turn < dispatches; turn++) pass.dispatchWorkgroups(launch.workgroups);
    pass.end();
    this.hasOutputs = dispatches * unitsEach >= this.left.mostSteps * unitsPerPass;
    return this.hasOutputs ? [reports, ...launch.encodeOutputs(encoder)] : [reports];
  }

  read(bytesOf: (range: number) => ArrayBuffer): SliceReport {
    const { launch, stepsLeft, failed } = this;
    const { steps, lanes } = launch;
    const reports = new Uint32Array(bytesOf(0));
    let mostSpent = 0;
    let allSpent = 0;
    for (let place = 0; place < steps.length; place++) {
      if (stepsLeft[place] === 0) continue;
      const lane = place % lanes;
      const at = REPORT.end * (place - lane) + lane;
      const finished = reports[at + REPORT.stepsFinished * lanes];
      const spent = reports[at + REPORT.budgetSpent * lanes];
      if (finished === REPORT_CUT_SHORT || spent === 0)
        throw new CutShortError("The GPU driver cut a kernel short");
      const hasFailed = finished === REPORT_FAILED || finished === REPORT_FAILED_AT_ONCE;
      if (hasFailed) failed.add(place);
      this.hasSettledStep ||= finished > 0 && finished !== REPORT_FAILED_AT_ONCE;
      stepsLeft[place] = hasFailed ? 0 : steps[place] - finished;
      mostSpent = Math.max(mostSpent, spent);
      allSpent += spent;
    }
    this.left = summarise(stepsLeft);
    this.isDone = this.hasOutputs && this.left.windows === 0;
    if (this.isDone) launch.receive((output) => bytesOf(output + 1), failed);
    return {
      units: mostSpent,
      items: allSpent / mostSpent,
      fraction: 1 - this.left.steps / (this.allSteps || 1),
    };
  }
}

function summarise(stepsLeft: Uint32Array): { windows: number; steps: number; mostSteps: number } {
  const left = { windows: 0, steps: 0, mostSteps: 0 };
  for (let place = 0; place < stepsLeft.length; place++) {
    left.windows += Number(stepsLeft[place] > 0);
    left.steps += stepsLeft[place];
    left.mostSteps = Math.max(left.mostSteps, stepsLeft[place]);
  }
  return left;
}
