import type { Expression } from "../../formula/tree.ts";
import { bdfFormula } from "../../numerics/bdf.ts";
import type { Terms } from "../../space/line/terms.ts";

/** All that a kernel's source depends on. Coefficients and the step length reach it as tables. */
export interface Shape {
  nodes: number;
  order: number;
  massCoupling: number;
  dirichlet: boolean[];
  terms: Terms;
  /** The boundary values, in t. */
  ends: Expression[];
  /** The terms' `forcingCode`. */
  forcing: string;
  /** Whether the forcing has a loop of its own, which leaves its values in `forcings` and `slopes`. */
  isTabulated: boolean;
}

/** One direction of elimination, inward from an end. */
interface Side {
  name: "Left" | "Right";
  /** The node `distance` elements from the end. */
  node(distance: string | number): string;
  isDirichlet: boolean;
  /** The tables of K's coupling of a node to the next one inward, and to the next one outward. */
  inward: string;
  outward: string;
}

/** Adding this and taking it away rounds a tiny number to zero, and changes none above 1e-257. */
const SNAP = 1e-274;

/**
 * A recurrence that decays slowly would sit on subnormal numbers, so it is snapped at every 16th node.
 * The branch also makes V8 finish one side before it starts the other, which keeps both in registers.
 */
function snap(variable: string): string {
  return `if ((i & 15) === 0) ${variable} = ${variable} + ${SNAP} - ${SNAP};`;
}

/**
 * The source of one linear solve, for the correction to a step's guessed change z:
 *
 *     (M diag(weight) + dt K) correction = M load - dt K trial + dt flux
 *
 *     trial = u + z      load = dt g(trial) - BDF's sum of z and the differences      weight = w0 - dt dg/du
 *
 * It takes two passes over the mesh. The inward pass evaluates the forcing, forms the residual and
 * eliminates, element by element. The outward pass substitutes back and applies the correction.
 * Both run on the mesh's two halves at once, so the processor overlaps two recurrences.
 */
export class EliminationCode {
  /** z at `node`. A linear step repeats the last change; Newton keeps its own. */
  readonly guess: string;
  private readonly shape: Shape;
  /** Whether the inward pass also factors the matrix. If not, it reads the stored factors. */
  private readonly factors: boolean;
  private readonly sides: Side[];
  /** The node at which the sides meet. */
  private readonly middle: number;
  /** M's diagonal. */
  private readonly centre: number;

  constructor(shape: Shape, factors: boolean) {
    const { nodes, dirichlet, terms, order } = shape;
    const fromRight = (distance: string | number): string => `${nodes - 1} - (${distance})`;
    this.guess = !terms.linear ? "change[node]" : order > 1 ? "difference1[node]" : "0";
    this.shape = shape;
    this.factors = factors;
    this.sides = [
      { name: "Left", node: String, isDirichlet: dirichlet[0], inward: "upper", outward: "lower" },
      { name: "Right", node: fromRight, isDirichlet: dirichlet[1], inward: "lower", outward: "upper" },
    ];
    this.middle = nodes >> 1;
    this.centre = 6 - 2 * shape.massCoupling;
  }

  /** Leaves the middle node's correction in `correctionLeft` and `correctionRight`. */
  inward(): string {
    const { middle, centre } = this;
    const [left] = this.sides;
    const shared = this.shape.nodes - 1 - middle;
    // Both sides count the middle node's own mass, so it is taken off once.
    return `
      ${this.bothSides((side) => this.open(side))}
      for (let i = 1; i < ${shared}; i++) {
        ${this.bothSides((side) => this.cross(side, "i") + snap(`row${side.name}`))}
      }
      ${shared < middle ? this.cross(left, shared) : ""}
      ${this.factors ? `inversePivot[${middle}] = 1 / (excessLeft + excessRight - ${centre} * weightLeft);` : ""}
      let correctionLeft = inversePivot[${middle}] * (rowLeft + rowRight - ${centre} * loadLeft);
      let correctionRight = correctionLeft;`;
  }

