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
  /** As in `Picture`. */
  readonly times: number[] = [];
  readonly firstRows: number[] = [0];

  constructor(windows: Windows, wantedRows: number, thinning: Thinning) {
    const meanStep = windows.time(windows.steps) / windows.steps;
    const steps: number[] = [];
    for (let n = 0; n < windows.count; n++) {
      const evenStride = (windows.steps / wantedRows) * (meanStep / windows.stepOf(n));
      const stride = Math.min(Math.ceil(evenStride * (1 - 1e-12)), windows.stepsPerWindow);
      const first = windows.edge(n) + (windows.length(n) % stride || stride);
      this.times.push(windows.time(windows.edge(n)));
      for (let step = first; step <= windows.edge(n + 1); step += stride) {
        steps.push(step);
        this.times.push(windows.time(step));
      }
      this.firstRows.push(this.times.length);
    }
    this.windows = windows;
    this.thinning = thinning;
    this.recording = new Recording(Uint32Array.from(steps), thinning.entries);
    this.columns = thinning.entries.length;
    this.rows = this.times.length;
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
    const { windows, columns, firstRows } = this.layout;
    this.begin(n, from);
    // The recording lacks each window's first row.
    for (let row = firstRows[n] - n; row < firstRows[n + 1] - (n + 1); row++) {
      const share = (recording.steps[row] - windows.edge(n)) / windows.length(n);
      let at = row * columns;
      for (const entry of recording.entries) values[at++] = (1 - share) * from[entry] + share * to[entry];
    }
  }

  /** A picture that shares no memory with these frames, nor with those of the `reference`. */
  picture(reference: Frames | null, names: readonly string[]): Picture {
    const { thinning, times, firstRows } = this.layout;
    const fields = names.map((_, species) => {
      const values = this.valuesOf(species);
      const exact = reference?.valuesOf(species);
      return { values, errors: exact?.map((value, i) => Math.abs(values[i] - value)) ?? null };
    });
    return {
      x: thinning.x.slice(),
      ...(thinning.y && { y: thinning.y.slice() }),
      times: Float64Array.from(times),
      firstRows: Uint32Array.from(firstRows),
      ...fields[0],
      species: Object.fromEntries(names.map((name, species) => [name, fields[species]])),
    };
  }

  /** A copy of one species' part of every row. */
  private valuesOf(species: number): Float64Array {
    const { thinning, firstRows, rows, columns } = this.layout;
    const width = thinning.x.length * (thinning.y?.length ?? 1);
    const part = new Float64Array(rows * width);
    for (const [n, start] of this.starts.entries()) {
      for (let row = firstRows[n]; row < firstRows[n + 1]; row++) {
        const allSpecies = row === firstRows[n] ? start : levelOf(this.values, row - (n + 1), columns);
        part.set(levelOf(allSpecies, species, width), row * width);
      }
    }
    return part;
  }
}
