import type { Vector } from "../../../codegen/blocks.ts";
import {
  type Code,
  type IntLike,
  type KernelArray,
  lowerFormulas,
  type ModuleBuilder,
  type Real,
} from "../../../codegen/index.ts";
import { describeUnknown, type Expression, type Unknown } from "../../../formula/tree.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { LineEquation } from "../../../space/line/equation.ts";
import { nodeMasses } from "../../../space/line/mesh.ts";
import type { Levels } from "../kernel.ts";
import { lowerTerms } from "../terms.ts";

/** The mesh's numbers for each element, but for `nodeMass`. Areas are multiplied by dt. */
type MeshTable =
  "inverseLength" | "area" | "firstMass" | "sharedMass" | "secondMass" | "nodeMass" | "endArea";

/** A tree's value, for the trees that were asked for. */
export type Evaluated = (tree: Expression) => Real;

/** The numbers that `SystemProblem` reads. Here dt is the step times BDF's denominator. */
export function systemTables(equation: LineEquation, dt: number): Record<string, Float64Array> {
  const { lengths, areas, endAreas, firstMass, sharedMass, secondMass } = equation.mesh;
  const mesh: Record<MeshTable, Float64Array> = {
    inverseLength: lengths.map((length) => 1 / length),
    area: areas.map((area) => dt * area),
    endArea: Float64Array.from(endAreas, (area) => dt * area),
    firstMass,
    sharedMass,
    secondMass,
    nodeMass: nodeMasses(equation.mesh),
  };
  const named = (prefix: string, columns: Float64Array[]): Record<string, Float64Array> =>
    Object.fromEntries(columns.map((column, index) => [prefix + index, column]));
  return {
    ...mesh,
    dt: Float64Array.of(dt),
    ...named("elementColumn", equation.elementColumns),
    ...named("nodeColumn", equation.nodeColumns),
  };
}

/** A `LineEquation` inside a kernel: its tables, and its trees at a node or in an element. */
export class SystemProblem {
  readonly equation: LineEquation;
  readonly levels: Levels;
  /** BDF's, for the step's own change and then for each earlier one. */
  readonly weights: readonly number[];
  private readonly tables: Record<string, KernelArray>;
  private readonly clock: KernelArray;

  constructor(
    module: ModuleBuilder,
    equation: LineEquation,
    levels: Levels,
    tables: Record<string, Float64Array>,
  ) {
    this.equation = equation;
    this.levels = levels;
    this.weights = bdfFormula(levels.differences.length + 1).weights;
    this.tables = Object.fromEntries(
      Object.entries(tables).map(([name, { length }]) => [name, module.sharedArray(name, length)]),
    );
    this.clock = module.laneArray("clock", equation.timeColumns.length);
  }

  get dt(): Real {
    return this.tables.dt.get(0);
  }

  mesh(code: Code, name: MeshTable, index: IntLike): Real {
    return name === "sharedMass" && this.equation.mesh.isLumped ? code.real(0) : this.tables[name].get(index);
  }

  /** Where each species' value at a node lies in a state. */
  entriesOf(node: IntLike): IntLike[] {
    const { species, mesh } = this.equation;
    return species.map((_, own) =>
      typeof node === "number" ? node + own * mesh.nodes : node.shifted(own * mesh.nodes),
    );
  }

  /** Evaluates all that depends on t alone. */
  setClock(code: Code): void {
    const values = lowerFormulas(code, this.equation.timeColumns, () => this.levels.time.get(0));
    for (const [index, value] of values.entries()) this.clock.set(index, value);
  }

  atNode(code: Code, trees: Expression[], node: IntLike, state: Vector): Evaluated {
    return this.evaluate(code, trees, "nodeColumn", node, (species) => state[species]);
  }

  /** With each species at the mean of the two nodes, and each gradient their slope. */
  inElement(code: Code, trees: Expression[], element: IntLike, first: Vector, second: Vector): Evaluated {
    return this.evaluate(code, trees, "elementColumn", element, (species, isGradient) =>
      isGradient
        ? second[species].minus(first[species]).times(this.mesh(code, "inverseLength", element))
        : first[species].plus(second[species]).times(0.5),
    );
  }

  private evaluate(
    code: Code,
    trees: Expression[],
    columns: string,
    place: IntLike,
    unknown: (species: number, isGradient: boolean) => Real,
  ): Evaluated {
    const values = lowerTerms(code, trees, (input) => {
      if (input.kind === "column") {
        return input.table === "time"
          ? this.clock.get(input.index)
          : this.tables[columns + input.index].get(place);
      }
      const { species, isGradient } = describeUnknown(input.name as Unknown);
      return unknown(species, isGradient);
    });
    const byTree = new Map(trees.map((tree, index) => [tree, values[index]]));
    return (tree) => byTree.get(tree) as Real;
  }
}
