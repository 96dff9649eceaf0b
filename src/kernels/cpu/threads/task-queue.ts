import type { Job, Sweep, Workload } from "../../../stepping/propagator.ts";
import type { Programs } from "../programs.ts";
import type { Sampling } from "./sampling.ts";
import type { Program, Task, TaskResult } from "./task.ts";

/** A task this long hides its messages, and still lets a cancellation through promptly. */
const TASK_MILLISECONDS = 15;
/** Browsers round the clock, so a shorter time means nothing. */
const CLOCK_MILLISECONDS = 0.1;
/** In arithmetic operations: what is safe before anything has been timed. */
const FIRST_TASK_COST = 2 ** 19;

/** How many steps, over all its windows, make a task. It follows the speed measured so far. */
export class TaskSize {
  steps: number;

  constructor(stepCost: number) {
    this.steps = Math.ceil(FIRST_TASK_COST / stepCost);
  }

  observe({ steps, milliseconds }: TaskResult): void {
    const fitting = (steps * TASK_MILLISECONDS) / Math.max(milliseconds, CLOCK_MILLISECONDS);
    this.steps = Math.ceil(Math.min(2 * this.steps, fitting));
  }
}

export function stepsOf({ jobs }: Workload, { first, end }: Sweep): number {
  return jobs.slice(first, end).reduce((sum, { from, to }) => sum + to - from, 0);
}

/** The jobs from `first` up to `end`, which are `isLike` each other and have all taken `step` steps. */
interface Batch {
  first: number;
  end: number;
  step: number;
}

export interface Assignment {
  batch: Batch;
  task: Task & { program: Program };
  /** Where the task's samples belong, in their order. */
  targets: Float64Array[];
}

interface Output {
  sampling: Sampling;
  /** One for each window. */
  targets: Float64Array[];
}

/**
 * Cuts a sweep into tasks and gathers their results. Short windows go many to a task. Long ones take
 * turns, a task at a time, so that threads finish together.
 */
export class TaskQueue {
  readonly failed = new Set<number>();
  private readonly workload: Workload;
  private readonly sweep: Sweep;
  private readonly programs: Programs;
  private readonly size: TaskSize;
  private readonly threads: number;
  private readonly lanes: number;
  private readonly unfinished: Batch[] = [];
  private unstarted: number;
  private stepsDone = 0;

  constructor(workload: Workload, sweep: Sweep, programs: Programs, size: TaskSize, threads: number) {
    this.workload = workload;
    this.sweep = sweep;
    this.programs = programs;
    this.size = size;
    this.threads = threads;
    // Lanes save less than an idle thread would cost.
    this.lanes = sweep.end - sweep.first >= programs.lanes * threads ? programs.lanes : 1;
    this.unstarted = sweep.first;
  }

  get fraction(): number {
    return this.stepsDone / stepsOf(this.workload, this.sweep);
  }

  get isEmpty(): boolean {
    return this.unstarted === this.sweep.end && this.unfinished.length === 0;
  }

  /** The queue must not be empty. */
  take(): Assignment {
    const batch = this.unstarted < this.sweep.end ? this.startBatch() : (this.unfinished.shift() as Batch);
    const { first, end, step: from } = batch;
    const jobs = this.workload.jobs.slice(first, end);
    const to = Math.min(jobs[0].to - jobs[0].from, from + Math.ceil(this.size.steps / jobs.length));
    const outputs = this.recordedRows(
      jobs.map((job) => job.from),
      from,
      to,
    );
    const task = {
      program: this.programs.program(jobs[0].parameterSet, this.lanes) as Program,
      jobs,
      stepTables: this.programs.stepTables(jobs[0]),
      from,
      to,
      states: this.statesOf(batch),
      samplings: outputs.map(({ sampling }) => sampling),
    };
    return { batch, task, targets: outputs.flatMap(({ targets }) => targets) };
  }

  finish({ batch, task, targets }: Assignment, result: TaskResult): void {
    const { first, end } = batch;
    if (result.states !== task.states) task.states.set(result.states);
    let at = 0;
    for (const target of targets) {
      target.set(result.samples.subarray(at, at + target.length));
      at += target.length;
    }
    for (const index of result.failed) this.failed.add(first + index);
    if (task.to < task.jobs[0].to - task.jobs[0].from && result.failed.length < end - first)
      this.unfinished.push({ first, end, step: task.to });
    this.stepsDone += (end - first) * (task.to - task.from);
    this.size.observe(result);
  }

  private startBatch(): Batch {
    const { jobs } = this.workload;
    const { lanes, threads } = this;
    const first = this.unstarted;
    const length = jobs[first].to - jobs[first].from;
    const fitting = Math.max(lanes, Math.min(this.size.steps / length, (this.sweep.end - first) / threads));
    const limit = Math.min(this.sweep.end, first + Math.floor(fitting));
    let end = first + 1;
    while (end < limit && isLike(jobs[first], jobs[end])) end++;
    if (end - first > lanes) end -= (end - first) % lanes;
    this.unstarted = end;
    return { first, end, step: 0 };
  }

  private recordedRows(edges: number[], from: number, to: number): Output[] {
    return (this.sweep.recorded ?? []).flatMap(({ recording, values }) => {
      const steps = edges.map((edge) =>
        recording.steps.slice(recording.rowFrom(edge + from + 1), recording.rowFrom(edge + to + 1)),
      );
      const targets = edges.map((edge) => recording.rowsOf(values, edge + from, edge + to));
      return steps.some(({ length }) => length > 0)
        ? [{ sampling: { entries: recording.entries, steps }, targets }]
        : [];
    });
  }

  private statesOf({ first, end }: Batch): Float64Array {
    const size = this.workload.order * this.workload.spaces[0].size;
    return this.sweep.levels.subarray((first - this.sweep.first) * size, (end - this.sweep.first) * size);
  }
}

/** Whether two jobs can run in the lanes of one kernel. */
function isLike(a: Job, b: Job): boolean {
  return a.to - a.from === b.to - b.from && a.timeStep === b.timeStep && a.parameterSet === b.parameterSet;
}
