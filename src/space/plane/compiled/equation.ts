import { slopeOrZero } from "../../../codegen/terms.ts";
import { isAffineInU } from "../../../formula/differentiate.ts";
import { liftParameters } from "../../../formula/parameters.ts";
import { poleFactors } from "../../../formula/poles.ts";
import { type Expression, isConstant, isNumber } from "../../../formula/tree.ts";
import { hasLineSolves } from "../axis-operator.ts";
import type { PlaneEquation, Term } from "../equation.ts";
import { sideNodes } from "../mesh.ts";

export interface KernelTerm extends Term {
  /** Its `poleFactors`. */
  poles: Expression[];
}

/** All of a `PlaneEquation` that its generated code depends on. Its numbers are in tables. */
export interface KernelPlane {
  axes: { nodes: number; periodic: boolean }[];
  species: {
    reaction: KernelTerm;
    /** Whether the reaction is affine, and its only slope is a constant one by the species itself. */
    isUniform: boolean;
    source: Expression;
    /** Each side's value or inflow. */
    sides: ((KernelTerm & { dirichlet: boolean }) | null)[];
  }[];
  timeColumns: Expression[];
}

export interface PreparedPlane {
  formulas: KernelPlane;
  key: string;
  /** A table whose name ends in a direction has an entry for each node along it. */
  tables: Record<string, Float64Array>;
}

export function preparePlane({ mesh, species, nodeColumns, timeColumns }: PlaneEquation): PreparedPlane {
  const kernelTerm = ({ value, byValue }: Term): KernelTerm => ({
    value,
    byValue: byValue.map(slopeOrZero),
    poles: poleFactors(value),
  });
  const { formulas, key, parameters } = liftParameters<KernelPlane>({
    axes: mesh.axes.map(({ nodes, periodic }) => ({ nodes, periodic })),
    species: species.map(({ reaction, source, sides }, index) => ({
      reaction: kernelTerm(reaction),
      // Between coupled species a fast exchange is no decay, however it looks on the diagonal.
      isUniform:
        isAffineInU(reaction.value) &&
        reaction.byValue.every((slope, by) => (by === index ? isConstant(slope) : isNumber(slope, 0))),
      source,
      sides: sides.map(
        (side) =>
          side && {
            dirichlet: side.dirichlet,
            ...kernelTerm(side.dirichlet ? { value: side.value, byValue: [] } : side.inflow),
          },
      ),
    })),
    timeColumns,
  });
  const tables: PreparedPlane["tables"] = {
    parameters,
    conductances: Float64Array.from(
      species.flatMap(({ operators }) => operators.map(({ coupling }) => coupling)),
    ),
    diffuses: Float64Array.from(species, ({ operators }) => Number(hasLineSolves(operators))),
    areaPerVolume: Float64Array.of(0, 1, 2, 3).map((side) => sideNodes(mesh, side).areaPerVolume),
  };
  for (const [index, column] of nodeColumns.entries()) tables[`column ${index}`] = column;
  for (const [index, { operators }] of species.entries())
    for (const [direction, { loss }] of operators.entries())
      tables[`robin ${index} ${direction}`] = loss.map((rate) => -rate);
  return { formulas, key: `plane ${Object.keys(tables)} ${key}`, tables };
}
