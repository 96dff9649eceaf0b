/** The inverse of a 2 x 2 or 3 x 3 matrix stored by rows, written at `out[at]`. */
export function invertSmall(m: ArrayLike<number>, out: Float64Array, at: number): void {
  if (m.length === 4) {
    const scale = 1 / (m[0] * m[3] - m[1] * m[2]);
    out[at] = m[3] * scale;
    out[at + 1] = -m[1] * scale;
    out[at + 2] = -m[2] * scale;
    out[at + 3] = m[0] * scale;
    return;
  }
  for (let row = 0; row < 3; row++) {
    const a = 3 * ((row + 1) % 3);
    const b = 3 * ((row + 2) % 3);
    out[at + row] = m[a + 1] * m[b + 2] - m[a + 2] * m[b + 1];
    out[at + 3 + row] = m[a + 2] * m[b] - m[a] * m[b + 2];
    out[at + 6 + row] = m[a] * m[b + 1] - m[a + 1] * m[b];
  }
  const scale = 1 / (m[0] * out[at] + m[1] * out[at + 3] + m[2] * out[at + 6]);
  for (let k = 0; k < 9; k++) out[at + k] *= scale;
}
