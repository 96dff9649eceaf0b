import { bdfFormula } from "../../numerics/bdf.ts";
import type { Terms } from "../../problem/terms.ts";
import { forcingCode } from "./forcing-code.ts";

/** All that a kernel's source depends on. Coefficients and the step length reach it as tables. */
export interface Shape {
  nodes: number;
  order: number;
  massCoupling: number;
  dirichlet: boolean[];
  terms: Terms;
  /** How many windows step together. */
  lanes: number;
  /** Whether the forcing has a loop of its own, which leaves its values in `forcing` and `slopes`. */
  isTabulated: boolean;
  /** The inner node at which the eliminations from the two ends meet. */
  middle: number;
}

/** One direction of elimination, inward from an end. */
interface Side {
  name: string;
  index: number;
  elements: number;
  /** The node `distance` elements from the end. */
  node(distance: string | number): string;
  /** K's coupling of a node to the next one inward, and to the next one outward. */
  inward: string;
  outward: string;
}

/** Adding this and taking it away rounds a tiny number to zero, and changes none above 1e-257. */
const SNAP = 1e-274;
/** A recurrence that decays slowly would sit on subnormal numbers, so it is snapped at every 16th node. */
const SNAP_MASK = 15;

export function times(count: number, code: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => code(index)).join("\n");
}

/**
 * The source of one linear solve, for the correction to a step's guessed change z:
 *
 *     (M diag(weight) + dt K) correction = M load - dt K trial + dt flux
 *     trial = u + z      load = dt g(trial) - (BDF's sum over z and the differences)      weight = w0 - dt dg/du
 *
 * It takes two passes over the mesh. The inward pass evaluates the forcing, forms the residual and
 * eliminates, element by element. The outward pass substitutes back and applies the correction.
 * Each side of each lane is a recurrence of its own, so the processor overlaps them.
 */
export class EliminationCode {
  private readonly shape: Shape;
  /** Whether the inward pass also factors the matrix. If not, it reads the stored factors. */
  private readonly factors: boolean;
  private readonly sides: Side[];
  /** M's diagonal. */
  private readonly centre: number;

  constructor(shape: Shape, factors: boolean) {
    const { nodes, middle } = shape;
    this.shape = shape;
    this.factors = factors;
    this.centre = 6 - 2 * shape.massCoupling;
    this.sides = [
      { name: "Left", index: 0, elements: middle, node: String, inward: "upper", outward: "lower" },
      {
        name: "Right",
        index: 1,
        elements: nodes - 1 - middle,
        node: (distance) => `${nodes - 1} - (${distance})`,
        inward: "lower",
        outward: "upper",
      },
    ];
  }

  /** Leaves the correction at the middle node in `correctionLeft<lane>` and `correctionRight<lane>`. */
  inward(): string {
    const { sides } = this;
    const loops = this.stretches(1).map(
      ({ from, to, active }) => `for (let i = ${from}; i < ${to}; i++) {
        ${active.map((side) => this.element(side, "i")).join("\n")}
        ${this.snap("row", active)}
      }`,
    );
    return [...sides.map((side) => this.open(side)), ...loops, this.meet()].join("\n");
  }

  /** Runs `apply(lane)` at every node, with `node` and its `correction` in scope. */
  outward(apply: (lane: number) => string): string {
    const substitute = ({ name, node }: Side): string => `{
      const node = ${node("i")}, inverse = inversePivot[node], pull = backward[node];
      ${this.eachLane(
        (lane) => `const correction = inverse * reduced${lane}[node] + pull * correction${name}${lane};
          correction${name}${lane} = correction;
          ${apply(lane)}`,
      )}
    }`;
    const loops = this.stretches(0).map(
      ({ from, to, active }) => `for (let i = ${to - 1}; i >= ${from}; i--) {
        ${active.map(substitute).join("\n")}
        ${this.snap("correction", active)}
      }`,
    );
    const middle = this.eachLane(
      (lane) => `const node = ${this.shape.middle}, correction = correctionLeft${lane};\n${apply(lane)}`,
    );
    return [middle, ...loops.reverse()].join("\n");
  }

  /** The guessed change at `node`. A linear step repeats the last one; Newton keeps its own. */
  guess(lane: number): string {
    if (!this.shape.terms.linear) return "change[node]";
    return this.shape.order > 1 ? `difference1_${lane}[node]` : "0";
  }

  /** Declares `space0`, `space1`, ... at `node`, for all lanes to share. */
  columns(): string {
    return times(this.shape.terms.space.length, (k) => `const space${k} = spaceTable${k}[node];`);
  }

  /** The distances from the ends that both sides cover, then those that only the longer left side does. */
  private stretches(from: number): { from: number; to: number; active: Side[] }[] {
    const [left, right] = this.sides;
    return [
      { from, to: right.elements, active: [left, right] },
      { from: right.elements, to: left.elements, active: [left] },
    ].filter((stretch) => stretch.from < stretch.to);
  }

