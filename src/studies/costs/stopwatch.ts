/** Milliseconds, over several runs. */
export interface Timing {
  median: number;
  least: number;
  most: number;
  runs: number;
}

/** A coarse clock reads 0 for brief work, and times get divided by. */
export const BRIEFEST = 1e-3;
/** Brief work is repeated up to either bound, since JavaScript is optimised only once it has run for a while. */
const WARM_UP = { milliseconds: 100, runs: 8 };

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function summarise(milliseconds: readonly number[]): Timing {
  const times = milliseconds.map((time) => Math.max(time, BRIEFEST));
  return { median: median(times), least: Math.min(...times), most: Math.max(...times), runs: times.length };
}

/**
 * Each trial's outcomes, after a warm-up that is dropped. The trials take turns, so that a
 * machine that heats up or gets busy slows all of them alike.
 */
export async function takeTurns<T>(
  trials: ((isWarmUp: boolean) => Promise<T>)[],
  rounds: number,
  onProgress?: (fraction: number) => void,
): Promise<T[][]> {
  let turns = 0;
  const announce = (): void => onProgress?.(turns++ / (trials.length * (rounds + 1)));
  for (const trial of trials) {
    announce();
    const warmAt = performance.now() + WARM_UP.milliseconds;
    for (let runs = 0; runs < WARM_UP.runs && (runs === 0 || performance.now() < warmAt); runs++)
      await trial(true);
  }
  const outcomes = trials.map((): T[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, trial] of trials.entries()) {
      announce();
      outcomes[index].push(await trial(false));
    }
  }
  return outcomes;
}

/** Doubles a size from `least`, up to `most`, until its work should take between half of `target` and all of it. */
export async function fitSize(
  least: number,
  most: number,
  target: number,
  time: (size: number) => Promise<number>,
): Promise<number> {
  for (let size = Math.min(least, most); ; ) {
    const doublings = size < most ? Math.floor(Math.log2(target / Math.max(await time(size), BRIEFEST))) : 0;
    if (doublings < 1) return size;
    size = Math.min(size * 2 ** Math.min(doublings, 4), most);
  }
}
