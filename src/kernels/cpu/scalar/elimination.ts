import type { Code, IntLike, KernelArray, ModuleBuilder, Real } from "../../../codegen/index.ts";
import { carry, forSnapping } from "../loops.ts";
import { diagonalProducts, type MassTerm, offDiagonalProducts } from "./masses.ts";
import type { Forcing, KernelProblem } from "./problem.ts";

/** What a step gives the solve, for its guess z of the change. */
export interface Guess {
  /** u + z */
  trial(node: IntLike): Real;
  /** The negative of BDF's sum over z and the earlier changes. */
  rate(node: IntLike): Real;
  forcing(node: IntLike, trial: Real): Forcing;
}

/** What the inward pass brings to a node. */
interface Front {
  trial: Real;
  terms: MassTerm[];
  /** The node's right-hand side so far. */
  row: Real;
  /** Its diagonal so far, less the off-diagonals' sizes. Pivots built from this keep the mass's digits on any mesh. */
  excess: Real;
}

/** 0 works from the left end and 1 from the right. */
type Side = 0 | 1;
const SIDES: Side[] = [0, 1];

/**
 * Writes one linear solve, for the correction to a step's guessed change:
 *
 *     (w0 C - M diag(growth) + dt K) correction = C rate + M source - dt K trial + dt flux
 *
 * It takes two passes over the mesh. The inward pass forms the residual and eliminates, node by node;
 * the outward pass substitutes back. Both run on the mesh's two halves at once, so that the processor
 * overlaps two recurrences.
 */
export class Elimination {
  /** Once a matrix has been factored: a negative entry shows that it is indefinite. */
  readonly inversePivot: KernelArray;
  /** The eliminated right-hand side. */
  readonly reduced: KernelArray;
  private readonly problem: KernelProblem;
  /** A fixed matrix keeps its multipliers for the inward pass too. */
  private readonly forward: KernelArray | null;
  private readonly backward: KernelArray;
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
  inward(code: Code, factors: boolean, guess: Guess): Real {
    const { middle, shorterHalf } = this;
    const last = this.problem.nodes - 1;
    const cross = (side: Side, outer: IntLike, front: Front): Front =>
      this.cross(code, factors, guess, side, outer, front);
    const carried = SIDES.map((side) => carry(code, cross(side, side * last, this.open(code, guess, side))));
    const recurrences = carried.flatMap((front) => front.variablesOf(({ row }) => row));
    forSnapping(code, 1, shorterHalf, recurrences, (distance) => {
      const left = cross(0, distance, carried[0].get());
      carried[0].set(left);
      // Without a store that needs it, V8 puts off this side's arithmetic until after the other's, and runs out of registers.
      if (!factors) this.reduced.set(middle, left.row);
      carried[1].set(cross(1, code.int(last).minus(distance), carried[1].get()));
    });
    const [right, nearly] = [carried[1].get(), carried[0].get()];
    const left = shorterHalf < middle ? cross(0, shorterHalf, nearly) : nearly;

    // Both sides have counted the middle node's own mass, so it is taken off once.
    const own = diagonalProducts(code, this.termsAt(code, guess, middle, left.trial), middle);
    if (factors) this.inversePivot.set(middle, left.excess.plus(right.excess).minus(own.weight).inverse());
    return this.inversePivot.get(middle).times(left.row.plus(right.row).minus(own.load));
  }

  /** Calls `apply` for every node. */
  outward(code: Code, atMiddle: Real, apply: (node: IntLike, correction: Real) => void): void {
    const { middle, shorterHalf, inversePivot, reduced, backward } = this;
    const recurrences = SIDES.map(() => code.variable(atMiddle));
    const substitute = (side: Side, node: IntLike): void => {
      const own = inversePivot.get(node).times(reduced.get(node));
      const correction = own.plus(backward.get(node).times(recurrences[side].value));
      recurrences[side].value = correction;
      apply(node, correction);
    };
    apply(middle, atMiddle);
    if (shorterHalf < middle) substitute(0, shorterHalf);
    forSnapping(code, 0, shorterHalf, recurrences, (done) => {
      substitute(0, code.int(shorterHalf - 1).minus(done));
      substitute(1, done.shifted(middle + 1));
    });
  }

  /** The front at an end. A Dirichlet row asks for what the trial state lacks of its value. */
  private open(code: Code, guess: Guess, side: Side): Front {
    const { clock, fluxFactors, robinCoefficients, line } = this.problem;
    const { node, dirichlet } = line.system.ends[side];
    const trial = guess.trial(node);
    const terms = this.termsAt(code, guess, node, trial);
    if (dirichlet) return { trial, terms, row: clock.get(side).minus(trial), excess: code.real(1) };
    const own = diagonalProducts(code, terms, node);
    const robin = robinCoefficients.get(side);
    const inflow = fluxFactors.get(side).times(clock.get(side)).minus(robin.times(trial));
    return { trial, terms, row: own.load.plus(inflow), excess: own.weight.plus(robin) };
  }

  /** Finishes the row of an element's outer node, and eliminates it from the row of its inner one. */
  private cross(code: Code, factors: boolean, guess: Guess, side: Side, outer: IntLike, front: Front): Front {
    const inner = inwardOf(outer, side);
    const element = side === 0 ? outer : inner;
    const end = this.problem.line.system.ends[side];
    const isFixed = end.dirichlet && outer === end.node;
    const trial = guess.trial(inner);
    const terms = this.termsAt(code, guess, inner, trial);
    const own = diagonalProducts(code, terms, inner);
    // K's and the masses' coupling of the outer row to the inner node, and of the inner row to the outer.
    const [inward, outward] = [side, 1 - side].map((row) => this.problem.conductances[row].get(element));
    const [ofInner, ofOuter] = [terms, front.terms].map((of) => offDiagonalProducts(code, of, element));

    let { excess } = front;
    const inverse = isFixed ? code.real(1) : excess.plus(inward).inverse();
    const share = factors
      ? outward.minus(ofOuter.weight).times(inverse)
      : (this.forward as KernelArray).get(outer);
    if (factors) {
      this.inversePivot.set(outer, inverse);
      this.backward.set(outer, isFixed ? 0 : inward.minus(ofInner.weight).times(inverse));
      this.forward?.set(outer, share);
      const passedOn = isFixed
        ? share
        : outward.minus(ofOuter.weight).times(excess.plus(ofInner.weight)).times(inverse);
      excess = own.weight.plus(ofOuter.weight).plus(passedOn);
    }

    const rise = trial.minus(front.trial);
    const finished = isFixed ? front.row : front.row.plus(inward.times(rise).plus(ofInner.load));
    this.reduced.set(outer, finished);
    const row = own.load.plus(ofOuter.load).minus(outward.times(rise)).plus(share.times(finished));
    return { trial, terms, row, excess };
  }

  private termsAt(code: Code, guess: Guess, node: IntLike, trial: Real): MassTerm[] {
    return this.problem.massTerms(code, guess.rate(node), guess.forcing(node, trial));
  }
}

/** The next node from a side's end. */
function inwardOf(node: IntLike, side: Side): IntLike {
  const shift = side === 0 ? 1 : -1;
  return typeof node === "number" ? node + shift : node.shifted(shift);
}
