import type { Engine } from "../../stepping/engine.ts";
import type { Propagator, Sweep, SweepOutcome, Workload } from "../../stepping/propagator.ts";
import type { Programs } from "./programs.ts";
import { JOBS_IN_HAND, readyThreads, type Thread, threadCount } from "./threads/pool.ts";
import { type Program, runTask, type TaskResult } from "./threads/task.ts";
import { type Assignment, stepsOf, TaskQueue, TaskSize } from "./threads/task-queue.ts";

/** In arithmetic operations, a few milliseconds' worth: a smaller share does not repay a thread. */
const LEAST_COST_PER_THREAD = 2 ** 25;
/** Likewise for each value that is copied to a thread and back. */
const LEAST_COST_PER_VALUE = 100;

/** A task that is with a worker. */
interface Errand {
  thread: Thread;
  assignment: Assignment;
  /** Null if the worker gave out. */
  result: Promise<TaskResult | null>;
}

/** A kernel's fine sweep in float64, on at most `threadLimit` threads. Its results do not depend on their number. */
export class TunedSweeper implements Propagator {
  private readonly workload: Workload;
  private readonly threadLimit: number | undefined;
  private readonly programs: Programs;
  private readonly taskSize: TaskSize;
  private readonly programsSent = new Map<Thread, Program>();
  private mostThreads = 1;

  constructor(workload: Workload, programs: Programs, threadLimit?: number) {
    this.workload = workload;
    this.threadLimit = threadLimit;
    this.programs = programs;
    this.taskSize = new TaskSize(programs.kernel.stepCost);
  }

  /** Names the most threads that have worked at once so far. */
  get engine(): Engine {
    const { lanes } = this.programs;
    const kernel = [
      this.programs.kernel.name,
      ...(lanes > 1 ? [`${lanes} windows interleaved in SIMD`] : []),
      ...(this.mostThreads > 1 ? [`${this.mostThreads} threads`] : []),
    ].join(", ");
    return { backend: "cpu", precision: "double", adapter: null, kernel, fallback: null };
  }

  /** The calling thread takes the tasks itself until a worker is ready, and whenever none is. */
  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { yielder, onProgress } = sweep;
    const wanted = await this.workersFor(sweep);
    const queue = new TaskQueue(this.workload, sweep, this.programs, this.taskSize, Math.max(wanted, 1));
    const errands = new Set<Errand>();
    while (!queue.isEmpty || errands.size > 0) {
      this.handOut(queue, readyThreads(wanted), errands);
      if (yielder.due()) await yielder.pause().then(() => onProgress?.(queue.fraction));
      if (errands.size === 0) {
        const assignment = queue.take();
        queue.finish(assignment, runTask(assignment.task));
      } else {
        const done = await yielder.waitFor(
          Promise.race([...errands].map((errand) => errand.result.then(() => errand))),
        );
        errands.delete(done);
        const result = await done.result;
        if (!result) this.programsSent.delete(done.thread);
        queue.finish(done.assignment, result ?? runTask(done.assignment.task));
      }
    }
    return { failed: [...queue.failed].sort((a, b) => a - b), transfer: 0, setup: 0 };
  }

  /** Workers and compiled kernels are bounded in number, and stay for the next run. */
  dispose(): void {}

  /** Every thread gets one task before any gets a second. */
  private handOut(queue: TaskQueue, threads: Thread[], errands: Set<Errand>): void {
    for (let held = 0; held < JOBS_IN_HAND; held++) {
      for (const thread of threads) {
        if (queue.isEmpty || [...errands].filter((errand) => errand.thread === thread).length > held)
          continue;
        const assignment = queue.take();
        // A view would bring its whole buffer along.
        const states = assignment.task.states.slice();
        const program = this.programFor(thread, assignment.task.program);
        const result = thread.run("runTask", { ...assignment.task, program, states });
        errands.add({ thread, assignment, result });
      }
    }
    this.mostThreads = Math.max(this.mostThreads, new Set([...errands].map(({ thread }) => thread)).size);
  }

  /** A thread keeps the program that it was last sent. */
  private programFor(thread: Thread, program: Program): Program | number {
    if (this.programsSent.get(thread) === program) return program.id;
    this.programsSent.set(thread, program);
    return program;
  }

  /** 0 if the calling thread had better do it all. */
  private async workersFor(sweep: Sweep): Promise<number> {
    const { first, end, levels } = sweep;
    const cost = stepsOf(this.workload, sweep) * this.programs.kernel.stepCost;
    const useful = Math.min(end - first, Math.floor(cost / LEAST_COST_PER_THREAD));
    if (useful < 2 || cost < LEAST_COST_PER_VALUE * levels.length) return 0;
    const count = Math.min(useful, await threadCount(this.threadLimit));
    return count > 1 ? count : 0;
  }
}
