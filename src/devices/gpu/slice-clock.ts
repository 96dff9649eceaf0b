import { type SliceTime, sliceLength } from "./slice-budget.ts";

/** A wait below this is short whatever its latency, so there is nothing to find out. */
const LONG_WAIT_MILLISECONDS = 50;
/** The latency is measured again after this many long waits: it changes when a tab is hidden. */
const WAITS_BETWEEN_PROBES = 16;
/** It is also measured before a wait of this many times the usual is blamed on the kernel. */
const OVERLONG = 1.5;

/** What was seen of a submission. */
export interface Submission {
  /** The milliseconds until its end was reported. */
  wait: number;
  /** The milliseconds between its timestamps, where the device has any. */
  stamped: number | null;
  /** How many slices' work it was meant to hold. */
  slices: number;
}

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

  /** `probe` times an empty submission. */
  async measure({ wait, stamped, slices }: Submission, probe: () => Promise<number>): Promise<SliceTime> {
    // A GPU that changes its clock rate can make timestamps run backwards, or leap.
    const isBelievable = stamped !== null && stamped > 0 && stamped <= wait;
    const unexplained = wait - this.latency - (isBelievable ? stamped : 0);
    const isOverlong = unexplained > OVERLONG * slices * sliceLength(this.latency);
    if (unexplained > LONG_WAIT_MILLISECONDS && (this.waitsUntilProbe-- === 0 || isOverlong)) {
      this.latency = await probe();
      this.waitsUntilProbe = WAITS_BETWEEN_PROBES;
    }
    this.latency = Math.min(this.latency, wait);
    const { latency } = this;
    this.uncertainty = isBelievable ? 0 : latency;
    return { work: isBelievable ? stamped : wait - latency, wait, latency };
  }
}