  /** Runs `apply` at every node, with `node` and its `correction` in scope. */
  outward(apply: string): string {
    const { middle } = this;
    const [left] = this.sides;
    const shared = this.shape.nodes - 1 - middle;
    const substitute = ({ name, node }: Side, distance: string | number): string => `{
      const node = ${node(distance)};
      const correction = inversePivot[node] * reduced[node] + backward[node] * correction${name};
      correction${name} = correction;
      ${apply}
    }`;
    return `
      { const node = ${middle}, correction = correctionLeft; ${apply} }
      ${shared < middle ? substitute(left, shared) : ""}
      for (let i = ${shared - 1}; i >= 0; i--) {
        ${this.bothSides((side) => substitute(side, "i") + snap(`correction${side.name}`))}
      }`;
  }

  /**
   * Starts a side's recurrences and crosses its first element. `row` is what has been gathered of the
   * current node's right-hand side, and `excess` of its diagonal less the off-diagonals' sizes.
   */
  private open(side: Side): string {
    const { name, isDirichlet } = side;
    const mass = this.centre / 2;
    const balance = `${mass} * load + flux * value${name} - leak${name} * trial`;
    return `
      let trial${name}, load${name}, weight${name}, row${name}, excess${name};
      {
        const node = ${side.node(0)};
        ${this.evaluate()}
        row${name} = ${isDirichlet ? `value${name} - trial` : balance};
        ${this.factors ? `excess${name} = ${mass} * weight + leak${name};` : ""}
        ${this.remember(side)}
      }
      ${this.cross(side, 0)}`;
  }

  /** Finishes the row of an element's `outer` node, and eliminates it from that of its inner `node`. */
  private cross(side: Side, distance: string | number): string {
    const { name } = side;
    const isFixed = side.isDirichlet && distance === 0;
    return `{
      const outer = ${side.node(distance)}, node = ${side.node(`${distance} + 1`)};
      const inward = ${side.inward}[outer], outward = ${side.outward}[node];
      ${this.evaluate()}
      ${this.factors ? this.factor(side, isFixed) : "const share = forward[outer];"}
      const rise = trial - trial${name};
      const finished = row${name} ${isFixed ? "" : `+ (inward * rise ${this.coupled("+ load")})`};
      reduced[outer] = finished;
      row${name} = (${this.centre} * load ${this.coupled(`+ load${name}`)} - outward * rise) + share * finished;
      ${this.remember(side)}
    }`;
  }

  /** As in `Tridiagonal`, a pivot is built from its row's excess, so the mass keeps its digits on any mesh. */
  private factor({ name }: Side, isFixed: boolean): string {
    return `
      const inverse = ${isFixed ? 1 : `1 / (excess${name} + inward)`};
      const share = (outward ${this.coupled(`- weight${name}`)}) * inverse;
      inversePivot[outer] = inverse;
      backward[outer] = ${isFixed ? 0 : `(inward ${this.coupled("- weight")}) * inverse`};
      ${this.shape.terms.fixedSlope ? "forward[outer] = share;" : ""}
      excess${name} = (${this.centre} * weight ${this.coupled(`+ weight${name}`)})
        + share * ${isFixed ? 1 : `(excess${name} ${this.coupled("+ weight")})`};`;
  }

  /** Declares `trial`, `load` and, when factoring, `weight` at `node`. */
  private evaluate(): string {
    const { terms, order, forcing, isTabulated } = this.shape;
    const [own, ...past] = bdfFormula(order).weights;
    const sum = past.map((weight, k) => `- ${weight} * difference${k + 1}[node]`);
    // A linear step's guess is the newest difference, so their two terms are one.
    if (!terms.linear) sum.unshift(`- ${own} * z`);
    else if (order > 1) sum[0] = `- ${own + past[0]} * z`;
    const slope = isTabulated || terms.fixedSlope ? "slopes[node]" : "slope";
    return `
      const z = ${this.guess}, trial = state[node] + z;
      ${isTabulated ? "const g = forcings[node];" : forcing}
      const load = dt * g ${sum.join(" ")};
      ${this.factors ? `const weight = ${own} - dt * ${slope};` : ""}`;
  }

  private remember({ name }: Side): string {
    return `trial${name} = trial; load${name} = load; ${this.factors ? `weight${name} = weight;` : ""}`;
  }

  /** A term of M's off-diagonal, which finite differences lack. */
  private coupled(term: string): string {
    return this.shape.massCoupling > 0 ? term : "";
  }

  private bothSides(code: (side: Side) => string): string {
    return this.sides.map(code).join("\n");
  }
}
