import { BdfStepper, isIllPosed } from "../stepping/bdf-stepper.ts";
import type { Engine } from "../stepping/engine.ts";
import {
  type Job,
  type Propagator,
  type Sweep,
  type SweepOutcome,
  timeAfter,
  type Workload,
} from "../stepping/propagator.ts";

/**
 * Steps any discretisation, a job at a time on the calling thread, with no generated code. It is
 * the yardstick for the tuned sweepers, and takes the problems and the jobs that they cannot.
 */
export class PlainSweeper implements Propagator {
  readonly engine: Engine = {
    backend: "cpu",
    precision: "double",
    adapter: null,
    kernel: "plain stepping",
    fallback: null,
  };
  private readonly workload: Workload;
  private latest: { job: Job; stepper: BdfStepper } | null = null;

  constructor(workload: Workload) {
    this.workload = workload;
  }

  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { first, end, levels } = sweep;
    const length = levels.length / (end - first);
    const failed: number[] = [];
    for (let n = first; n < end; n++) {
      const jobLevels = levels.subarray((n - first) * length, (n - first + 1) * length);
      if (!(await this.advance(sweep, n, jobLevels))) failed.push(n);
    }
    return { failed, transfer: 0, setup: 0 };
  }

  dispose(): void {}

  /** Returns whether every step of job n passed. */
  private async advance(
    { first, end, recorded = [], yielder, onProgress }: Sweep,
    n: number,
    levels: Float64Array,
  ): Promise<boolean> {
    const job = this.workload.jobs[n];
    const space = this.workload.spaces[job.parameterSet];
    const stepper = this.stepperFor(job);
    stepper.load(levels);
    for (let step = job.from + 1; step <= job.to; step++) {
      const time = timeAfter(job, step);
      if ((await yielder.perform(stepper.stepInParts(time))) || isIllPosed(space, stepper.state, time))
        return false;
      for (const { recording, values } of recorded) recording.record(values, step, stepper.state);
      if (!yielder.due()) continue;
      await yielder.pause();
      onProgress?.((n - first + (step - job.from) / (job.to - job.from)) / (end - first));
    }
    stepper.store(levels);
    return true;
  }

  /** Consecutive jobs with the same step and parameters share a stepper, and so its factored matrix. */
  private stepperFor(job: Job): BdfStepper {
    const { spaces, order } = this.workload;
    if (this.latest?.job.timeStep !== job.timeStep || this.latest.job.parameterSet !== job.parameterSet)
      this.latest = { job, stepper: new BdfStepper(spaces[job.parameterSet], order, job.timeStep) };
    return this.latest.stepper;
  }
}
