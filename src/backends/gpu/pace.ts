/** A dispatch of seconds freezes the desktop and gets the device reset. */
const SLICE_MILLISECONDS = 100;

/** What a unit of a kernel's budget costs on this device, learnt from the slices so far. */
export class Pace {
  private milliseconds: number;
  /** How many windows were at work when that was measured. */
  private windows = 1;

  /** `milliseconds` is a pessimistic first guess for one window. */
  constructor(milliseconds: number) {
    this.milliseconds = milliseconds;
  }

  /** The budget that fills a slice. */
  budget(windows: number): number {
    return Math.max(1, Math.floor(SLICE_MILLISECONDS / this.cost(windows)));
  }

  learn(elapsed: number, spent: number, windows: number): void {
    const measured = Math.max(elapsed, 0.1) / spent;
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
