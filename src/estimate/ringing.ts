import { brief } from "../problem/limits.ts";
import type { Spec } from "../problem/spec.ts";
import { distance } from "../space/norms.ts";
import type { Stepped } from "./stepped.ts";

/** The highest order of BDF that damps every mode which the equation damps. */
const CALM_ORDER = 2;
/** The share of the solution's size below which an error is not worth another run. */
const NOTICEABLE = 1e-4;
/** A higher order must be this many times worse before it is blamed. */
const WORSE = 3;

/**
 * A warning if the spec's order is much less accurate than BDF2 at the edge of some window. Ringing
 * after a jump may be gone by the end time, and still spoil the probes and snapshots before it.
 */
export async function ringingWarnings(
  own: Stepped,
  halved: Stepped,
  size: number,
  step: (spec: Spec) => Promise<Stepped | null>,
): Promise<string[]> {
  const { spec, space } = own;
  const { order, stepsPerWindow } = spec.parareal;
  // A short last window joins the one before it, at some orders and step counts only.
  const errorAt = (run: Stepped, edge: number): number => {
    const [state, better] = [run, halved].map(({ edges, windows }) =>
      edges.state(edge < own.windows ? edge : windows),
    );
    return distance(space, state, better);
  };
  const noticeable = Array.from({ length: own.windows }, (_, n) => ({
    edge: n + 1,
    error: errorAt(own, n + 1),
  }))
    .filter(({ error }) => error > NOTICEABLE * size)
    .sort((a, b) => b.error - a.error);
  if (order <= CALM_ORDER || noticeable.length === 0) return [];

  const calm = await step({ ...spec, parareal: { ...spec.parareal, order: CALM_ORDER } });
  const worst = calm && noticeable.find(({ edge, error }) => error > WORSE * errorAt(calm, edge));
  if (!worst) return [];
  const share = worst.edge < own.windows ? (worst.edge * stepsPerWindow) / spec.grid.steps : 1;
  const [error, calmError] = [worst.error, errorAt(calm, worst.edge)].map((value) => value.toExponential(1));
  return [
    `BDF${order} rings, as it does after a jump or under strong advection: at t = ${brief(share * spec.problem.endTime)} ` +
      `its error is about ${error}, and that of BDF${CALM_ORDER} ${calmError}. ` +
      `Set parareal.order to ${CALM_ORDER}, or raise grid.steps.`,
  ];
}
