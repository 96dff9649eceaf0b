/** Where the pieces of the filmstrip go. */
import type { Box } from "./clips.ts";
import type { Size } from "./FieldFigure.tsx";
import { shownAspect } from "./map-layout.ts";

/** As shares of a tile's shorter side: a seam at its widest, a band of perforations, and the space between rows. */
const SEAM = 0.26;
const BAND = 0.11;
const LEADING = 0.1;
/** A full last row looks better, and is worth tiles this much smaller. */
const RAGGED_PENALTY = 0.88;

export interface Piece {
  tile: Box;
  /** The tile with its two bands. */
  film: Box;
  /** The width of the seam on its right. */
  seam: number;
}

/** In rows, as text is read. `openings` has each piece's seam, from 0 for closed to 1 for widest. */
export function layOutStrip(size: Size, aspect: number, openings: number[]): Piece[] {
  const count = openings.length;
  const shape = { width: Math.max(1, shownAspect(aspect)), height: Math.max(1, 1 / shownAspect(aspect)) };
  const sideFor = (columns: number): number =>
    Math.min(
      size.width / (columns * (shape.width + SEAM)),
      size.height / (Math.ceil(count / columns) * (shape.height + 2 * BAND + LEADING)),
    );
  const merit = (columns: number): number => sideFor(columns) * (count % columns === 0 ? 1 : RAGGED_PENALTY);
  let columns = 1;
  for (let more = 2; more <= count; more++) if (merit(more) > merit(columns)) columns = more;

  const side = sideFor(columns);
  const [width, height, band] = [shape.width, shape.height, BAND].map((share) => Math.floor(share * side));
  const pitch = side * (shape.height + 2 * BAND + LEADING);
  const firstTop = (size.height - Math.ceil(count / columns) * pitch + LEADING * side) / 2;
  const seams = openings.map((opening) => opening * SEAM * side);
  const sum = (from: number, to: number): number =>
    seams.slice(from, to).reduce((all, seam) => all + seam, 0);
  return seams.map((seam, index) => {
    const column = index % columns;
    const first = index - column;
    // Each row is centred, so it draws together from both ends.
    const rowLeft = (size.width - columns * width - sum(first, first + columns)) / 2;
    const left = Math.round(rowLeft + column * width + sum(first, index));
    const top = Math.round(firstTop + (first / columns) * pitch);
    return {
      tile: { left, top: top + band, width, height },
      film: { left, top, width, height: height + 2 * band },
      seam,
    };
  });
}

/** A jump's seam, on a log scale from `least`, where it has closed, to `most`. */
export function openingOf(jump: number, [least, most]: readonly [number, number]): number {
  return Math.max(0, Math.min(1, Math.log(jump / least) / Math.log(most / least)));
}
