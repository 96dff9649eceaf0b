import type {
  Code,
  Int,
  IntLike,
  KernelArray,
  ModuleBuilder,
  Real,
  Variable,
} from "../../../codegen/index.ts";
import type { MassMatrix } from "./masses.ts";
import type { Forcing, KernelProblem } from "./problem.ts";

/** What a step gives the solve at a node, for its guess z of the change. */
export interface NodeTerms extends Forcing {
  /** u + z */
  trial: Real;
  /** The negative of BDF's sum over z and the earlier changes. */
  rate: Real;
}

/** A mass matrix, with what it multiplies at one node: on the right-hand side, and in the Jacobian. */
interface MassTerm {
  matrix: MassMatrix;
  load: Real;
  weight: Real;
}

/** What the inward pass carries from a node to the next. */
interface Front {
  trial: Real;
  terms: MassTerm[];
  /** The node's right-hand side so far is `row + eliminated`. Kept apart, the recurrence is one addition shorter. */
  row: Real;
  eliminated: Real;
  /** Its diagonal so far, less the off-diagonals' sizes. Pivots built from this keep the mass's digits on any mesh. */
  excess: Real;
}

/** 0 works from the left end and 1 from the right. */
type Side = 0 | 1;
const SIDES: Side[] = [0, 1];

/** Adding this and taking it away rounds a tiny number to zero, and changes none above 1e-257. */
const SNAP = 1e-274;
/** A recurrence that decays slowly would sit on subnormal numbers, so it is snapped at every 16th node. */
const SNAP_MASK = 15;

/**
 * Writes one linear solve, for the correction to a step's guessed change:
 *
 *     (w0 C - M diag(growth) + dt K) correction = C rate + M source - dt K trial + dt flux
 *
 * It takes two passes over the mesh. The inward pass forms the residual and eliminates, element by
 * element; the outward pass substitutes back. Both run on the mesh's two halves at once, so that the
 * processor overlaps two recurrences.
 */
export class Elimination {
  /** Once a matrix has been factored: a negative entry shows that it is indefinite. */
  readonly inversePivot: KernelArray;
  private readonly problem: KernelProblem;
  private readonly forward: KernelArray | null;
  private readonly backward: KernelArray;
  /** The eliminated right-hand side, over its pivot. */
  private readonly reduced: KernelArray;
  /** The node at which the sides meet, and its distance from the right end, which is not the further one. */
  private readonly middle: number;
  private readonly shorterHalf: number;

  constructor(module: ModuleBuilder, problem: KernelProblem) {
    const { nodes } = problem;
    const { fixedSlope } = problem.line.terms;
    const factors = (name: string): KernelArray =>
      fixedSlope ? module.sharedArray(name, nodes) : module.laneArray(name, nodes);
    this.problem = problem;
    this.inversePivot = factors("inversePivot");
    this.backward = factors("backward");
    this.forward = fixedSlope ? factors("forward") : null;
    this.reduced = module.laneArray("reduced", nodes);
    this.middle = nodes >> 1;
    this.shorterHalf = nodes - 1 - this.middle;
  }

  /** Returns the middle node's correction. Unless it `factors` the matrix, it reads the stored factors. */
  inward(code: Code, factors: boolean, termsAt: (node: IntLike) => NodeTerms): Real {
    const { middle, shorterHalf } = this;
    const cross = (side: Side, distance: IntLike, front: Front): Front =>
      this.cross(code, factors, side, distance, front, termsAt(this.nodeAt(code, side, distance, 1)));
    const carried = SIDES.map((side) => {
      const front = this.open(code, side, termsAt(this.nodeAt(code, side, 0)));
      return carry(code, cross(side, 0, front));
    });
    code.for(1, shorterHalf, (distance) => {
      for (const side of SIDES) {
        carried[side].set(cross(side, distance, carried[side].get()));
        snap(code, distance, carried[side].eliminated);
      }
    });
    const right = carried[1].get();
    const left = shorterHalf < middle ? cross(0, shorterHalf, carried[0].get()) : carried[0].get();

    // Both sides have counted the middle node's own mass, so it is taken off once.
    const own = diagonalProducts(code, left.terms, middle);
    if (factors) this.inversePivot.set(middle, left.excess.plus(right.excess).minus(own.weight).inverse());
    const row = code.sum([left.row, left.eliminated, right.row, right.eliminated]).minus(own.load);
    return this.inversePivot.get(middle).times(row);
  }

  /** Calls `apply` for every node. */
  outward(code: Code, atMiddle: Real, apply: (node: IntLike, correction: Real) => void): void {
    const { middle, shorterHalf } = this;
    const latest = SIDES.map(() => code.variable(atMiddle));
    const substitute = (side: Side, distance: IntLike): void => {
      const node = this.nodeAt(code, side, distance);
      const correction = this.reduced.get(node).plus(this.backward.get(node).times(latest[side].value));
      latest[side].value = correction;
      apply(node, correction);
    };
    apply(middle, atMiddle);
    if (shorterHalf < middle) substitute(0, shorterHalf);
    code.forReversed(0, shorterHalf, (distance) => {
      for (const side of SIDES) {
        substitute(side, distance);
        snap(code, distance, latest[side]);
      }
    });
  }

