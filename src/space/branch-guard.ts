import { type ArrayEvaluator, arrayEvaluator, type Inputs } from "../formula/evaluate.ts";
import { poleFactors } from "../formula/poles.ts";
import { rootArguments } from "../formula/roots.ts";
import { type Expression, unknown } from "../formula/tree.ts";
import { maxNorm, vectors } from "../numerics/vectors.ts";

/** These place a pole to 1e-9 of the correction. */
const BISECTIONS = 30;
/** A divisor's zero is a pole if the formula is this much larger beside it than at either end: not so in sin(u)/u. */
const POLE_GROWTH = 4;
/** The share of the way to a pole that a correction may go. */
const TOWARDS_POLE = 0.9;
/** Likewise to a root's zero. It may go nearly all the way, since Newton's method climbs a root quickly and safely. */
const TOWARDS_ZERO = 1 - 1e-6;
/** Aimed at a positive solution of u^p = b, a correction passes zero after the share p or more. Sooner, it is meant to. */
const INTENDED_CROSSING = 0.05;
/** The root of a value below this share of the largest is below the rounding of the largest. */
const NEGLIGIBLE_RADICAND = 1e-32;

/**
 * Keeps Newton's method on the physical branch of formulas that are taken node by node. Across a pole, as
 * that of u / (u + K), lies a second root. Near the zero of sqrt(u), the method cycles or stops too soon.
 */
export class BranchGuard {
  private readonly coordinates: Inputs;
  private readonly nodes: number;
  private readonly formulas: TreeList;
  private readonly divisors: TreeList;
  private readonly radicands: TreeList;
  private readonly trial: Float64Array;

  private constructor(trees: Expression[][], coordinates: Inputs, nodes: number, species: number) {
    this.coordinates = coordinates;
    this.nodes = nodes;
    [this.formulas, this.divisors, this.radicands] = trees.map((list) => ({
      evaluate: arrayEvaluator(list),
      count: list.length,
    }));
    this.trial = new Float64Array(nodes * species);
  }

  /** For formulas in the species, t and the `coordinates` of the nodes. Null if they have no pole and no root. */
  static of(formulas: Expression[], coordinates: Inputs, nodes: number, species: number): BranchGuard | null {
    const trees = [formulas, formulas.flatMap(poleFactors), formulas.flatMap(rootArguments)];
    return trees[1].length + trees[2].length > 0 ? new BranchGuard(trees, coordinates, nodes, species) : null;
  }

  /** See `Discretisation.confine`. */
  confine(state: Float64Array, correction: Float64Array, time: number): boolean {
    const at: Sampler = (list, shares) => this.sample(list, state, correction, shares, time);
    const shares = new Float64Array(this.nodes).fill(1);
    const isNearZero = this.radicands.count > 0 && this.stopAtZeros(at, shares);
    const meetsPole = this.divisors.count > 0 && this.stopAtPoles(at, shares);
    for (let i = 0; i < correction.length; i++) correction[i] *= shares[i % this.nodes];
    return isNearZero || meetsPole;
  }

  /** Returns whether some radicand is still moving by a large part of itself. */
  private stopAtZeros(at: Sampler, shares: Float64Array): boolean {
    const [before, after] = [at(this.radicands, null), at(this.radicands, shares)];
    let isMoving = false;
    before.forEach((old, k) => {
      const negligible = NEGLIGIBLE_RADICAND * maxNorm(old);
      for (let i = 0; i < old.length; i++) {
        const fresh = after[k][i];
        if (
          Math.abs(fresh - old[i]) > Math.abs(old[i]) / 2 &&
          Math.abs(fresh) + Math.abs(old[i]) > negligible
        )
          isMoving = true;
        const crossing = old[i] / (old[i] - fresh);
        if (crossing > INTENDED_CROSSING && crossing <= 1)
          shares[i] = Math.min(shares[i], TOWARDS_ZERO * crossing);
      }
    });
    return isMoving;
  }

  /** Returns whether it shortened any share. */
  private stopAtPoles(at: Sampler, shares: Float64Array): boolean {
    const before = at(this.divisors, null);
    const crossesAt = (reached: Float64Array): boolean[] => {
      const after = at(this.divisors, reached);
      return Array.from(reached, (_, i) => before.some((old, k) => old[i] * after[k][i] < 0));
    };
    const crosses = crossesAt(shares);
    if (!crosses.includes(true)) return false;

    const near = new Float64Array(this.nodes);
    for (let halving = 1; halving <= BISECTIONS; halving++) {
      const middle = near.map((share, i) => share + shares[i] / 2 ** halving);
      for (const [i, isPast] of crossesAt(middle).entries()) if (!isPast) near[i] = middle[i];
    }
    const [first, beside, last] = [null, near, shares].map((reached) => at(this.formulas, reached));
    const isPole = crosses.map(
      (does, i) =>
        does &&
        beside.some(
          (value, k) =>
            !(Math.abs(value[i]) <= POLE_GROWTH * Math.max(Math.abs(first[k][i]), Math.abs(last[k][i]))),
        ),
    );
    for (let i = 0; i < shares.length; i++) if (isPole[i]) shares[i] = TOWARDS_POLE * near[i];
    return isPole.includes(true);
  }

  private sample(
    list: TreeList,
    state: Float64Array,
    correction: Float64Array,
    shares: Float64Array | null,
    t: number,
  ): Float64Array[] {
    const { nodes, trial } = this;
    for (let i = 0; i < trial.length; i++)
      trial[i] = state[i] + (shares ? shares[i % nodes] * correction[i] : 0);
    const inputs: Record<string, Float64Array | number> = { ...this.coordinates, t };
    for (let from = 0; from < trial.length; from += nodes)
      inputs[unknown(from / nodes)] = trial.subarray(from, from + nodes);
    const values = vectors(nodes, list.count);
    list.evaluate(inputs, values);
    return values;
  }
}

interface TreeList {
  evaluate: ArrayEvaluator;
  count: number;
}

/** Some trees' values where each node has taken its share of the correction; with null, none of it. */
type Sampler = (list: TreeList, shares: Float64Array | null) => Float64Array[];
