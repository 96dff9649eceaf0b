/** A plane's fields in NumPy's .npy format, version 1.0. */
import type { Result, Snapshot } from "../run/result.ts";

const MAGIC = [0x93, ...new TextEncoder().encode("NUMPY"), 1, 0];
/** The format pads its header, so that the numbers begin at a multiple of this. */
const ALIGNMENT = 64;

/** The state at the end time, indexed [y][x]; with several species, [species][y][x]. */
export function endStateNpy(result: Result): Uint8Array<ArrayBuffer> {
  return toNpy(shapeOf(result), Object.values(result.species));
}

/** Likewise, with a first index for the snapshot. */
export function snapshotsNpy(result: Result, snapshots: Snapshot[]): Uint8Array<ArrayBuffer> {
  const fields = snapshots.flatMap(({ species }) => Object.values(species));
  return toNpy([snapshots.length, ...shapeOf(result)], fields);
}

function shapeOf({ x, y, species }: Result): number[] {
  const count = Object.keys(species).length;
  return [...(count > 1 ? [count] : []), ...(y ? [y.length] : []), x.length];
}

/** The fields follow one another, as little-endian float64. */
function toNpy(shape: number[], fields: number[][]): Uint8Array<ArrayBuffer> {
  const description = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const headerStart = MAGIC.length + 2;
  let at = ALIGNMENT * Math.ceil((headerStart + description.length + 1) / ALIGNMENT);
  const bytes = new Uint8Array(at + 8 * shape.reduce((product, length) => product * length));
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint16(MAGIC.length, at - headerStart, true);
  bytes.set(new TextEncoder().encode(`${description.padEnd(at - headerStart - 1)}\n`), headerStart);
  for (const field of fields) {
    for (const value of field) {
      view.setFloat64(at, value, true);
      at += 8;
    }
  }
  return bytes;
}
