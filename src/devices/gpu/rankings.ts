import * as v from "valibot";
import type { AdapterInfo } from "./adapter-info.ts";

/** Drivers and kernels change, so a ranking is measured afresh after this long. */
const LIFETIME_MILLISECONDS = 30 * 24 * 3600 * 1000;
const MOST_RANKINGS = 256;

/** What is known of the kernels for one kind of work on one adapter. */
export interface Ranking {
  /** By shape: its time, relative to the others here. Null if it failed where another passed. */
  times: Record<string, number | null>;
  /** The milliseconds that may still go into tuning. */
  credit: number;
  /** The milliseconds of the longest compilation so far, which is what the next one is expected to take. */
  compileTime?: number;
  /** As from `Date.now`. */
  created: number;
}

const finite = v.pipe(v.number(), v.finite());
const SAVED = v.record(
  v.string(),
  v.object({
    times: v.record(v.string(), v.nullable(finite)),
    credit: finite,
    compileTime: v.optional(finite),
    created: finite,
  }),
);

const rankings = new Map<string, Ranking>();

/** The ranking, to read and to update. It belongs to the adapter, so it outlives a lost device. */
export function rankingOf(adapter: AdapterInfo, work: string): Ranking {
  const { vendor, architecture, description, software } = adapter;
  const key = JSON.stringify([vendor, architecture, description, software, work]);
  const known = rankings.get(key);
  const isFresh = known && Date.now() - known.created < LIFETIME_MILLISECONDS;
  const ranking = isFresh ? known : { times: {}, credit: 0, created: Date.now() };
  // A Map keeps its order of insertion, so the first key is the one used longest ago.
  rankings.delete(key);
  rankings.set(key, ranking);
  if (rankings.size > MOST_RANKINGS) rankings.delete(rankings.keys().next().value as string);
  return ranking;
}

/** Every ranking, as plain data for a store that outlives the process. */
export function saveRankings(): Record<string, Ranking> {
  return structuredClone(Object.fromEntries(rankings));
}

/** Takes in what `saveRankings` gave, and ignores anything else. Of two rankings of one thing, the fuller stays. */
export function restoreRankings(saved: unknown): void {
  const parsed = v.safeParse(SAVED, saved);
  const fullness = ({ times }: Ranking): number => Object.keys(times).length;
  for (const [key, ranking] of Object.entries(parsed.success ? parsed.output : {}).slice(-MOST_RANKINGS)) {
    const known = rankings.get(key);
    if (!known || fullness(ranking) > fullness(known)) rankings.set(key, ranking);
  }
}
