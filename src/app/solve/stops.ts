import type { Spec } from "../../problem/spec.ts";

const ROUND_MANTISSAS = [1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9];
const WINDOW_COUNTS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 200, 256];

function ascending(values: number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** Round values from a tenth of `value` to ten times it; from −1 to 1 about zero. */
export function parameterStops(value: number): number[] {
  if (value === 0) return Array.from({ length: 41 }, (_, i) => (i - 20) / 20);
  const size = Math.abs(value);
  const power = Math.floor(Math.log10(size));
  const round = [power - 1, power, power + 1]
    .flatMap((exponent) => ROUND_MANTISSAS.map((mantissa) => Number(`${mantissa}e${exponent}`)))
    .filter((stop) => stop >= size / 10.001 && stop / 10.001 <= size && Number.isFinite(stop));
  return ascending([...round, size].map((stop) => Math.sign(value) * stop));
}

/** Steps a window, from one window to many. */
export function windowStops({ grid, parareal }: Spec): number[] {
  const lengths = WINDOW_COUNTS.map((windows) => Math.ceil(grid.steps / windows));
  return ascending([
    ...lengths.filter((length) => length >= parareal.order),
    parareal.stepsPerWindow,
  ]).reverse();
}
