import { addBlocks, addVectors, type Block, blockOf, product, type Vector } from "../../../codegen/blocks.ts";
import type { Code, IntLike, Real } from "../../../codegen/index.ts";
import { type Expression, isConstant, ZERO } from "../../../formula/tree.ts";
import { type Term, treesOf } from "../../../space/line/equation.ts";
import { endNode } from "../../../space/line/mesh.ts";
import { slopeOrZero } from "../terms.ts";
import type { Evaluated, SystemProblem } from "./problem.ts";

/**
 * Part of a node's rows in Newton's equations. They are written on differences, as in
 * space/line/block-elimination.ts, so that a stiff diffusion never swallows the mass:
 *
 *     excess x + coupling (x - x at the neighbour) = residual
 */
export interface RowPart {
  residual: Vector;
  excess: Block;
}

export interface ElementSide extends RowPart {
  coupling: Block;
}

/** `flow` adds to the first node's residual, and is taken from the second's. Kept apart, it cancels to the bit. */
export interface ElementRows {
  first: ElementSide;
  second: ElementSide;
  flow: Vector;
}

/** All that is evaluated at a node, for a guess z of the step's change. */
export interface NodeValues {
  /** u + z */
  trial: Vector;
  /** The negative of BDF's sum over z and the earlier changes. */
  rate: Vector;
  /** What the mass matrix multiplies in the residual, and in the Jacobian. A constant capacity is in them. */
  load: Vector;
  weight: Block;
}

/** A term in a kernel. */
interface TermValues {
  value: Real;
  byValue: Vector;
  byGradient: Vector;
}

/** Writes the residual and the Jacobian of one BDF step, a node or an element at a time. */
export class Rows {
  private readonly code: Code;
  private readonly problem: SystemProblem;
  private readonly size: number;

  constructor(code: Code, problem: SystemProblem) {
    this.code = code;
    this.problem = problem;
    this.size = problem.equation.species.length;
  }

  nodeValues(node: IntLike, guess: Vector): NodeValues {
    const { code, problem } = this;
    const { levels, weights, dt, equation } = problem;
    const entries = problem.entriesOf(node);
    const trial = entries.map((entry, own) => levels.state.get(entry).plus(guess[own]));
    const rate = entries.map((entry, own) =>
      code.sum(
        [guess[own], ...levels.differences.map((past) => past.get(entry))].map((change, k) =>
          change.times(-weights[k]),
        ),
      ),
    );
    const evaluate = (trees: Expression[]): Evaluated => problem.atNode(code, trees, node, trial);
    const loads = termValues(
      equation.species.map(({ load }) => load),
      evaluate,
    );
    const fixedCapacities = equation.species.map(({ capacity }) =>
      isConstant(capacity.value) ? capacity.value : ZERO,
    );
    const capacities = fixedCapacities.map(evaluate(fixedCapacities));
    return {
      trial,
      rate,
      load: loads.map(({ value }, own) => product(dt, value).plus(product(capacities[own], rate[own]))),
      weight: blockOf(this.size, (own, other) =>
        product(capacities[own], code.real(own === other ? weights[0] : 0)).minus(
          product(dt, loads[own].byValue[other]),
        ),
      ),
    };
  }

  /** The part of a node's rows that the mass matrix's diagonal gives. */
  own(node: IntLike, { load, weight }: NodeValues): RowPart {
    const mass = this.problem.mesh(this.code, "nodeMass", node);
    return {
      residual: load.map((entry) => product(mass, entry)),
      excess: weight.map((row) => row.map((entry) => product(mass, entry))),
    };
  }

