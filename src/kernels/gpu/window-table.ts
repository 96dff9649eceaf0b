import { splitInto } from "../../devices/gpu/arithmetic.ts";
import { type Batch, stretchInBatch } from "./batch.ts";
import type { FineProgram } from "./fine-program.ts";
import { WINDOW_ROWS } from "./layouts.ts";
import type { TimeTable } from "./time-table.ts";

/** Each window's own numbers: see `windows` in job.wgsl. A window that is not entered takes no step. */
export class WindowTable {
  readonly values: Float32Array<ArrayBuffer>;
  private readonly words: Uint32Array;
  private readonly program: FineProgram;
  private readonly times: TimeTable | null;
  private readonly batch: Batch;

  constructor(program: FineProgram, times: TimeTable | null, batch: Batch) {
    this.values = new Float32Array(WindowTable.wordsPerWindow(program) * batch.width);
    this.words = new Uint32Array(this.values.buffer);
    this.program = program;
    this.times = times;
    this.batch = batch;
  }

  static wordsPerWindow(program: FineProgram): number {
    return WINDOW_ROWS.constants + 2 * program.formula.constantCount;
  }

  /** Enters a window, and returns the scale of each species; null if its data are not finite. */
  enter(window: number, levels: Float64Array, needsRoom: boolean): number[] | null {
    const { program, times, batch } = this;
    const { windows } = program.plan;
    const place = window - batch.firstWindow;
    const [from, to] = [place, place + 1].map((row) => row * (times?.columns ?? 0));
    const timeMagnitudes = times?.magnitudes.subarray(from, to) ?? [];
    const isTimeUndefined = times?.isUndefined.subarray(from, to) ?? [];
    const { before, after } = stretchInBatch(windows, batch, window);
    const endTime = windows.time(after);
    const scaled = program.scaleWindow({ levels, endTime, timeMagnitudes, isTimeUndefined, needsRoom });
    if (!scaled) return null;

    this.words[WINDOW_ROWS.steps * batch.width + place] = after - before;
    this.words[WINDOW_ROWS.stepsBefore * batch.width + place] = before;
    const setPair = (row: number, value: number): void =>
      splitInto(this.values, row * batch.width + place, (row + 1) * batch.width + place, value);
    for (const [side, value] of scaled.ends.entries()) setPair(WINDOW_ROWS.ends + 2 * side, value);
    let row = WINDOW_ROWS.constants;
    for (const value of scaled.constants) {
      setPair(row, value);
      row += 2;
    }
    return scaled.scales;
  }
}
