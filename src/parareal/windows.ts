import { windowCount } from "../problem/limits.ts";
import { type ScheduledWindow, TIME_ROUNDING, usualSteps } from "../problem/schedule.ts";
import { type Job, timeAfter } from "../stepping/propagator.ts";
import type { Method } from "./plan.ts";

/**
 * By order, the most that the step may grow at an edge without a restart. A longer step needs an extrapolated
 * history, and these ratios keep that from magnifying errors more than about a hundredfold.
 */
const LARGEST_GROWTH = [1, 2, 2, 2, 1.5, 1.25];

/** The fine steps, cut into windows. Window n runs from edge n to edge n + 1, in equal steps of its own. */
export class Windows {
  readonly count: number;
  /** The paper's J. Only the last window may differ from it; of a schedule it is the median. */
  readonly stepsPerWindow: number;
  readonly order: number;
  /** How many states an edge stores: level i lies i steps of the earlier window before it. */
  readonly levels: number;
  readonly steps: number;
  /** Each window's BDF steps: those after its starting steps. */
  readonly jobs: Job[] = [];
  readonly isScheduled: boolean;
  readonly shortestStep: number;
  readonly longestStep: number;
  /** The time of each edge. */
  private readonly times: number[] = [0];
  /** The edges at which a formula may switch. */
  private readonly switches = new Set<number>();

  /** `grid` is a number of equal steps, or a schedule. */
  constructor(endTime: number, grid: number | readonly ScheduledWindow[], method: Method) {
    this.order = method.order;
    this.levels = method.update === "mixed" ? 1 : method.order;
    if (typeof grid === "number") this.addEqualWindows(endTime, grid, method);
    else this.addSchedule(endTime, grid, method);
    this.isScheduled = typeof grid !== "number";
    this.count = this.jobs.length;
    this.steps = this.edge(this.count);
    this.stepsPerWindow = typeof grid === "number" ? Math.min(method.stepsPerWindow, grid) : usualSteps(grid);
    this.shortestStep = this.jobs.reduce((least, { timeStep }) => Math.min(least, timeStep), endTime);
    this.longestStep = this.jobs.reduce((most, { timeStep }) => Math.max(most, timeStep), 0);
  }

  /** The index of the fine step that ends at edge n. */
  edge(n: number): number {
    return n === 0 ? 0 : this.jobs[n - 1].to;
  }

  length(n: number): number {
    return this.edge(n + 1) - this.edge(n);
  }

  /** The paper's tau, in window n. */
  stepOf(n: number): number {
    return this.jobs[n].timeStep;
  }

  /** How many steps of a one-step method open window n, ahead of its BDF steps. */
  startingSteps(n: number): number {
    return this.jobs[n].from - this.edge(n);
  }

  /** Whether window n neither changes the step nor begins at a switch. */
  isSeamless(n: number): boolean {
    return n === 0 || (this.stepOf(n) === this.stepOf(n - 1) && !this.switches.has(n));
  }

  /** The time at which window n evaluates the equation after so many fine steps. It stays on its own side of a switch. */
  timeIn(n: number, step: number): number {
    if (step !== this.edge(n)) return timeAfter(this.jobs[n], step);
    return this.switches.has(n) ? this.times[n] * (1 + TIME_ROUNDING) : this.times[n];
  }

  /** The time to report after so many fine steps. At an edge it is the schedule's own. */
  time(step: number): number {
    const n = this.firstWindow((n) => this.jobs[n].to > step);
    if (step === this.steps) return this.times[this.count];
    return step === this.edge(n) ? this.times[n] : timeAfter(this.jobs[n], step);
  }

  /** The window that reaches `time`, and the fine steps up to that time, with their fraction. */
  locate(time: number): { window: number; step: number } {
    const window = this.firstWindow((n) => this.times[n + 1] >= time);
    const { origin, timeStep, to } = this.jobs[window];
    const step = time === this.times[window + 1] ? to : (time - origin) / timeStep;
    return { window, step: Math.min(Math.max(step, this.edge(window)), to) };
  }

  /** By bisection. It gives the last window if no other passes the test. */
  private firstWindow(isFarEnough: (n: number) => boolean): number {
    let [low, high] = [0, this.count - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isFarEnough(middle)) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private addEqualWindows(endTime: number, steps: number, method: Method): void {
    const count = windowCount(steps, method.stepsPerWindow, method.order);
    const timeStep = endTime / steps;
    for (let n = 0; n < count; n++) {
      const to = n + 1 < count ? (n + 1) * method.stepsPerWindow : steps;
      this.add({ to, timeStep, origin: 0 }, to * timeStep, lacksHistory(n, method));
    }
  }

  private addSchedule(endTime: number, schedule: readonly ScheduledWindow[], method: Method): void {
    // Steps that differ by the rounding of their times alone are made equal, so that their windows share factors.
    const known = new Map<string, number>();
    for (const [n, { until, steps, restart = false }] of schedule.entries()) {
      const end = n + 1 < schedule.length ? until : endTime;
      const quotient = (end - this.times[n]) / steps;
      const similar = known.get(quotient.toPrecision(9)) ?? quotient;
      const timeStep = Math.abs(similar - quotient) * steps <= TIME_ROUNDING * end ? similar : quotient;
      known.set(quotient.toPrecision(9), timeStep);

      const to = this.edge(n) + steps;
      const margin = schedule[n + 1]?.restart ? TIME_ROUNDING * Math.max(end, to * timeStep) : 0;
      const outgrows = n > 0 && timeStep > (1 + 1e-9) * LARGEST_GROWTH[method.order - 1] * this.stepOf(n - 1);
      if (restart) this.switches.add(n);
      this.add(
        { to, timeStep, origin: end - margin - to * timeStep },
        end,
        restart || outgrows || lacksHistory(n, method),
      );
    }
  }

  private add(
    { to, timeStep, origin }: Pick<Job, "to" | "timeStep" | "origin">,
    end: number,
    restarts: boolean,
  ): void {
    const from = this.edge(this.jobs.length) + (restarts ? this.order - 1 : 0);
    this.jobs.push({ from, to, timeStep, origin, parameterSet: 0 });
    this.times.push(end);
  }
}

/** Whether the method itself begins window n from one state. */
function lacksHistory(n: number, { update, start }: Method): boolean {
  return update === "mixed" || (n === 0 && start !== "constant" && start !== "exact");
}
