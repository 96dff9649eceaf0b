/** The differences between neighbours. */
export function stepsOf(times: number[]): number[] {
  return times.slice(1).map((time, at) => time - times[at]);
}

/** The lower of two middle values; NaN of none. */
export function median(numbers: number[]): number {
  return Float64Array.from(numbers).sort()[(numbers.length - 1) >> 1] ?? Number.NaN;
}
