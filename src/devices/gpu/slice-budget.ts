/** The work that a slice aims at. Much more would freeze the desktop, and delay a cancellation. */
const SLICE_MILLISECONDS = 100;
/** Where completion is reported late, slices grow up to this, so that the device idles a quarter of the time. */
const LATE_SLICE_MILLISECONDS = 300;
/** What a slice may take if every estimate is wrong. Windows resets a device that is busy for about 2 s. */
const LONGEST_SLICE_MILLISECONDS = 700;
/** Browsers round their clocks to about this. */
const CLOCK_RESOLUTION_MILLISECONDS = 0.1;
/** Fewer items than this leave a device idle, and take no less time. */
const FEWEST_ITEMS = 32;

/** How long a slice took, in milliseconds. */
export interface SliceTime {
  /** The best estimate of the device's work. */
  work: number;
  /** From the submission to the news of its end: a sure upper bound on the work. */
  wait: number;
  /** How long that news takes when there is no work at all. */
  latency: number;
}

/** The milliseconds of work that a slice should hold. */
export function sliceLength(latency: number): number {
  return Math.min(Math.max(SLICE_MILLISECONDS, 3 * latency), LATE_SLICE_MILLISECONDS);
}

const budgets = new WeakMap<GPUComputePipeline, Map<number, SliceBudget>>();

/**
 * How many units of a kernel's work fill a slice, learnt from the slices so far. The kernel chooses
 * its unit, such as a step. Its items, such as windows, each do that much work side by side.
 */
export class SliceBudget {
  private learntUnits: number;
  private learntItems = FEWEST_ITEMS;

  /** `guess` is a pessimistic figure for the milliseconds of a unit, in one item among many. */
  constructor(guess: number) {
    this.learntUnits = SLICE_MILLISECONDS / (guess * FEWEST_ITEMS);
  }

  /** The budget of a pipeline on items of this size. It outlives the run, so that the next starts with full slices. */
  static of(pipeline: GPUComputePipeline, size: number, guess: number): SliceBudget {
    const bySize = budgets.get(pipeline) ?? new Map<number, SliceBudget>();
    const budget = bySize.get(size) ?? new SliceBudget(guess);
    budgets.set(pipeline, bySize.set(size, budget));
    return budget;
  }

  /** Fewer items than were measured get no more units: they may be no faster, on a device that they do not fill. */
  units(items: number): number {
    return Math.max(1, Math.floor(this.learntUnits / Math.max(1, items / this.learntItems)));
  }

  /** `slices` were submitted as one. */
  learn({ work, wait, latency }: SliceTime, units: number, items: number, slices: number = 1): void {
    const length = sliceLength(latency);
    const growth = Math.min(
      length / Math.max(work, CLOCK_RESOLUTION_MILLISECONDS),
      (LONGEST_SLICE_MILLISECONDS + latency / slices) / Math.max(wait, CLOCK_RESOLUTION_MILLISECONDS),
    );
    // A short slice is mostly overhead, so it can show that a kernel is fast but not that it is slow.
    if (wait - latency < length / 2 && units * growth <= this.units(items)) return;
    this.learntUnits = units * growth;
    this.learntItems = items;
  }
}
