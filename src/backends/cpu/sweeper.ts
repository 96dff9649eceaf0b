import type { RunPlan } from "../../parareal/plan.ts";
import type { FineSweeper, Sweep, SweepOutcome } from "../../parareal/sweeper.ts";
import type { Engine } from "../../run.ts";
import { isScalarPlan, type ScalarPlan } from "../scalar-plan.ts";
import { coreCount, readyThreads, type Thread } from "./pool.ts";
import { Programs } from "./programs.ts";
import { runTask, type TaskResult, type ThreadState } from "./task.ts";
import { type Assignment, TaskQueue, TaskSize } from "./task-queue.ts";

/** In arithmetic operations, a few milliseconds' worth: a smaller share does not repay a thread. */
const LEAST_COST_PER_THREAD = 2 ** 25;
/** Likewise for each value that is copied to a thread and back. */
const LEAST_COST_PER_VALUE = 100;

const callingThread: ThreadState = { kernels: new Map() };

/** The tuned sweeper that takes this run; null if none does. */
export function tunedCpuSweeper(plan: RunPlan, threads?: number): FineSweeper | null {
  return isScalarPlan(plan) ? createCpuSweeper(plan, threads) : null;
}

/** The fine sweep in float64, on at most `threads` threads. Its results do not depend on their number. */
export function createCpuSweeper(plan: ScalarPlan, threads?: number): FineSweeper {
  return new CpuSweeper(plan, threads);
}

interface Answer {
  thread: Thread;
  assignment: Assignment;
  result: TaskResult | null;
}

class CpuSweeper implements FineSweeper {
  private readonly plan: ScalarPlan;
  private readonly threadLimit: number | undefined;
  private readonly programs: Programs;
  private readonly taskSize: TaskSize;
  private mostThreads = 1;

  constructor(plan: ScalarPlan, threadLimit: number | undefined) {
    this.plan = plan;
    this.threadLimit = threadLimit;
    this.programs = new Programs(plan, callingThread);
    this.taskSize = new TaskSize(this.programs.stepCost);
  }

  /** Names the most threads that have worked at once so far. */
  get engine(): Engine {
    const { lanes } = this.programs;
    const kernel = [
      `${this.plan.space.terms.linear ? "" : "Newton with "}two-ended Thomas`,
      ...(lanes > 1 && this.plan.windows.count > 1 ? [`${lanes} windows interleaved in SIMD`] : []),
      ...(this.mostThreads > 1 ? [`${this.mostThreads} threads`] : []),
    ].join(", ");
    return { backend: "cpu", precision: "double", adapter: null, kernel, fallback: null };
  }

  /** The calling thread takes the tasks itself until a worker is ready, and whenever none is. */
  async sweep(sweep: Sweep): Promise<SweepOutcome> {
    const { yielder, onProgress } = sweep;
    const queue = new TaskQueue(this.plan, sweep, this.programs, this.taskSize);
    const wanted = await this.workersFor(sweep.end - sweep.first, queue.steps);
    const running = new Map<Thread, Promise<Answer>>();
    while (!queue.isEmpty || running.size > 0) {
      const threads = readyThreads(wanted);
      for (const thread of threads) {
        if (queue.isEmpty || running.has(thread)) continue;
        const assignment = queue.take(threads.length);
        running.set(
          thread,
          thread.run(assignment.task).then((result) => ({ thread, assignment, result })),
        );
      }
      this.mostThreads = Math.max(this.mostThreads, running.size);
      if (yielder.due()) await yielder.pause().then(() => onProgress?.(queue.fraction));

      const answer = running.size > 0 ? await Promise.race(running.values()) : null;
      if (answer) running.delete(answer.thread);
      const assignment = answer?.assignment ?? queue.take(Math.max(wanted, 1));
      queue.finish(assignment, answer?.result ?? runTask(assignment.task, callingThread));
    }
    return { failed: [...queue.failed].sort((a, b) => a - b), transfer: 0, setup: 0 };
  }

  /** Workers and compiled kernels are bounded in number, and stay for the next run. */
  dispose(): void {}

  /** 0 if the calling thread had better do it all. */
  private async workersFor(windows: number, steps: number): Promise<number> {
    const cost = steps * this.programs.stepCost;
    const values = windows * this.plan.windows.order * this.plan.space.system.nodes;
    const useful = Math.min(windows, Math.floor(cost / LEAST_COST_PER_THREAD));
    if (useful < 2 || cost < LEAST_COST_PER_VALUE * values) return 0;
    const cores = await coreCount();
    const count = Math.min(useful, this.threadLimit ?? cores, Math.max(cores, 2));
    return count > 1 ? count : 0;
  }
}
