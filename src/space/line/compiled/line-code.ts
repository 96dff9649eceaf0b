import { algebraOf, type Vector } from "../../../codegen/blocks.ts";
import {
  type Code,
  type Int,
  type KernelArray,
  lowerFormulas,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import { lowerTerms } from "../../../codegen/terms.ts";
import type { Input } from "../../../formula/tape.ts";
import { describeUnknown, type Expression, isConstant, type Unknown, ZERO } from "../../../formula/tree.ts";
import type { RowSource } from "../../../linear/kernel-elimination.ts";
import { mapTerm, type Term, treesOf } from "../equation.ts";
import { type ElementShape, LineRows, type NodeValues } from "../rows.ts";
import { type KernelEquation, UNIFORM_MASSES } from "./equation.ts";

/** The arrays that `prepareEquation` fills, and a clock for each stage of a step. */
export function declareTables(
  module: ModuleBuilder,
  { columns, mostNodes, timeColumns }: KernelEquation,
  parameters: number,
  stages = 1,
): Record<string, KernelArray> {
  const lengths = {
    ...Object.fromEntries(columns.map((name) => [name, mostNodes])),
    parameters,
    endArea: 2,
    nodes: 1,
  };
  const tables = Object.entries(lengths).map(([name, length]) => [name, module.sharedArray(name, length)]);
  return { ...Object.fromEntries(tables), clock: module.laneArray("clock", stages * timeColumns.length) };
}

/** The state at which a step takes the equation, and how it approximates the derivative in time. */
export interface StepCode {
  dt: Real;
  /** As `LineRows` takes them. */
  weight: Real;
  rate(node: Int): Vector;
  trial(node: Int): Vector;
  /** The loads, if they have been evaluated already. */
  loads?(node: Int): Term<Real>[];
}

export interface TrialValues extends NodeValues<Real> {
  trial: Vector;
}

/** A line's equation within one procedure of a kernel: its formulas at a node or in an element, and its rows. */
export class LineCode {
  readonly nodes: Int;
  readonly last: Int;
  readonly equation: KernelEquation;
  private readonly code: Code;
  private readonly tables: Record<string, KernelArray>;
  private readonly clockStart: number;

  constructor(code: Code, equation: KernelEquation, tables: Record<string, KernelArray>, stage = 0) {
    this.code = code;
    this.equation = equation;
    this.tables = tables;
    this.clockStart = stage * equation.timeColumns.length;
    this.nodes = tables.nodes.get(0).toInt();
    this.last = this.nodes.minus(1);
  }

  /** Where each species' value at a node lies in a state. */
  entriesOf(node: Int): Int[] {
    const { base, shift } = node.origin ?? { base: node, shift: 0 };
    return this.equation.species.map((_, species) =>
      species === 0 ? node : base.plus(this.nodes.times(species)).shifted(shift),
    );
  }

  read(array: KernelArray, node: Int): Vector {
    return this.entriesOf(node).map((entry) => array.get(entry));
  }

  endNode(side: number): Int {
    return side === 0 ? this.code.int(0) : this.last;
  }

  /** Evaluates all that depends on t alone. */
  setClock(time: Real): void {
    const read = (input: Input): Real =>
      input.kind === "column" ? this.tables.parameters.get(input.index) : time;
    for (const [index, value] of lowerFormulas(this.code, this.equation.timeColumns, read).entries())
      this.tables.clock.set(this.clockStart + index, value);
  }

  atNode(trees: Expression[], node: Int, state: Vector): Real[] {
    return this.evaluate(trees, "nodeColumn", node, (species) => state[species]);
  }

  /** With each species at the mean of the two nodes, and each gradient their slope. */
  inElement(trees: Expression[], element: Int, first: Vector, second: Vector): Real[] {
    return this.evaluate(trees, "elementColumn", element, (species, isGradient) =>
      isGradient
        ? second[species].minus(first[species]).times(this.tables.inverseLength.get(element))
        : first[species].plus(second[species]).times(0.5),
    );
  }

  loadsAt(node: Int, state: Vector): Term<Real>[] {
    const loads = this.equation.species.map(({ load }) => load);
    return evaluateTerms(loads, (trees) => this.atNode(trees, node, state));
  }

  /** Each species' value at an end, or null if it is not a Dirichlet end. */
  dirichletValues(side: number): (Real | null)[] {
    return this.equation.species.map(({ ends }) => {
      const end = ends[side];
      return end?.dirichlet ? this.atNode([end.value], this.endNode(side), [])[0] : null;
    });
  }

  /** Newton's equations for a correction of the trial state. */
  rows(step: StepCode): RowSource<TrialValues> {
    const { code, tables } = this;
    const { species, hasUniformMasses } = this.equation;
    const rows = new LineRows(algebraOf(code), step.dt, step.weight);
    const zeros = species.map(() => ZERO);
    const nothing: Term = { value: ZERO, byValue: zeros, byGradient: zeros };
    const constantCapacities = species.map(({ capacity }) =>
      isConstant(capacity.value) ? capacity.value : ZERO,
    );
    return {
      last: this.last,
      at: (node) => {
        const trial = step.trial(node);
        const loads = step.loads?.(node) ?? this.loadsAt(node, trial);
        return {
          trial,
          ...rows.nodeValues(step.rate(node), loads, this.atNode(constantCapacities, node, trial)),
        };
      },
      diagonal: (node, values, isEnd) => {
        const uniform = code.real(this.uniformMasses.diagonal * (isEnd ? 1 : 2));
        return rows.diagonal(hasUniformMasses ? uniform : tables.nodeMass.get(node), values);
      },
      element: (element, first, second) => {
        const shape = this.shapeOf(element);
        const all = evaluateTerms(
          species.flatMap(({ capacity, flow, drift }) => [
            isConstant(capacity.value) ? nothing : capacity,
            flow,
            drift,
          ]),
          (trees) => this.inElement(trees, element, first.trial, second.trial),
        );
        const terms = species.map(({ isConduction }, row) => {
          const [capacity, flow, drift] = all.slice(3 * row);
          if (!isConduction) return { capacity, flow: rows.flow(shape, flow), drift };
          // The table holds the area, the diffusion and the length, which saves two products a node.
          const conducting = {
            ...shape,
            area: tables[`conductance${row}`].get(element),
            inverseLength: code.real(1),
          };
          const value = second.trial[row].minus(first.trial[row]);
          const byGradient = species.map((_, column) => code.real(Number(row === column)));
          return { capacity, flow: rows.flow(conducting, { ...flow, value, byGradient }), drift };
        });
        return rows.element(shape, terms, [first, second]);
      },
      end: (side, { trial }) => {
        const inflows = evaluateTerms(
          species.map(({ ends }) => ends[side]).map((end) => (end && !end.dirichlet ? end.inflow : nothing)),
          (trees) => this.atNode(trees, this.endNode(side), trial),
        );
        const pinned = this.dirichletValues(side).map((value, row) => value?.minus(trial[row]) ?? null);
        return { ...rows.end(tables.endArea.get(side), inflows), pinned };
      },
    };
  }

  private get uniformMasses(): { diagonal: number; shared: number } {
    return UNIFORM_MASSES[this.equation.isLumped ? "lumped" : "consistent"];
  }

  private shapeOf(element: Int): ElementShape<Real> {
    const { hasUniformMasses, isLumped } = this.equation;
    const mass = (name: string, uniform: number): Real =>
      hasUniformMasses || (isLumped && uniform === 0)
        ? this.code.real(uniform)
        : this.tables[name].get(element);
    const { diagonal, shared } = this.uniformMasses;
    return {
      area: this.tables.area.get(element),
      inverseLength: this.tables.inverseLength.get(element),
      firstMass: mass("firstMass", diagonal),
      sharedMass: mass("sharedMass", shared),
      secondMass: mass("secondMass", diagonal),
    };
  }

  private evaluate(
    trees: Expression[],
    columns: string,
    place: Int,
    unknown: (species: number, isGradient: boolean) => Real,
  ): Real[] {
    const { tables } = this;
    return lowerTerms(this.code, trees, (input) => {
      if (input.kind === "variable") {
        const { species, isGradient } = describeUnknown(input.name as Unknown);
        return unknown(species, isGradient);
      }
      if (input.table === "space") return tables[columns + input.index].get(place);
      return input.table === "time"
        ? tables.clock.get(this.clockStart + input.index)
        : tables.parameters.get(input.index);
    });
  }
}

/** Evaluates the terms together, so that they share what they have in common. */
function evaluateTerms(terms: Term[], evaluate: (trees: Expression[]) => Real[]): Term<Real>[] {
  const trees = terms.flatMap(treesOf);
  const values = evaluate(trees);
  const byTree = new Map(trees.map((tree, index) => [tree, values[index]]));
  return terms.map((term) => mapTerm(term, (tree) => byTree.get(tree) as Real));
}
