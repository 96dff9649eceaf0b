/** Each limit is itself allowed. Those on formulas are beside their parser. */
export const LIMITS = {
  elements: 2 ** 16,
  /** In both directions together. */
  planeElements: 2 ** 20,
  species: 8,
  steps: 2 ** 24,
  /** Windows x levels x nodes x species. */
  storedValues: 2 ** 24,
  planeStoredValues: 2 ** 25,
  /** In the snapshots and probes of a result. */
  outputValues: 2 ** 24,
  coarseSteps: 2 ** 12,
  iterations: 1_000_000,
  /** In one table, and in all of a spec's. */
  tablePoints: 2 ** 20,
  allTablePoints: 2 ** 21,
  /** Apart from the points of its tables. */
  specBytes: 2 ** 20,
  /** A data file, or a spec with its points. */
  dataBytes: 2 ** 28,
  jsonDepth: 64,
};

/** The default of `parareal.tolerance`. */
export const ITERATION_TOLERANCE = 1e-10;

/** A last window shorter than `order` joins the one before it. */
export function windowCount(steps: number, stepsPerWindow: number, order: number): number {
  return Math.max(1, Math.floor(steps / stepsPerWindow) + Number(steps % stepsPerWindow >= order));
}

/** A number for a message. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(5)));
}

/** A count for a message. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
