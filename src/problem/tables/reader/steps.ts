/** The differences between neighbours. */
export function stepsOf(times: number[]): number[] {
  return times.slice(1).map((time, at) => time - times[at]);
}

/** Whether the numbers never fall, or never rise. */
export function isMonotonic(numbers: number[]): boolean {
  const steps = stepsOf(numbers);
  return steps.every((step) => step >= 0) || steps.every((step) => step <= 0);
}

/** The least and the greatest. */
export function extremes(numbers: number[]): [number, number] {
  return [
    numbers.reduce((least, number) => Math.min(least, number), Number.POSITIVE_INFINITY),
    numbers.reduce((most, number) => Math.max(most, number), Number.NEGATIVE_INFINITY),
  ];
}

/** The lower of two middle values; NaN of none. */
export function median(numbers: number[]): number {
  return Float64Array.from(numbers).sort()[(numbers.length - 1) >> 1] ?? Number.NaN;
}
