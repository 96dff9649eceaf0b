/** Fields made ready to draw. A painter needs nothing else, so it knows nothing of runs or scales. */
import { locate } from "../solve/paint.ts";
import type { Palette } from "../solve/palettes.ts";
import type { Scale } from "../ui/scale.ts";

/** A few frames of a field, on evenly spaced nodes. */
export interface Clip {
  columns: number;
  rows: number;
  frames: number;
  /** Two bytes a node, x fastest: its place along the palette, and 255 if it has no value. */
  texels: Uint8Array<ArrayBuffer>;
}

/** In CSS pixels from the top left. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Tile {
  box: Box;
  clip: Clip;
  /** Counts the clip's frames from 0, and may lie between two. */
  moment: number;
}

/** Draws on a canvas of its own, which is transparent around the tiles. */
export interface Painter {
  readonly canvas: HTMLCanvasElement;
  /** `density` is the canvas's pixels to a CSS pixel. */
  draw(tiles: Tile[], palette: Palette, density: number): void;
  dispose(): void;
}

export interface Nodes {
  x: Float64Array;
  y: Float64Array;
}

const FULL = 255;

/** `values` holds whole frames. A thinned mesh has a shorter last interval, so it is resampled. */
export function makeClip({ x, y }: Nodes, values: Float64Array, scale: Scale): Clip {
  const [columns, rows] = [x.length, y.length];
  const [across, up] = [x, y].map((nodes) => locate(nodes, nodes.length, (i) => i / (nodes.length - 1)));
  const texels = new Uint8Array(2 * values.length);
  const lowest = scale.value(0);
  for (let line = 0, texel = 0; line < values.length / columns; line++) {
    const row = line % rows;
    const below = (line - row + up.before[row]) * columns;
    for (let column = 0; column < columns; column++, texel += 2) {
      const value = bilinear(
        values,
        below + across.before[column],
        columns,
        across.share[column],
        up.share[row],
      );
      if (Number.isNaN(value)) texels[texel + 1] = FULL;
      else if (value > lowest) texels[texel] = Math.round(FULL * Math.min(1, scale.position(value)));
    }
  }
  return { columns, rows, frames: values.length / (columns * rows), texels };
}

/** Within the cell whose first node is `at`. */
export function bilinear(
  values: ArrayLike<number>,
  at: number,
  columns: number,
  across: number,
  up: number,
): number {
  const lower = values[at] + across * (values[at + 1] - values[at]);
  const upper = values[at + columns] + across * (values[at + columns + 1] - values[at + columns]);
  return lower + up * (upper - lower);
}