  /** The front at an end. A Dirichlet row asks for what the trial state lacks of its value. */
  private open(code: Code, side: Side, here: NodeTerms): Front {
    const { clock, fluxFactors, robinCoefficients, line } = this.problem;
    const { node, dirichlet } = line.system.ends[side];
    const { trial } = here;
    const start = { trial, terms: this.massTerms(code, here), eliminated: code.real(0) };
    if (dirichlet) return { ...start, row: clock.get(side).minus(trial), excess: code.real(1) };
    const own = diagonalProducts(code, start.terms, node);
    const robin = robinCoefficients.get(side);
    const inflow = fluxFactors.get(side).times(clock.get(side)).minus(robin.times(trial));
    return { ...start, row: own.load.plus(inflow), excess: own.weight.plus(robin) };
  }

  /** Finishes the row of an element's outer node, and eliminates it from the row of its inner one. */
  private cross(
    code: Code,
    factors: boolean,
    side: Side,
    distance: IntLike,
    front: Front,
    here: NodeTerms,
  ): Front {
    const { lower, upper, line } = this.problem;
    const [outer, inner] = [0, 1].map((further) => this.nodeAt(code, side, distance, further));
    const isFixed = distance === 0 && line.system.ends[side].dirichlet;
    const terms = this.massTerms(code, here);
    // K's and the masses' coupling of the outer row to the inner node, and of the inner row to the outer.
    const inward = (side === 0 ? upper : lower).get(outer);
    const outward = (side === 0 ? lower : upper).get(inner);
    const [fromInner, fromOuter] = [terms, front.terms].map((of) =>
      offDiagonalProducts(code, of, side === 0 ? outer : inner),
    );
    const own = diagonalProducts(code, terms, inner);

    let { excess } = front;
    let inverse: Real;
    let share: Real;
    if (factors) {
      inverse = isFixed ? code.real(1) : excess.plus(inward).inverse();
      share = outward.minus(fromOuter.weight).times(inverse);
      this.inversePivot.set(outer, inverse);
      this.backward.set(outer, isFixed ? 0 : inward.minus(fromInner.weight).times(inverse));
      this.forward?.set(outer, share);
      const passedOn = isFixed ? share : share.times(excess.plus(fromInner.weight));
      excess = own.weight.plus(fromOuter.weight).plus(passedOn);
    } else {
      inverse = this.inversePivot.get(outer);
      share = (this.forward as KernelArray).get(outer);
    }

    const rise = here.trial.minus(front.trial);
    const finished = isFixed
      ? front.row
      : code.sum([front.row, inward.times(rise).plus(fromInner.load), front.eliminated]);
    this.reduced.set(outer, inverse.times(finished));
    const row = own.load.plus(fromOuter.load).minus(outward.times(rise));
    return { trial: here.trial, terms, row, eliminated: share.times(finished), excess };
  }

  private massTerms(code: Code, { rate, source, growth }: NodeTerms): MassTerm[] {
    const { mass, capacityMass, weights } = this.problem;
    const ownWeight = code.real(weights[0]);
    if (!capacityMass) return [{ matrix: mass, load: source.plus(rate), weight: ownWeight.minus(growth) }];
    const ofRate = { matrix: capacityMass, load: rate, weight: ownWeight };
    return source.constant === 0
      ? [ofRate]
      : [ofRate, { matrix: mass, load: source, weight: growth.negated() }];
  }

  /** The node `distance + further` elements from a side's end. */
  private nodeAt(code: Code, side: Side, distance: IntLike, further = 0): IntLike {
    const first = side === 0 ? further : this.problem.nodes - 1 - further;
    if (typeof distance === "number") return side === 0 ? first + distance : first - distance;
    return side === 0 ? distance.plus(first) : code.int(first).minus(distance);
  }
}

type Products = Pick<MassTerm, "load" | "weight">;

function diagonalProducts(code: Code, terms: MassTerm[], node: IntLike): Products {
  return products(code, terms, (matrix) => matrix.diagonal(code, node));
}

function offDiagonalProducts(code: Code, terms: MassTerm[], element: IntLike): Products {
  return products(code, terms, (matrix) => matrix.offDiagonal?.(code, element));
}

function products(
  code: Code,
  terms: MassTerm[],
  entryOf: (matrix: MassMatrix) => Real | undefined,
): Products {
  const entries = terms.map(({ matrix }) => entryOf(matrix));
  const total = (key: keyof Products): Real =>
    code.sum(terms.map((term, k) => entries[k]?.times(term[key]) ?? 0));
  return { load: total("load"), weight: total("weight") };
}

/** A front in variables, so that a loop can move it on. */
function carry(
  code: Code,
  first: Front,
): { get(): Front; set(front: Front): void; eliminated: Variable<Real> } {
  const numbersOf = ({ trial, row, eliminated, excess, terms }: Front): Real[] => [
    ...[eliminated, trial, row, excess],
    ...terms.flatMap(({ load, weight }) => [load, weight]),
  ];
  const variables = numbersOf(first).map((value) => code.variable(value));
  return {
    eliminated: variables[0],
    get() {
      const [eliminated, trial, row, excess, ...rest] = variables.map(({ value }) => value);
      const terms = first.terms.map(({ matrix }, k) => ({
        matrix,
        load: rest[2 * k],
        weight: rest[2 * k + 1],
      }));
      return { trial, row, eliminated, excess, terms };
    },
    set(front) {
      for (const [k, value] of numbersOf(front).entries()) variables[k].value = value;
    },
  };
}

/** The branch also makes V8 finish one side before it starts the other, which keeps both in registers. */
function snap(code: Code, distance: Int, variable: Variable<Real>): void {
  code.if(distance.bitwiseAnd(SNAP_MASK).is("==", 0), () => {
    variable.value = variable.value.plus(SNAP).minus(SNAP);
  });
}
