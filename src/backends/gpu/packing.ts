import { splitInto } from "../../gpu/arithmetic.ts";
import { STATE_PLANES } from "./layouts.ts";
import type { Program } from "./program.ts";

/** Where one window's state lies among the packed ones: see `states` in states.wgsl. */
export interface Placement {
  start: number;
  /** From one plane to the next: the windows in a tile. */
  stride: number;
  /** The power of two by which its values are divided. */
  scale: number;
}

/**
 * Writes levels as a kernel keeps them: the state before the newest, and the changes from there on.
 * A step opens by adding the pending change, so the newest state itself is never stored.
 */
export function pack(program: Program, levels: Float64Array, target: Float32Array, place: Placement): void {
  const { parts, changes, statePlanes, isDirect, plan } = program;
  const { nodes } = plan.space.system;
  const { stride } = place;
  const factor = 1 / place.scale;
  const isOneStep = plan.windows.order === 1;
  for (let i = 0, at = place.start; i < nodes; i++, at += statePlanes * stride) {
    for (let age = 0, to = at + 2 * stride; age < changes; age++, to += parts * stride) {
      const change = isOneStep ? 0 : factor * (levels[age * nodes + i] - levels[(age + 1) * nodes + i]);
      if (parts === 2) splitInto(target, to, to + stride, change);
      else target[to] = change;
    }
    const pending = target[at + 2 * stride] + (parts === 2 ? target[at + 3 * stride] : 0);
    splitInto(target, at, at + stride, factor * levels[i] - pending);
    if (isDirect) {
      // A direct kernel reads no low half, so the pending change takes it.
      target[at + 2 * stride] += target[at + stride];
      target[at + stride] = 0;
    }
  }
}

/** `steps` have been taken, and each has turned the ring of earlier changes by one place. */
export function unpack(
  program: Program,
  source: Float32Array,
  levels: Float64Array,
  place: Placement,
  steps: number,
): void {
  const { parts, changes, statePlanes, plan } = program;
  const { nodes } = plan.space.system;
  const { order } = plan.windows;
  const { stride, scale } = place;
  const ring = changes - 1;
  const offsets = Array.from({ length: changes }, (_, age) => {
    const position = age === 0 ? 0 : 1 + ((age - 1 + ring - (steps % ring)) % ring);
    return (STATE_PLANES.changes + parts * position) * stride;
  });
  const changeAt = (from: number): number => source[from] + (parts === 2 ? source[from + stride] : 0);
  for (let i = 0, at = place.start; i < nodes; i++, at += statePlanes * stride) {
    let value = source[at] + source[at + stride];
    levels[i] = scale * (value + changeAt(at + offsets[0]));
    for (let level = 1; level < order; level++) {
      levels[level * nodes + i] = scale * value;
      if (level < changes) value -= changeAt(at + offsets[level]);
    }
  }
}
