import { leaveOutOr } from "../../problem/leave-out.ts";
import { brief } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { distance } from "../../space/norms.ts";
import type { Stepped } from "./stepped.ts";

/** The highest order of BDF that damps every mode which the equation damps. */
const CALM_ORDER = 2;
/** The share of the solution's size below which an error is not worth further runs. */
const NOTICEABLE = 1e-4;
/** A higher order must be this many times worse before it is blamed. */
const WORSE = 3;

/** A run, and the same with its step halved. */
type Pair = [run: Stepped, halved: Stepped];

export interface Ringing {
  warning: string;
  /** If it lasts to the end time, the run with the halved step rings too, and this one is nearer the truth. */
  yardstick: Stepped | null;
}

/**
 * Whether the spec's order is much less accurate than BDF2 at the edge of some window. Ringing after
 * a jump may be gone by the end time, and still spoil the probes and snapshots before it.
 */
export async function findRinging(
  pair: Pair,
  size: number,
  step: (spec: Spec) => Promise<Stepped | null>,
): Promise<Ringing | null> {
  const [{ spec, windows }] = pair;
  const { order, stepsPerWindow } = spec.parareal;
  if (order <= CALM_ORDER) return null;
  const noticeable = Array.from({ length: windows }, (_, n) => n + 1)
    .map((edge) => ({ edge, error: gapAt(pair, edge, windows) }))
    .filter(({ error }) => error > NOTICEABLE * size)
    .sort((a, b) => b.error - a.error);
  if (noticeable.length === 0) return null;

  const calmly = ({ spec }: Stepped): Promise<Stepped | null> =>
    step({ ...spec, parareal: { ...spec.parareal, order: CALM_ORDER } });
  const [calm, calmHalved] = [await calmly(pair[0]), await calmly(pair[1])];
  if (!calm || !calmHalved) return null;
  const calmErrorAt = (edge: number): number => gapAt([calm, calmHalved], edge, windows);
  const worst = noticeable.find(({ edge, error }) => error > WORSE * calmErrorAt(edge));
  if (!worst) return null;
  const share = worst.edge < windows ? (worst.edge * stepsPerWindow) / spec.grid.steps : 1;
  const time = spec.grid.schedule?.[worst.edge - 1].until ?? share * spec.problem.endTime;
  const [error, calmError] = [worst.error, calmErrorAt(worst.edge)].map((value) => value.toExponential(1));
  return {
    warning:
      `BDF${order} rings, as it does after a jump or under strong advection: at t = ${brief(time)} ` +
      `its error is about ${error}, and that of BDF${CALM_ORDER} ${calmError}. ` +
      `${leaveOutOr(spec.grid, ["steps"], `set parareal.order to ${CALM_ORDER}, or raise grid.steps`)}.`,
    yardstick: gapAt(pair, windows, windows) > WORSE * calmErrorAt(windows) ? calmHalved : null,
  };
}

/** `last` stands for the end time in each run: whether a short last window stands alone depends on the order. */
function gapAt(pair: Pair, edge: number, last: number): number {
  const [run, halved] = pair.map(({ edges, windows }) => edges.state(edge < last ? edge : windows));
  return distance(pair[0].space, run, halved);
}