  /**
   * Starts a side's recurrences and crosses its first element. `row` is what has been gathered of the
   * current node's right-hand side, and `excess` of its diagonal less the off-diagonals' sizes.
   */
  private open(side: Side): string {
    const { name, index } = side;
    const isFixed = this.shape.dirichlet[index];
    const mass = this.centre / 2;
    const start = (lane: number): string => {
      const value = `end${index}_${lane}`;
      const row = isFixed ? `${value} - trial` : `${mass} * load + flux * ${value} - leak${index} * trial`;
      return `${this.evaluate(lane)}
        row${name}${lane} = ${row};
        ${this.factors ? `excess${name} = ${mass} * weight + leak${index};` : ""}
        ${this.remember(side, lane)}`;
    };
    return `
      ${times(this.shape.lanes, (lane) => `let trial${name}${lane}, load${name}${lane}, row${name}${lane};`)}
      let weight${name}, excess${name};
      {
        const node = ${side.node(0)};
        ${this.columns()}
        ${this.eachLane(start)}
      }
      ${this.element(side, 0, isFixed)}`;
  }

  /** Finishes the row of the element's `outer` node, and eliminates it from that of the inner `node`. */
  private element(side: Side, distance: string | number, isFixed: boolean = false): string {
    const { name } = side;
    const cross = (lane: number): string => {
      const row = `row${name}${lane}`;
      return `${this.evaluate(lane)}
        ${this.factors ? this.factor(side, isFixed) : ""}
        const rise = trial - trial${name}${lane};
        const finished = ${isFixed ? row : `${row} + (inward * rise ${this.coupled("+ load")})`};
        reduced${lane}[outer] = finished;
        ${row} = (${this.centre} * load ${this.coupled(`+ load${name}${lane}`)} - outward * rise) + share * finished;
        ${this.remember(side, lane)}`;
    };
    return `{
      const outer = ${side.node(distance)}, node = ${side.node(`${distance} + 1`)};
      const inward = ${side.inward}[outer], outward = ${side.outward}[node];
      ${this.factors ? "" : "const share = forward[outer];"}
      ${this.columns()}
      ${this.eachLane(cross)}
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

  /** Both sides have counted the middle node's own mass. */
  private meet(): string {
    const { centre } = this;
    const inverse = `inversePivot[${this.shape.middle}]`;
    const solve = (lane: number): string => `
      let correctionLeft${lane} = ${inverse} * (rowLeft${lane} + rowRight${lane} - ${centre} * loadLeft${lane});
      let correctionRight${lane} = correctionLeft${lane};`;
    return `${this.factors ? `${inverse} = 1 / (excessLeft + excessRight - ${centre} * weightLeft);` : ""}
      ${times(this.shape.lanes, solve)}`;
  }

  /** Declares `trial`, `load` and, when factoring, `weight` at `node`. */
  private evaluate(lane: number): string {
    const { terms, order, isTabulated } = this.shape;
    const [own, ...past] = bdfFormula(order).weights;
    const sum = past.map((weight, k) => ({ weight, value: `difference${k + 1}_${lane}[node]` }));
    // A linear step's guess is the newest difference, so their two terms are one.
    if (!terms.linear) sum.unshift({ weight: own, value: "z" });
    else if (order > 1) sum[0] = { weight: own + past[0], value: "z" };
    return `
      const z = ${this.guess(lane)}, trial = state${lane}[node] + z;
      ${isTabulated ? "const g = forcing[node], slope = slopes[node];" : forcingCode(terms, lane, this.factors)}
      const load = dt * g ${sum.map(({ weight, value }) => `- ${weight} * ${value}`).join(" ")};
      ${this.factors ? `const weight = ${own} - dt * slope;` : ""}`;
  }

  private remember({ name }: Side, lane: number): string {
    return `trial${name}${lane} = trial; load${name}${lane} = load; ${this.factors ? `weight${name} = weight;` : ""}`;
  }

  private snap(variable: string, sides: Side[]): string {
    const snapped = (name: string): string => `${name} = ${name} + ${SNAP} - ${SNAP};`;
    const all = sides.map(({ name }) => this.eachLane((lane) => snapped(variable + name + lane)));
    return `if ((i & ${SNAP_MASK}) === 0) { ${all.join("\n")} }`;
  }

  /** A term of M's off-diagonal, which finite differences lack. */
  private coupled(term: string): string {
    return this.shape.massCoupling > 0 ? term : "";
  }

  private eachLane(code: (lane: number) => string): string {
    return times(this.shape.lanes, (lane) => `{ ${code(lane)} }`);
  }
}
