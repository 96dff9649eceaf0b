import type { Thinning } from "../space/discretisation.ts";
import type { Picture } from "./events.ts";
import type { Windows } from "./windows.ts";

/**
 * Which steps and entries of the solution a picture keeps. A window has a row for its start, then one
 * for every `stepStride`th step, counted back from its end. A row has a column for each kept entry.
 */
export class FrameLayout {
  readonly stepStride: number;
  readonly thinning: Thinning;
  readonly columns: number;
  readonly rows: number;
  private readonly windows: Windows;
  private readonly rowsPerWindow: number;

  constructor(windows: Windows, wantedRows: number, thinning: Thinning) {
    const last = windows.count - 1;
    this.windows = windows;
    this.thinning = thinning;
    this.stepStride = Math.min(Math.ceil(windows.steps / wantedRows), windows.stepsPerWindow);
    this.columns = thinning.entries.length;
    this.rowsPerWindow = 1 + Math.ceil(windows.stepsPerWindow / this.stepStride);
    this.rows = last * this.rowsPerWindow + 1 + Math.ceil(windows.length(last) / this.stepStride);
  }

  /** A view of the rows of the windows from `first` up to `end`. */
  rowsOf(frames: Float64Array, first: number, end: number): Float64Array {
    return frames.subarray(this.firstRow(first) * this.columns, this.firstRow(end) * this.columns);
  }

  firstRow(window: number): number {
    return window < this.windows.count ? window * this.rowsPerWindow : this.rows;
  }

  /** The row of the state `step` steps into a window; -1 if it has none. */
  row(window: number, step: number): number {
    const isKept = step === 0 || (this.windows.length(window) - step) % this.stepStride === 0;
    return isKept ? this.firstRow(window) + Math.ceil(step / this.stepStride) : -1;
  }

  /** Copies `state` into `frames`, if this step has a row. */
  record(frames: Float64Array, window: number, step: number, state: Float64Array): void {
    const at = this.row(window, step) * this.columns;
    if (at < 0) return;
    const { entries } = this.thinning;
    for (let column = 0; column < entries.length; column++) frames[at + column] = state[entries[column]];
  }

  /** Fills a window's rows with the straight line between its two edges. */
  interpolate(frames: Float64Array, window: number, from: Float64Array, to: Float64Array): void {
    let at = this.firstRow(window) * this.columns;
    for (const step of this.keptSteps(window)) {
      const share = step / this.windows.length(window);
      for (const entry of this.thinning.entries) frames[at++] = (1 - share) * from[entry] + share * to[entry];
    }
  }

  /** A picture that shares no memory with its arguments. */
  picture(frames: Float64Array, reference: Float64Array | null, names: readonly string[]): Picture {
    const { thinning, windows } = this;
    const times = new Float64Array(this.rows);
    for (let window = 0, row = 0; window < windows.count; window++) {
      for (const step of this.keptSteps(window)) times[row++] = windows.time(windows.edge(window) + step);
    }
    const distances = reference?.map((value, i) => Math.abs(frames[i] - value)) ?? null;
    const fields = names.map((_, species) => ({
      values: this.columnsOf(frames, species),
      errors: distances && this.columnsOf(distances, species),
    }));
    return {
      x: thinning.x.slice(),
      ...(thinning.y && { y: thinning.y.slice() }),
      times,
      firstRows: Uint32Array.from({ length: windows.count + 1 }, (_, window) => this.firstRow(window)),
      ...fields[0],
      species: Object.fromEntries(names.map((name, species) => [name, fields[species]])),
    };
  }

  /** A copy of one species' part of every row. */
  private columnsOf(frames: Float64Array, species: number): Float64Array {
    const width = this.thinning.x.length * (this.thinning.y?.length ?? 1);
    const part = new Float64Array(this.rows * width);
    for (let row = 0, at = species * width; row < this.rows; row++, at += this.columns)
      part.set(frames.subarray(at, at + width), row * width);
    return part;
  }

  /** The steps of a window that have a row, counted from its start. */
  *keptSteps(window: number): Generator<number> {
    const length = this.windows.length(window);
    yield 0;
    for (let step = length % this.stepStride || this.stepStride; step <= length; step += this.stepStride)
      yield step;
  }
}
