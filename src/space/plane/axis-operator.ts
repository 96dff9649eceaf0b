import { type Complex, over, plus, scaled, times } from "../../numerics/complex.ts";
import type { Axis } from "../grid/axis.ts";
import { spectralRange } from "../line/spectrum.ts";
import { assembleOperator } from "../line/system.ts";

/**
 * -a d^2/dx^2 along one direction, with its half cells and Robin coefficients. Row i is
 *
 *     lower[i] u[i - 1] + diagonal[i] u[i] + upper[i] u[i + 1]
 *
 * where a periodic direction's indices wrap round. The row of a Dirichlet node is zero.
 */
export interface AxisOperator {
  /** The nodes from `first` up to `end` are free: they are not Dirichlet nodes. */
  first: number;
  end: number;
  periodic: boolean;
  /** a / h^2 */
  coupling: number;
  lower: Float64Array;
  diagonal: Float64Array;
  upper: Float64Array;
  /** Each row's sum, without its rounding: what a Robin side takes. */
  loss: Float64Array;
  /** The extreme eigenvalues, to 0.1%. */
  smallest: number;
  largest: number;
}

/** `sides` are those at its two ends: null if they are joined. */
export function axisOperator(
  axis: Axis,
  diffusion: number,
  sides: ({ dirichlet: boolean; coefficient?: number } | null)[],
): AxisOperator {
  const { nodes, elements, meanLength: spacing, periodic } = axis;
  const coupling = diffusion / spacing / spacing;
  const [lower, upper, loss] = [-coupling, -coupling, 0].map((entry) => new Float64Array(nodes).fill(entry));
  const ends = sides.map((side) => ({
    dirichlet: side?.dirichlet ?? false,
    robinCoefficient: side?.coefficient ?? 0,
  }));
  for (const [end, { dirichlet, robinCoefficient }] of periodic ? [] : ends.entries()) {
    const node = end * elements;
    const [outward, inward] = end === 0 ? [lower, upper] : [upper, lower];
    outward[node] = 0;
    inward[node] = dirichlet ? 0 : -2 * coupling;
    loss[node] = (2 * robinCoefficient) / spacing;
  }
  // A ring has the range of a line with insulated ends.
  const open = { ...axis, nodes: elements + 1, periodic: false };
  return {
    first: Number(ends[0].dirichlet),
    end: nodes - Number(ends[1].dirichlet),
    periodic,
    coupling,
    lower,
    diagonal: loss.map((sum, i) => sum - lower[i] - upper[i]),
    upper,
    loss,
    ...spectralRange(assembleOperator(open, { diffusion: new Float64Array(elements).fill(diffusion) }, ends)),
  };
}

/**
 * Solves (shift + dt A) x = r along a line, with x = 0 at the Dirichlet nodes, in two sweeps:
 *
 *     forward:   y[i] = inverse[i] r[i] + fromPrevious[i] y[i - 1]
 *     backward:  x[i] = y[i] + fromNext[i] x[i + 1] + fromLast[i] x[last]
 *
 * A periodic line adds the sum of toLast[i] y[i] to y[last] between the two. On another, both tables are zero.
 */
export type LineFactors<Table> = Record<(typeof FACTOR_TABLES)[number], Table>;

export const FACTOR_TABLES = ["inverse", "fromPrevious", "fromNext", "fromLast", "toLast"] as const;

/** What reaches the last node from far away decays; below this it is dropped, before it turns subnormal and slow. */
const NEGLIGIBLE_REACH = 1e-40;

/** The factors' real parts, and their imaginary parts. */
export function factorLine(
  { first, end, periodic, lower, diagonal, upper }: AxisOperator,
  dt: number,
  shift: Complex,
): [LineFactors<Float64Array>, LineFactors<Float64Array>] {
  const parts = [0, 1].map(() =>
    Object.fromEntries(FACTOR_TABLES.map((name) => [name, new Float64Array(lower.length)])),
  ) as [LineFactors<Float64Array>, LineFactors<Float64Array>];
  const store = (name: keyof LineFactors<unknown>, i: number, value: Complex): Complex => {
    [parts[0][name][i], parts[1][name][i]] = value;
    return value;
  };
  const kept = (value: Complex): Complex => (Math.hypot(...value) < NEGLIGIBLE_REACH ? [0, 0] : value);
  // Scaled first, since the square of a pivot may leave float64's range.
  const inverseOf = (pivot: Complex): Complex => {
    const size = 1 / Math.hypot(...pivot);
    return over([size, 0], scaled(pivot, size));
  };

  const last = end - 1;
  let fromNext: Complex = [0, 0];
  let fromLast: Complex = [Number(periodic), 0];
  // The last row of a periodic line, as elimination leaves it: its entry in column i, and its pivot.
  let entry: Complex = [dt * upper[last], 0];
  let lastPivot = plus(shift, [dt * diagonal[last], 0]);
  const entries: Complex[] = [];
  for (let i = first; i < (periodic ? last : end); i++) {
    const pivot = plus(plus(shift, [dt * diagonal[i], 0]), scaled(fromNext, dt * lower[i]));
    const inverse = store("inverse", i, inverseOf(pivot));
    const fromPrevious = store("fromPrevious", i, scaled(inverse, -dt * lower[i]));
    fromNext = store("fromNext", i, scaled(inverse, -dt * upper[i]));
    if (!periodic) continue;
    fromLast = store("fromLast", i, kept(times(fromPrevious, fromLast)));
    if (i === last - 1) entry = plus(entry, [dt * lower[last], 0]);
    entries.push(entry);
    lastPivot = plus(lastPivot, times(entry, fromLast));
    entry = times(entry, fromNext);
  }
  if (periodic) {
    const inverse = store("inverse", last, inverseOf(plus(lastPivot, entry)));
    for (const [i, own] of entries.entries()) store("toLast", i, kept(scaled(times(own, inverse), -1)));
  }
  return parts;
}

/** Whether there is anything to solve along lines. A Robin side takes its share even where nothing diffuses. */
export function hasLineSolves(operators: AxisOperator[]): boolean {
  return operators.some(({ diagonal }) => diagonal.some((entry) => entry !== 0));
}
