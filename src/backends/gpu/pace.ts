/** A dispatch of seconds freezes the desktop and gets the device reset. */
const SLICE_MILLISECONDS = 100;
/** So few windows leave a device idle, and take no less time than this many. */
const IDLE_WINDOWS = 32;

/** What a unit of a kernel's budget costs on this device, learnt from the slices so far. */
export class Pace {
  private milliseconds: number;
  /** How many windows were at work when that was measured. */
  private windows = IDLE_WINDOWS;
  private readonly guess: number;

  /** `guess` is a pessimistic cost for one window among many. */
  constructor(guess: number) {
    this.guess = guess;
    this.milliseconds = guess * IDLE_WINDOWS;
  }

  /** The budget that fills a slice. */
  budget(windows: number): number {
    return Math.max(1, Math.floor(SLICE_MILLISECONDS / this.cost(windows)));
  }

  learn(elapsed: number, spent: number, windows: number): void {
    // Without the cap, a latency longer than a slice would shrink the slices to nothing.
    const measured = Math.min(
      Math.max(elapsed, 0.1) / spent,
      8 * this.guess * Math.max(windows, IDLE_WINDOWS),
    );
    // A short slice is mostly latency, so it can show that a kernel is fast but not that it is slow.
    if (elapsed < SLICE_MILLISECONDS / 2 && measured >= this.cost(windows)) return;
    this.milliseconds = measured;
    this.windows = windows;
  }

  /** Fewer windows may be no faster, on a device that they do not fill. */
  private cost(windows: number): number {
    return this.milliseconds * Math.max(1, windows / this.windows);
  }
}
