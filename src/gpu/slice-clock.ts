import { type SliceTime, sliceLength } from "./slice-budget.ts";

/** A wait below this is short whatever its latency, so there is nothing to find out. */
const LONG_WAIT_MILLISECONDS = 50;
/** The latency is measured again after this many long waits: it changes when a tab is hidden. */
const WAITS_BETWEEN_PROBES = 16;

/**
 * Tells a slice's work from the wait for it. Firefox reports finished work from a timer of 100 ms, so
 * the two can differ a thousandfold. The device's own timestamps decide where they are believable.
 * Otherwise the work is the wait, less that for a submission with nothing in it.
 */
export class SliceClock {
  /** The milliseconds by which the last estimate of work may be off. */
  uncertainty = 0;
  private latency = 0;
  private waitsUntilProbe = 0;

  /** `stamped` is the difference of the slice's timestamps, if any. `probe` times an empty submission. */
  async measure(wait: number, stamped: number | null, probe: () => Promise<number>): Promise<SliceTime> {
    const unexplained = wait - this.latency;
    const isOverlong = unexplained > 1.5 * sliceLength(this.latency);
    if (unexplained > LONG_WAIT_MILLISECONDS && (this.waitsUntilProbe-- === 0 || isOverlong)) {
      this.latency = await probe();
      this.waitsUntilProbe = WAITS_BETWEEN_PROBES;
    }
    this.latency = Math.min(this.latency, wait);
    const { latency } = this;
    // A GPU that changes its clock rate can make timestamps run backwards, or leap.
    const isBelievable = stamped !== null && stamped > 0 && stamped <= wait;
    this.uncertainty = isBelievable ? 0 : latency;
    return { work: isBelievable ? stamped : wait - latency, wait, latency };
  }
}
