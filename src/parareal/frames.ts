import type { Thinning } from "../space/discretisation.ts";
import { type Recorded, Recording } from "../stepping/recording.ts";
import type { Picture } from "./events.ts";
import { levelOf } from "./states.ts";
import type { Windows } from "./windows.ts";

/**
 * Which steps and entries of the solution a picture keeps. A window has a row for its start, then rows
 * at even intervals of time, counted back from its end. A row has a column for each kept entry.
 */
export class FrameLayout {
  readonly windows: Windows;
  readonly thinning: Thinning;
  /** All rows but those at the windows' starts, which no step of a sweep produces. */
  readonly recording: Recording;
  readonly columns: number;
  readonly rows: number;

  constructor(windows: Windows, wantedRows: number, thinning: Thinning) {
    const meanStep = windows.time(windows.steps) / windows.steps;
    const steps: number[] = [];
    for (let n = 0; n < windows.count; n++) {
      const evenStride = (windows.steps / wantedRows) * (meanStep / windows.stepOf(n));
      const stride = Math.min(Math.ceil(evenStride * (1 - 1e-12)), windows.stepsPerWindow);
      const first = windows.edge(n) + (windows.length(n) % stride || stride);
      for (let step = first; step <= windows.edge(n + 1); step += stride) steps.push(step);
    }
    this.windows = windows;
    this.thinning = thinning;
    this.recording = new Recording(Uint32Array.from(steps), thinning.entries);
    this.columns = thinning.entries.length;
    this.rows = windows.count + steps.length;
  }
}

/** The values of one picture. Sweeps fill in `values`, and the iteration gives each window's first row. */
export class Frames implements Recorded {
  readonly recording: Recording;
  readonly values: Float64Array;
  private readonly layout: FrameLayout;
  private readonly starts: Float64Array[] = [];

  constructor(layout: FrameLayout) {
    this.layout = layout;
    this.recording = layout.recording;
    this.values = layout.recording.blank().values;
  }

  /** Keeps the state from which window n is stepped. */
  begin(n: number, state: Float64Array): void {
    const { entries } = this.recording;
    this.starts[n] ??= new Float64Array(entries.length);
    for (let column = 0; column < entries.length; column++) this.starts[n][column] = state[entries[column]];
  }

  /** Fills a window's rows with the straight line between its two edges. */
  interpolate(n: number, from: Float64Array, to: Float64Array): void {
    const { recording, values } = this;
    const { windows, columns } = this.layout;
    this.begin(n, from);
    for (let row = this.firstRecordedRow(n), end = this.firstRecordedRow(n + 1); row < end; row++) {
      const share = (recording.steps[row] - windows.edge(n)) / windows.length(n);
      let at = row * columns;
      for (const entry of recording.entries) values[at++] = (1 - share) * from[entry] + share * to[entry];
    }
  }

  /** A picture that shares no memory with these frames, nor with those of the `reference`. */
  picture(reference: Frames | null, names: readonly string[]): Picture {
    const { thinning, windows } = this.layout;
    const rows = this.rows();
    const referenceRows = reference?.rows();
    const fields = names.map((_, species) => {
      const values = this.columnsOf(rows, species);
      const exact = referenceRows && this.columnsOf(referenceRows, species);
      return { values, errors: exact?.map((value, i) => Math.abs(values[i] - value)) ?? null };
    });
    return {
      x: thinning.x.slice(),
      ...(thinning.y && { y: thinning.y.slice() }),
      times: Float64Array.from(rows, ({ step }) => windows.time(step)),
      firstRows: Uint32Array.from({ length: windows.count + 1 }, (_, n) => n + this.firstRecordedRow(n)),
      ...fields[0],
      species: Object.fromEntries(names.map((name, species) => [name, fields[species]])),
    };
  }

  private firstRecordedRow(n: number): number {
    return this.recording.rowFrom(this.layout.windows.edge(n) + 1);
  }

  /** Views of all rows, in the picture's order. */
  private rows(): Row[] {
    const { windows, columns } = this.layout;
    const rows: Row[] = [];
    for (let n = 0; n < windows.count; n++) {
      rows.push({ step: windows.edge(n), values: this.starts[n] });
      for (let row = this.firstRecordedRow(n), end = this.firstRecordedRow(n + 1); row < end; row++)
        rows.push({ step: this.recording.steps[row], values: levelOf(this.values, row, columns) });
    }
    return rows;
  }

  /** A copy of one species' part of every row. */
  private columnsOf(rows: Row[], species: number): Float64Array {
    const { x, y } = this.layout.thinning;
    const width = x.length * (y?.length ?? 1);
    const part = new Float64Array(rows.length * width);
    for (const [row, { values }] of rows.entries()) part.set(levelOf(values, species, width), row * width);
    return part;
  }
}

interface Row {
  step: number;
  values: Float64Array;
}
