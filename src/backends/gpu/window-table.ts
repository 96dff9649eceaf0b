import { splitInto } from "../../gpu/arithmetic.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import { type Batch, stepsInBatch } from "./batch.ts";
import { powerAbove } from "./columns.ts";
import { WINDOW_ROWS } from "./layouts.ts";
import type { MeshTable } from "./mesh-table.ts";
import type { Program } from "./program.ts";
import type { TimeTable } from "./time-table.ts";

/** How far below 1 a window's starting values may be put, to leave room for what they might grow to. */
const ROOM = 2 ** 30;

/** Each window's own numbers: see `windows` in job.wgsl. A window that is not entered takes no step. */
export class WindowTable {
  readonly values: Float32Array<ArrayBuffer>;
  private readonly words: Uint32Array;
  private readonly program: Program;
  private readonly mesh: MeshTable;
  private readonly times: TimeTable | null;
  private readonly batch: Batch;

  constructor(program: Program, mesh: MeshTable, times: TimeTable | null, batch: Batch) {
    this.values = new Float32Array(WindowTable.wordsPerWindow(program) * batch.width);
    this.words = new Uint32Array(this.values.buffer);
    this.program = program;
    this.mesh = mesh;
    this.times = times;
    this.batch = batch;
  }

  static wordsPerWindow(program: Program): number {
    return WINDOW_ROWS.constants + 2 * program.formula.constantCount;
  }

  /**
   * Enters a window, and returns the power of two that brings its values near 1, whatever the user's
   * units; NaN if its data are not finite. `hasOverflowed` asks for more room above them.
   */
  enter(window: number, levels: Float64Array, hasOverflowed: boolean): number {
    const { program, mesh, times, batch } = this;
    const { space, windows, layout } = program.plan;
    const place = window - batch.firstWindow;
    const magnitudes = times?.magnitudes.subarray(place * times.columns, (place + 1) * times.columns) ?? [];
    const ends = space.system.ends.map(({ dirichlet, value, fluxFactor }, side) => {
      if (program.arithmetic === "difference") return 0;
      const rowFactor = dirichlet ? 1 : mesh.rowFactor;
      if (!times || !program.varyingEnds.includes(side)) return rowFactor * value(0);
      const column = program.timeColumns + program.varyingEnds.indexOf(side);
      if (times.isUndefined[place * times.columns + column]) return Number.NaN;
      return rowFactor * fluxFactor * magnitudes[column];
    });

    const size = maxNorm(levels);
    const sizes = { u: powerAbove(size), space: mesh.magnitudes, time: magnitudes };
    const forced = program.isForced
      ? (windows.timeStep / mesh.leastCapacity) * program.formula.magnitude(sizes)
      : 0;
    // The formula's size is only a guess, so at first it may not push known values out of sight.
    const guess = hasOverflowed ? Math.max(forced, ROOM * size) : Math.min(forced, ROOM * size || forced);
    const largest = Math.max(size, guess, ...ends.map(Math.abs));
    if (!Number.isFinite(largest)) return Number.NaN;
    const scale = powerAbove(largest) || 1;

    const stride = layout?.stepStride ?? 1;
    const padding = (stride - (windows.length(window) % stride)) % stride;
    this.words[WINDOW_ROWS.steps * batch.width + place] = stepsInBatch(windows, batch, window);
    this.words[WINDOW_ROWS.framePhase * batch.width + place] =
      windows.startingSteps(window) + batch.firstStep + padding;
    const constants = program.formula.constants(
      { ...sizes, u: scale },
      mesh.forcingFactor / scale,
      mesh.forcingFactor,
    );
    const setPair = (row: number, value: number): void =>
      splitInto(this.values, row * batch.width + place, (row + 1) * batch.width + place, value);
    for (const [side, value] of ends.entries()) setPair(WINDOW_ROWS.ends + 2 * side, value / scale);
    for (const [index, value] of constants.entries()) setPair(WINDOW_ROWS.constants + 2 * index, value);
    return scale;
  }
}