  /** What flows in at an end. */
  end(side: number, { trial }: NodeValues): RowPart {
    const { code, problem } = this;
    const { species, mesh } = problem.equation;
    const none = { value: ZERO, byValue: species.map(() => ZERO), byGradient: [] };
    const terms = species
      .map(({ ends }) => ends[side])
      .map((end) => (end && !end.dirichlet ? end.inflow : none));
    const inflows = termValues(terms, (trees) => problem.atNode(code, trees, endNode(mesh, side), trial));
    const area = problem.mesh(code, "endArea", side);
    return {
      residual: inflows.map(({ value }) => product(area, value)),
      excess: inflows.map(({ byValue }) => byValue.map((slope) => product(area.negated(), slope))),
    };
  }

  /** All of an element's part but `own`. */
  element(element: IntLike, ...nodes: [NodeValues, NodeValues]): ElementRows {
    const { code, problem, size } = this;
    const { dt, weights, equation } = problem;
    const all = termValues(
      equation.species.flatMap(({ capacity, flow, drift }) => [
        isConstant(capacity.value) ? { ...capacity, value: ZERO } : capacity,
        flow,
        drift,
      ]),
      (trees) => problem.inElement(code, trees, element, nodes[0].trial, nodes[1].trial),
    );
    const [capacities, flows, drifts] = [0, 1, 2].map((kind) => all.filter((_, index) => index % 3 === kind));
    const [area, shared, inverseLength] = (["area", "sharedMass", "inverseLength"] as const).map((name) =>
      problem.mesh(code, name, element),
    );
    const half = code.real(0.5);

    const [first, second] = [0, 1].map((side): ElementSide => {
      const [here, there] = [nodes[side], nodes[1 - side]];
      const mass = problem.mesh(code, side === 0 ? "firstMass" : "secondMass", element);
      const share = mass.plus(shared);
      // The first node gains the flow and the second loses it; a gradient grows with the second node's value.
      const outward = (value: Real): Real => (side === 0 ? value : code.real(0).minus(value));
      const massRate = here.rate.map((rate, own) =>
        product(mass, rate).plus(product(shared, there.rate[own])),
      );
      const byMean = blockOf(size, (own, other) =>
        code.sum([
          product(dt, share, drifts[own].byValue[other]),
          outward(product(area, flows[own].byValue[other])),
          product(capacities[own].byValue[other], massRate[own]),
        ]),
      );
      const timeWeight = (own: number, other: number): Real =>
        product(capacities[own].value, code.real(own === other ? weights[0] : 0));
      return {
        residual: here.load.map((_, own) =>
          code.sum([
            product(shared, there.load[own]),
            product(capacities[own].value, massRate[own]),
            product(dt, share, drifts[own].value),
          ]),
        ),
        excess: blockOf(size, (own, other) =>
          product(shared, there.weight[own][other])
            .plus(product(share, timeWeight(own, other)))
            .minus(byMean[own][other]),
        ),
        coupling: blockOf(size, (own, other) => {
          const byGradient = product(area, flows[own].byGradient[other]).plus(
            outward(product(dt, share, drifts[own].byGradient[other])),
          );
          const ofMass = product(shared, there.weight[own][other].plus(timeWeight(own, other)));
          return product(byGradient, inverseLength).plus(product(half, byMean[own][other])).minus(ofMass);
        }),
      };
    });
    return { first, second, flow: flows.map(({ value }) => product(area, value)) };
  }
}

export function addRows(a: RowPart, b: RowPart): RowPart {
  return { residual: addVectors(a.residual, b.residual), excess: addBlocks(a.excess, b.excess) };
}

/** Evaluates the terms together, so that they share what they have in common. */
function termValues(terms: Term[], evaluate: (trees: Expression[]) => Evaluated): TermValues[] {
  const guarded = terms.map(({ value, byValue, byGradient }) => ({
    value,
    byValue: byValue.map(slopeOrZero),
    byGradient: byGradient.map(slopeOrZero),
  }));
  const evaluated = evaluate(guarded.flatMap(treesOf));
  return guarded.map(({ value, byValue, byGradient }) => ({
    value: evaluated(value),
    byValue: byValue.map(evaluated),
    byGradient: byGradient.map(evaluated),
  }));
}
