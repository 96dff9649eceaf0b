import { differentiate, isAffineInU } from "../../formula/differentiate.ts";
import { arrayEvaluator, constantValue } from "../../formula/evaluate.ts";
import { separate } from "../../formula/separate.ts";
import { simplify } from "../../formula/simplify.ts";
import { substitute } from "../../formula/substitute.ts";
import {
  binary,
  dependsOn,
  type Expression,
  isConstant,
  isNumber,
  namedNumber,
  unknown,
  variable,
  ZERO,
} from "../../formula/tree.ts";
import { vectors } from "../../numerics/vectors.ts";
import type { Spec } from "../../problem/spec.ts";
import { PLANE_SIDES } from "../../problem/species.ts";
import { remembered, type Work } from "../../work.ts";
import { nodeCount } from "../features/profile.ts";
import { speciesOnGrid } from "../grid/averaging.ts";
import type { GivenSpecies } from "../grid/sampled-formulas.ts";
import { axisOperator, type Operators } from "./axis-operator.ts";
import { type PlaneMesh, planeMesh } from "./mesh.ts";
import { pinnedNodes } from "./stencil.ts";

/**
 * The equation on a plane, as the host steps it and as kernels are generated from it:
 *
 *     u' = -(A_x + A_y) u + reaction + source + (2 / h) inflow        for each species u
 *
 * The inflow is that of each side without a Dirichlet value, at its nodes, with h the spacing across it.
 * Rows are divided by their cells' areas, so the mass matrix is the identity. At a corner a Dirichlet side
 * wins over a flux, and left and right win over bottom and top: a species' free nodes are a rectangle.
 *
 * Trees are in the unknowns, constants and columns, never in x, y or t. A derivative that vanishes
 * identically is the number 0. No tree is used at a Dirichlet node but its value, so it may be undefined there.
 */
export interface PlaneEquation {
  mesh: PlaneMesh;
  species: PlaneSpecies[];
  /** The space columns of all trees, at every node. */
  nodeColumns: Float64Array[];
  /** The time columns of all trees, as formulas in t. */
  timeColumns: Expression[];
  /** Whether the equation is affine in the unknowns. */
  linear: boolean;
  /** Whether it is linear and its Jacobian is the same for all t. */
  fixedJacobian: boolean;
  /** Whether some reaction or inflow depends on a species. */
  hasSlopes: boolean;
}

export interface PlaneSpecies {
  reaction: Term;
  /** It holds no unknown. */
  source: Expression;
  /** Left, right, bottom and top; null where periodic. */
  sides: (PlaneSide | null)[];
  operators: Operators;
  /** Its Dirichlet nodes, in order. */
  pinned: Uint32Array;
}

/** A tree, with its derivative by each species. */
export interface Term {
  value: Expression;
  byValue: Expression[];
}

/** A Robin `coefficient` is part of the operator. A negative one would spoil its sign, and is part of `inflow`. */
export type PlaneSide =
  | { dirichlet: true; value: Expression }
  | { dirichlet: false; isRobin: boolean; coefficient: number; inflow: Term };

const NODES_IN_PART = 2 ** 12;

export const planeEquation: (spec: Spec) => Work<PlaneEquation> = remembered(function* (spec: Spec) {
  const [given, mesh] = [yield* speciesOnGrid(spec), planeMesh(spec)];
  const whole = given.map((species, index) => wholeSpecies(species, index, given.length, mesh));
  const trees = whole.flatMap(treesOf);
  const { mixed, space, time } = separate(trees);
  const separated = (tree: Expression): Expression => mixed[trees.indexOf(tree)];
  const separatedTerm = ({ value, byValue }: Term): Term => ({
    value: separated(value),
    byValue: byValue.map(separated),
  });
  const nodeColumns = vectors(mesh.nodes, space.length);
  const tabulate = arrayEvaluator(space);
  const cost = space.reduce((total, formula) => total + nodeCount(formula), 0);
  for (let from = 0; from < mesh.nodes; from += NODES_IN_PART) {
    const to = Math.min(from + NODES_IN_PART, mesh.nodes);
    tabulate(mesh.coordinates, nodeColumns, from, to);
    yield (to - from) * cost;
  }

  const terms = whole.flatMap(termsOf);
  const slopes = terms.flatMap(({ byValue }) => byValue);
  const linear = terms.every(({ value }) => isAffineInU(value));
  return {
    mesh,
    species: whole.map((species) => ({
      ...species,
      reaction: separatedTerm(species.reaction),
      source: separated(species.source),
      sides: species.sides.map(
        (side) =>
          side &&
          (side.dirichlet
            ? { ...side, value: separated(side.value) }
            : { ...side, inflow: separatedTerm(side.inflow) }),
      ),
    })),
    nodeColumns,
    timeColumns: time,
    linear,
    fixedJacobian: linear && !slopes.some((slope) => dependsOn(slope, "t")),
    hasSlopes: slopes.some((slope) => !isNumber(slope, 0)),
  };
});

/** A species' reaction and inflows. */
function termsOf({ reaction, sides }: PlaneSpecies): Term[] {
  return [reaction, ...sides.flatMap((side) => (side && !side.dirichlet ? [side.inflow] : []))];
}

export function treesOf(species: PlaneSpecies): Expression[] {
  return [
    species.source,
    ...termsOf(species).flatMap(({ value, byValue }) => [value, ...byValue]),
    ...species.sides.flatMap((side) => (side?.dirichlet ? [side.value] : [])),
  ];
}

/** With trees that are still formulas in x, y and t. */
function wholeSpecies(
  { typed, formulas }: GivenSpecies,
  index: number,
  count: number,
  { axes }: PlaneMesh,
): PlaneSpecies {
  const term = (tree: Expression): Term => {
    const value = simplify(tree);
    return {
      value,
      byValue: Array.from({ length: count }, (_, other) => differentiate(value, unknown(other))),
    };
  };
  const sides = PLANE_SIDES.map((side): PlaneSide | null => {
    const boundary = typed[side];
    if (!boundary) return null;
    if (boundary.type === "dirichlet") return { dirichlet: true, value: formulas[side] };
    const { value, coefficient } = asRobin(simplify(formulas[side]), boundary.coefficient ?? 0, index);
    const rate = coefficient < 0 ? namedNumber(`${side} gain ${index}`, -coefficient) : ZERO;
    const gain = binary("*", rate, variable(unknown(index)));
    return {
      dirichlet: false,
      isRobin: boundary.type === "robin" || dependsOn(formulas[side], unknown(index)),
      coefficient: Math.max(coefficient, 0),
      inflow: term(binary("+", value, gain)),
    };
  });
  const diffusion = constantValue(simplify(formulas.diffusion));
  const operators = axes.map((axis, direction) =>
    axisOperator(axis, diffusion, sides.slice(2 * direction, 2 * direction + 2)),
  );
  return {
    reaction: term(formulas.reaction),
    source: formulas.source,
    sides,
    operators,
    pinned: pinnedNodes(operators),
  };
}

/** A flux such as 9 (T - u) is a Robin side. As part of the operator its slope costs no iterations. */
function asRobin(
  value: Expression,
  coefficient: number,
  species: number,
): { value: Expression; coefficient: number } {
  const slope = simplify(differentiate(value, unknown(species)));
  const loss = isAffineInU(value) && isConstant(slope) ? -constantValue(slope) : Number.NaN;
  return loss >= 0 && Number.isFinite(loss)
    ? { value: substitute(value, unknown(species), 0), coefficient: coefficient + loss }
    : { value, coefficient };
}
