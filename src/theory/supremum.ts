export interface Peak {
  value: number;
  at: number;
}

export interface Search {
  /** Grid points in each factor of ten. */
  perDecade: number;
  /** The relative width to which a peak's position is narrowed. */
  width: number;
  /** A local maximum of the grid below this share of the highest one cannot overtake it. */
  contender: number;
}

/** f(x) >= 0. Where that is no more than `floor`, it may save itself the work and return 0. */
export type Objective = (x: number, floor: number) => number;

/** For functions that cost little: the value of a smooth peak is then right to about twelve digits. */
export const FINE_SEARCH: Search = { perDecade: 16, width: 1e-6, contender: 0.6 };

const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** `count` points from `low` to `high`, evenly spaced on a logarithmic axis. */
export function logarithmicGrid(low: number, high: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    i === count - 1 ? high : low * (high / low) ** (i / (count - 1)),
  );
}

/**
 * The supremum of f on [low, high]: a logarithmic grid finds the peaks, and golden sections refine them.
 * Given a `floor`, it looks only for what exceeds that, and otherwise returns something no larger.
 */
export function supremum(f: Objective, low: number, high: number, search: Search, floor: number = 0): Peak {
  const count = 1 + Math.ceil(search.perDecade * Math.log10(high / low));
  const samples: Peak[] = [];
  let best: Peak = { at: low, value: 0 };
  const threshold = (): number => search.contender * Math.max(best.value, floor);
  for (const at of logarithmicGrid(low, high, count)) {
    const sample = { at, value: f(at, threshold()) };
    samples.push(sample);
    if (sample.value > best.value) best = sample;
  }
  for (let i = 0; i < count; i++) {
    const sample = samples[i];
    const left = samples[Math.max(i - 1, 0)];
    const right = samples[Math.min(i + 1, count - 1)];
    const isPeak = (i === 0 || sample.value > left.value) && sample.value >= right.value;
    if (!isPeak || sample.value <= threshold()) continue;
    const peak = refine(f, left.at, sample, right.at, search.width);
    if (peak.value > best.value) best = peak;
  }
  return best;
}

function refine(f: Objective, low: number, start: Peak, high: number, width: number): Peak {
  let peak = start;
  while (high > low * (1 + width)) {
    const upward = high / peak.at > peak.at / low;
    const at = peak.at * ((upward ? high : low) / peak.at) ** GOLDEN;
    const value = f(at, peak.value);
    const dropped = value > peak.value ? peak.at : at;
    if (value > peak.value) peak = { at, value };
    if (dropped < peak.at) low = dropped;
    else high = dropped;
  }
  return peak;
}
