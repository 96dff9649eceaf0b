export interface Peak {
  value: number;
  at: number;
}

export interface Search {
  /** Grid points in each factor of ten. */
  perDecade: number;
  /** The relative width to which a peak's position is narrowed. */
  width: number;
}

/** For functions that cost little: the value of a smooth peak is then right to about twelve digits. */
export const FINE_SEARCH: Search = { perDecade: 16, width: 1e-6 };

const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** A local maximum of the grid this far below the highest one cannot overtake it. */
const CONTENDER = 0.6;

/** `count` points from `low` to `high`, evenly spaced on a logarithmic axis. */
export function logarithmicGrid(low: number, high: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    i === count - 1 ? high : low * (high / low) ** (i / (count - 1)),
  );
}

/** The supremum of f >= 0 on [low, high]: a logarithmic grid finds the peaks, golden sections refine them. */
export function supremum(f: (x: number) => number, low: number, high: number, search: Search): Peak {
  const count = 1 + Math.ceil(search.perDecade * Math.log10(high / low));
  const samples = logarithmicGrid(low, high, count).map((at) => ({ at, value: f(at) }));
  let best = samples.reduce((a, b) => (b.value > a.value ? b : a));
  samples.forEach((sample, i) => {
    const [left, right] = [samples[i - 1] ?? sample, samples[i + 1] ?? sample];
    const isPeak = (left === sample || sample.value > left.value) && sample.value >= right.value;
    if (!isPeak || sample.value < CONTENDER * best.value) return;
    const peak = refine(f, left.at, sample, right.at, search.width);
    if (peak.value > best.value) best = peak;
  });
  return best;
}

function refine(f: (x: number) => number, low: number, start: Peak, high: number, width: number): Peak {
  let peak = start;
  while (high > low * (1 + width)) {
    const upward = high / peak.at > peak.at / low;
    const at = peak.at * ((upward ? high : low) / peak.at) ** GOLDEN;
    const value = f(at);
    const dropped = value > peak.value ? peak.at : at;
    if (value > peak.value) peak = { at, value };
    if (dropped < peak.at) low = dropped;
    else high = dropped;
  }
  return peak;
}
