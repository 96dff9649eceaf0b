/**
 * Some entries of the solution after some steps, of which probes, snapshots and pictures are made.
 * Its values are indexed [row][column], with a row for each step and a column for each entry.
 */
export class Recording {
  /** Increasing, and counted from the start of the run. Step 0 is the initial state. */
  readonly steps: Uint32Array;
  /** Places in a state. They may come in any order, and more than once: a picture of a ring repeats its first. */
  readonly entries: Uint32Array;

  constructor(steps: Uint32Array, entries: Uint32Array) {
    this.steps = steps;
    this.entries = entries;
  }

  /** An array for a sweep to fill in. */
  blank(): Recorded {
    return { recording: this, values: new Float64Array(this.steps.length * this.entries.length) };
  }

  /** The row of the first kept step that is not before `step`; `steps.length` if there is none. */
  rowFrom(step: number): number {
    let [low, high] = [0, this.steps.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.steps[middle] < step) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** A view of the rows of the steps after `from` and up to `to`. */
  rowsOf(values: Float64Array, from: number, to: number): Float64Array {
    const { length } = this.entries;
    return values.subarray(this.rowFrom(from + 1) * length, this.rowFrom(to + 1) * length);
  }

  /** Copies `state` into `values`, if this step is kept. */
  record(values: Float64Array, step: number, state: Float64Array): void {
    const { entries } = this;
    const row = this.rowFrom(step);
    if (this.steps[row] !== step) return;
    for (let column = 0; column < entries.length; column++)
      values[row * entries.length + column] = state[entries[column]];
  }
}

/** A recording with the array that a sweep fills in. */
export interface Recorded {
  recording: Recording;
  values: Float64Array;
}
