import type { Complex } from "../../numerics/complex.ts";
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

/** One species' A_x and A_y. */
export type Operators = AxisOperator[];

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
 * The factors at a node, in their order. They solve (shift + dt A) x = r along a line, with x = 0 at the Dirichlet
 * nodes, in two sweeps:
 *
 *     forward:   y[i] = inverse[i] r[i] + fromPrevious[i] y[i - 1]
 *     backward:  x[i] = y[i] + fromNext[i] x[i + 1] + fromLast[i] x[last]
 *
 * A periodic line adds the sum of toLast[i] y[i] to y[last] between the two. On another, those two factors are zero.
 */
export const FACTOR = { inverse: 0, fromPrevious: 1, fromNext: 2, fromLast: 3, toLast: 4, count: 5 };

/** What reaches a node from far away decays; below this it is dropped, before it turns subnormal and slow. */
export const NEGLIGIBLE_REACH = 1e-40;

/**
 * As [node][factor][part]: a real shift gives one part, and a complex shift two. Every new step length asks for
 * many, so the loops keep real and imaginary parts apart, and allocate nothing.
 */
export function factorLine(
  { first, end, periodic, lower, diagonal, upper }: AxisOperator,
  dt: number,
  shift: number | Complex,
): Float64Array {
  const [parts, [shiftRe, shiftIm]] = typeof shift === "number" ? [1, [shift, 0]] : [2, shift];
  const factors = new Float64Array(lower.length * FACTOR.count * parts);
  const store = (factor: number, i: number, re: number, im: number): void => {
    factors[(i * FACTOR.count + factor + 1) * parts - 1] = im;
    factors[(i * FACTOR.count + factor) * parts] = re;
  };
  // The pivot's inverse; a ring's fromLast; and what elimination takes from a ring's last pivot.
  let [re, im, reachRe, reachIm, takenRe, takenIm] = [0, 0, 1, 0, 0, 0];
  for (let i = first; i < end; i++) {
    const isLastOfRing = periodic && i === end - 1;
    const [toPrevious, toNext, fromAbove] = [
      -dt * lower[i],
      -dt * upper[i],
      i > first ? -dt * upper[i - 1] : 0,
    ];
    const pivotRe = shiftRe + dt * diagonal[i] - (isLastOfRing ? takenRe : toPrevious * (fromAbove * re));
    const pivotIm = shiftIm - (isLastOfRing ? takenIm : toPrevious * (fromAbove * im));
    // The pivot's square may leave float64's range.
    re = 1 / (pivotRe + pivotIm * (pivotIm / pivotRe));
    im = -re * (pivotIm / pivotRe);
    store(FACTOR.inverse, i, re, im);
    if (isLastOfRing) break;
    if (i > first) store(FACTOR.fromPrevious, i, toPrevious * re, toPrevious * im);
    store(FACTOR.fromNext, i, toNext * re, toNext * im);
    if (!periodic) continue;
    // A ring's matrix is symmetric, so its last row and last column fill in alike. `toLast` lacks the last inverse so far.
    const [filledRe, filledIm] = [toNext * (reachRe + Number(i === end - 2)), toNext * reachIm];
    [reachRe, reachIm] = [filledRe * re - filledIm * im, filledRe * im + filledIm * re];
    if (Math.abs(reachRe) + Math.abs(reachIm) < NEGLIGIBLE_REACH) reachRe = reachIm = 0;
    takenRe += filledRe * reachRe - filledIm * reachIm;
    takenIm += filledRe * reachIm + filledIm * reachRe;
    store(FACTOR.toLast, i, filledRe, filledIm);
    store(FACTOR.fromLast, i, reachRe, reachIm);
    if (i === end - 2) store(FACTOR.fromNext, i, 0, 0);
  }
  for (let i = 0; periodic && i < end - 1; i++) {
    const at = (i * FACTOR.count + FACTOR.toLast) * parts;
    const [filledRe, filledIm] = [factors[at], parts > 1 ? factors[at + 1] : 0];
    store(FACTOR.toLast, i, filledRe * re - filledIm * im, filledRe * im + filledIm * re);
  }
  return factors;
}

/** Whether there is anything to solve along lines. A Robin side takes its share even where nothing diffuses. */
export function hasLineSolves(operators: Operators): boolean {
  return operators.some(({ diagonal }) => diagonal.some((entry) => entry !== 0));
}
