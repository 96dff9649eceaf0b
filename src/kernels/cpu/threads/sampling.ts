/** Some entries of the state after some of a task's steps: a picture's rows, probes or snapshots. */
export interface Sampling {
  entries: ArrayLike<number>;
  /** For each of the task's windows, in increasing order and counted from the start of the run. */
  steps: ArrayLike<number>[];
}

/** Takes a task's samples from the lanes of a kernel's state. */
export class Sampler {
  /** Indexed [sampling][window][step][entry]. */
  readonly samples: Float64Array;
  /** For each window, its place in each sampling. */
  private readonly cursors: Cursor[][];

  constructor(samplings: Sampling[], windows: number) {
    let at = 0;
    this.cursors = Array.from({ length: windows }, () => []);
    for (const { entries, steps } of samplings) {
      for (const [window, own] of steps.entries()) {
        this.cursors[window].push({ entries, steps: own, row: 0, at });
        at += own.length * entries.length;
      }
    }
    this.samples = new Float64Array(at);
  }

  /** Call after each of a window's steps. */
  sample(window: number, step: number, state: Float64Array, lanes: number): void {
    const lane = window % lanes;
    for (const cursor of this.cursors[window]) {
      const { entries, steps } = cursor;
      if (cursor.row === steps.length || steps[cursor.row] !== step) continue;
      for (let k = 0; k < entries.length; k++) this.samples[cursor.at++] = state[entries[k] * lanes + lane];
      cursor.row++;
    }
  }
}

interface Cursor extends Pick<Sampling, "entries"> {
  steps: ArrayLike<number>;
  row: number;
  at: number;
}
