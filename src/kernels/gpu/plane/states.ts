// The host's side of `states` in nodes.wgsl: a ring of slots for each window, and one more for its known terms.
import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import type { BufferRange } from "../../../devices/gpu/slices.ts";
import type { Load, PlacedWindow } from "../kernel.ts";
import type { PlaneProgram } from "./program.ts";

/** What a window takes in `states`. */
export function ringBytes({ plan, changes }: PlaneProgram): number {
  return 2 * Float32Array.BYTES_PER_ELEMENT * plan.space.size * (changes + 2);
}

/** Sends the windows' levels, to the slots from which their steps turn the ring to slot 0. Returns where they end. */
export function storeStates(program: PlaneProgram, { workspace: { buffers }, windows }: Load): BufferRange[] {
  const { space, order } = program.plan;
  const { nodes } = space.mesh;
  const pairs = new Float32Array(2 * space.size);
  return windows.map(({ place, job, levels, scales }) => {
    const offset = place * ringBytes(program);
    for (let level = 0; level < order; level++) {
      for (const [species, scale] of scales.entries())
        for (let i = species * nodes; i < (species + 1) * nodes; i++)
          splitInto(pairs, 2 * i, 2 * i + 1, levels[level * space.size + i] / scale);
      const slot = (level + job.to - job.from) % (program.changes + 1);
      buffers.write("states", pairs, offset + slot * pairs.byteLength);
    }
    return { buffer: buffers.get("states"), offset, size: order * pairs.byteLength };
  });
}

export function loadStates(
  { plan }: PlaneProgram,
  { levels, scales }: PlacedWindow,
  pairs: Float32Array,
): void {
  const { nodes } = plan.space.mesh;
  for (let block = 0; block * nodes < levels.length; block++) {
    const scale = scales[block % scales.length];
    for (let i = block * nodes; i < (block + 1) * nodes; i++)
      levels[i] = scale * (pairs[2 * i] + pairs[2 * i + 1]);
  }
}
