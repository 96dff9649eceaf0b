import { BlockTridiagonal } from "./block-tridiagonal.ts";

/**
 * `BlockTridiagonal` written out for 2 x 2 blocks, since the coarse sweep spends its time here.
 * With a shift of the form [[a, -b], [b, a]] and equal slopes, this is the complex solve with a + bi.
 */
export class PairTridiagonal extends BlockTridiagonal {
  override factor(dt: number, [first, second]: Float64Array[]): void {
    const { inversePivot, forward, backward } = this;
    const { nodes, massCoupling, lower, upper, ends } = this.system;
    const [s0, s1, s2, s3] = this.shift;
    let passed0 = 1;
    let passed1 = 0;
    let passed2 = 0;
    let passed3 = 1;
    for (let i = 0, at = 0; i < nodes; i++, at += 4) {
      const end = i === 0 ? ends[0] : i === nodes - 1 ? ends[1] : null;
      if (end?.dirichlet) {
        inversePivot[at] = inversePivot[at + 3] = 1;
        continue;
      }
      const before = i > 0 ? massCoupling : 0;
      const after = i < nodes - 1 ? massCoupling : 0;
      const own = (end ? 1 : 2) * (3 - massCoupling);
      const mass = before + own + after;
      const leak = end ? dt * end.leak : 0;
      const left0 = before && s0 - dt * first[i - 1];
      const left3 = before && s3 - dt * second[i - 1];
      const right0 = after && s0 - dt * first[i + 1];
      const right3 = after && s3 - dt * second[i + 1];
      const l0 = dt * lower[i] - left0;
      const l1 = -before * s1;
      const l2 = -before * s2;
      const l3 = dt * lower[i] - left3;
      const u0 = dt * upper[i] - right0;
      const u1 = -after * s1;
      const u2 = -after * s2;
      const u3 = dt * upper[i] - right3;
      const e0 = left0 + right0 + own * (s0 - dt * first[i]) + leak + l0 * passed0 + l1 * passed2;
      const e1 = mass * s1 + l0 * passed1 + l1 * passed3;
      const e2 = mass * s2 + l2 * passed0 + l3 * passed2;
      const e3 = left3 + right3 + own * (s3 - dt * second[i]) + leak + l2 * passed1 + l3 * passed3;
      const scale = 1 / ((e0 + u0) * (e3 + u3) - (e1 + u1) * (e2 + u2));
      const p0 = (e3 + u3) * scale;
      const p1 = -(e1 + u1) * scale;
      const p2 = -(e2 + u2) * scale;
      const p3 = (e0 + u0) * scale;
      inversePivot[at] = p0;
      inversePivot[at + 1] = p1;
      inversePivot[at + 2] = p2;
      inversePivot[at + 3] = p3;
      forward[at] = p0 * l0 + p1 * l2;
      forward[at + 1] = p0 * l1 + p1 * l3;
      forward[at + 2] = p2 * l0 + p3 * l2;
      forward[at + 3] = p2 * l1 + p3 * l3;
      backward[at] = p0 * u0 + p1 * u2;
      backward[at + 1] = p0 * u1 + p1 * u3;
      backward[at + 2] = p2 * u0 + p3 * u2;
      backward[at + 3] = p2 * u1 + p3 * u3;
      passed0 = p0 * e0 + p1 * e2;
      passed1 = p0 * e1 + p1 * e3;
      passed2 = p2 * e0 + p3 * e2;
      passed3 = p2 * e1 + p3 * e3;
    }
  }

  override solve([first, second]: Float64Array[]): void {
    const { inversePivot, forward, backward } = this;
    const { nodes } = this.system;
    let a = 0;
    let b = 0;
    for (let i = 0, at = 0; i < nodes; i++, at += 4) {
      const top = inversePivot[at] * first[i] + inversePivot[at + 1] * second[i];
      const bottom = inversePivot[at + 2] * first[i] + inversePivot[at + 3] * second[i];
      first[i] = top + forward[at] * a + forward[at + 1] * b;
      second[i] = b = bottom + forward[at + 2] * a + forward[at + 3] * b;
      a = first[i];
    }
    for (let i = nodes - 2, at = 4 * i; i >= 0; i--, at -= 4) {
      first[i] += backward[at] * a + backward[at + 1] * b;
      second[i] = b = second[i] + backward[at + 2] * a + backward[at + 3] * b;
      a = first[i];
    }
  }
}
