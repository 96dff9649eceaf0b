// The page's plots and the SVGs place their ticks here. d3-array's ticks take the round step nearest to
// the wish, and so may give half as many again as there is room for; these keep within the room.

/** How far rounding may push a value past a bound that it should meet, relative to the step. */
const SLACK = 1e-9;

/** Round values from `low` to `high`, at most `intervals` steps apart in all, and no closer than `leastStep`. */
export function linearTicks(low: number, high: number, intervals: number, leastStep = 0): number[] {
  return multiples(
    roundStep(Math.max(leastStep, (high - low) / Math.max(1, intervals)), [1, 2, 5]),
    low,
    high,
  );
}

/** The same for the whole exponents of a logarithmic axis, where steps of 3 and 4 read well too. */
export function exponentTicks(low: number, high: number, intervals: number): number[] {
  return multiples(roundStep(Math.max(1, (high - low) / Math.max(1, intervals)), [1, 2, 3, 4, 5]), low, high);
}

/** The smallest of `digits` times a power of ten that reaches `least`. */
function roundStep(least: number, digits: number[]): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * (digits.find((digit) => digit * power >= least * (1 - SLACK)) ?? 10);
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - SLACK);
  const length = Math.floor(high / step + SLACK) - first + 1;
  return Array.from({ length }, (_, i) => (first + i) * step);
}
