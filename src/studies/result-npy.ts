/** A plane's fields in NumPy's .npy format, version 1.0. */
import type { Result, Snapshot } from "../run/result.ts";
import { type Chunks, VALUES_PER_CHUNK } from "./chunks.ts";

const MAGIC = [0x93, ...new TextEncoder().encode("NUMPY"), 1, 0];
/** The format pads its header, so that the numbers begin at a multiple of this. */
const ALIGNMENT = 64;

/** The state at the end time, indexed [y][x]; with several species, [species][y][x]. */
export function endStateNpy(result: Result): Chunks {
  return toNpy(shapeOf(result), Object.values(result.species));
}

/** Likewise, with a first index for the snapshot. */
export function snapshotsNpy(result: Result, snapshots: Snapshot[]): Chunks {
  const fields = snapshots.flatMap(({ species }) => Object.values(species));
  return toNpy([snapshots.length, ...shapeOf(result)], fields);
}

function shapeOf({ x, y, species }: Result): number[] {
  const count = Object.keys(species).length;
  return [...(count > 1 ? [count] : []), ...(y ? [y.length] : []), x.length];
}

/** The fields follow one another, as little-endian float64. */
function* toNpy(shape: number[], fields: number[][]): Chunks {
  yield { data: headerOf(shape), fraction: 0 };
  for (const [place, field] of fields.entries()) {
    for (let first = 0; first < field.length; first += VALUES_PER_CHUNK) {
      const count = Math.min(VALUES_PER_CHUNK, field.length - first);
      const data = new Uint8Array(8 * count);
      const view = new DataView(data.buffer);
      for (let i = 0; i < count; i++) view.setFloat64(8 * i, field[first + i], true);
      yield { data, fraction: (place + (first + count) / field.length) / fields.length };
    }
  }
}

function headerOf(shape: number[]): Uint8Array<ArrayBuffer> {
  const description = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const start = MAGIC.length + 2;
  const bytes = new Uint8Array(ALIGNMENT * Math.ceil((start + description.length + 1) / ALIGNMENT));
  bytes.set(MAGIC);
  new DataView(bytes.buffer).setUint16(MAGIC.length, bytes.length - start, true);
  bytes.set(new TextEncoder().encode(`${description.padEnd(bytes.length - start - 1)}\n`), start);
  return bytes;
}
