import type { Model } from "../problem/model.ts";
import type { Picture } from "../run.ts";
import type { Windows } from "./windows.ts";

/**
 * Which steps and nodes a picture keeps. A window has a row for its start, then one for every
 * `stepStride`th step, counted back from its end. Columns are every `nodeStride`th node, and the last.
 */
export class FrameLayout {
  readonly stepStride: number;
  readonly nodeStride: number;
  readonly columns: number;
  readonly rows: number;
  private readonly model: Model;
  private readonly windows: Windows;
  private readonly rowsPerWindow: number;

  constructor(model: Model, windows: Windows, wanted: { columns: number; rows: number }) {
    const elements = model.system.nodes - 1;
    const last = windows.count - 1;
    this.model = model;
    this.windows = windows;
    this.stepStride = Math.min(Math.ceil(windows.edge(windows.count) / wanted.rows), windows.stepsPerWindow);
    this.nodeStride = Math.ceil(elements / wanted.columns);
    this.columns = Math.ceil(elements / this.nodeStride) + 1;
    this.rowsPerWindow = 1 + Math.ceil(windows.stepsPerWindow / this.stepStride);
    this.rows = last * this.rowsPerWindow + 1 + Math.ceil(windows.length(last) / this.stepStride);
  }

  firstRow(window: number): number {
    return window < this.windows.count ? window * this.rowsPerWindow : this.rows;
  }

  /** The row of the state `step` steps into a window; -1 if it has none. */
  row(window: number, step: number): number {
    const isKept = step === 0 || (this.windows.length(window) - step) % this.stepStride === 0;
    return isKept ? this.firstRow(window) + Math.ceil(step / this.stepStride) : -1;
  }

  node(column: number): number {
    return Math.min(column * this.nodeStride, this.model.system.nodes - 1);
  }

  /** Copies `state` into `frames`, if this step has a row. */
  record(frames: Float64Array, window: number, step: number, state: Float64Array): void {
    const at = this.row(window, step) * this.columns;
    if (at < 0) return;
    for (let column = 0; column < this.columns; column++) frames[at + column] = state[this.node(column)];
  }

  /** Fills a window's rows with the straight line between its two edges. */
  interpolate(frames: Float64Array, window: number, from: Float64Array, to: Float64Array): void {
    let at = this.firstRow(window) * this.columns;
    for (const step of this.keptSteps(window)) {
      const share = step / this.windows.length(window);
      for (let column = 0; column < this.columns; column++) {
        frames[at++] = (1 - share) * from[this.node(column)] + share * to[this.node(column)];
      }
    }
  }

  /** A picture that shares no memory with its arguments. */
  picture(frames: Float64Array, reference: Float64Array | null): Picture {
    const { model, windows } = this;
    const times = new Float64Array(this.rows);
    for (let window = 0, row = 0; window < windows.count; window++) {
      for (const step of this.keptSteps(window))
        times[row++] = (windows.edge(window) + step) * model.timeStep;
    }
    return {
      x: Float64Array.from({ length: this.columns }, (_, column) => model.x[this.node(column)]),
      times,
      firstRows: Uint32Array.from({ length: windows.count + 1 }, (_, window) => this.firstRow(window)),
      values: frames.slice(),
      errors: reference?.map((value, i) => Math.abs(frames[i] - value)) ?? null,
    };
  }

  /** The steps of a window that have a row, counted from its start. */
  *keptSteps(window: number): Generator<number> {
    const length = this.windows.length(window);
    yield 0;
    for (let step = length % this.stepStride || this.stepStride; step <= length; step += this.stepStride)
      yield step;
  }
}
