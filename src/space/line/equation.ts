import { differentiate, isAffineInU } from "../../formula/differentiate.ts";
import { arrayEvaluator } from "../../formula/evaluate.ts";
import { separate } from "../../formula/separate.ts";
import { simplify } from "../../formula/simplify.ts";
import {
  binary,
  bottomUp,
  children,
  dependsOn,
  dependsOnState,
  describeUnknown,
  type Expression,
  isConstant,
  isNumber,
  isUnknown,
  namedNumber,
  negate,
  sharing,
  unknown,
  variable,
  withChildren,
  ZERO,
} from "../../formula/tree.ts";
import type { Spec } from "../../problem/spec.ts";
import { parseFormulas, SIDES, speciesNames } from "../../problem/species.ts";
import type { LineSpecies } from "./line.ts";
import type { LineMesh } from "./mesh.ts";
import { diffusionSlack } from "./signs.ts";

/**
 * The general equation on a line, as the host steps it and as kernels are generated from it:
 *
 *     c u_t = (w (a u_x - flux))_x / w - b u_x + r + f        for each species u
 *
 * With M an element's mass matrix and A its area, each element adds to the rows of its two nodes
 *
 *     capacity M u'  =  M load  +  A flow (+1, -1)  +  drift M (1, 1)
 *
 * and an end that is not Dirichlet adds its area times `inflow` to the right side.
 *
 * Trees are in the unknowns, constants and columns, never in x or t. A derivative that vanishes
 * identically is the number 0, so `isNumber(tree, 0)` gives the Jacobian's pattern.
 */
export interface LineEquation {
  mesh: LineMesh;
  species: SpeciesTerms[];
  /** The space columns of `capacity`, `diffusion`, `flow` and `drift`, at the midpoints. */
  elementColumns: Float64Array[];
  /** The space columns of `load`, at the nodes. */
  nodeColumns: Float64Array[];
  /** The time columns of all trees, as formulas in t. */
  timeColumns: Expression[];
  /** Whether the equation is affine in the unknowns, so that one solve finishes a step. */
  linear: boolean;
  /** Whether all terms but the loads are. */
  hasLinearTransport: boolean;
  /** Whether it is linear and its Jacobian and capacities are the same for all t. */
  fixedJacobian: boolean;
}

/** An element's terms are taken once, with each species at the mean of its two nodes and each gradient their slope. */
export interface SpeciesTerms {
  name: string;
  /** c, of an element. A step that ends with one that is not positive has failed. */
  capacity: Term;
  /** a, of an element, which serves only this check: a step has failed if it ends with a < -diffusionSlack max |a|. */
  diffusion: Expression;
  diffusionSlack: number;
  /** Whether the flow is just a u_x, with a in x alone. */
  isConduction: boolean;
  /** a u_x - flux, of an element. */
  flow: Term;
  /** -b u_x and the reaction's terms in gradients, of an element. */
  drift: Term;
  /** f and the rest of r, at a node. With a lumped mass it is not used at a Dirichlet node, and may be undefined there. */
  load: Term;
  /** Left and right; null on a ring and at a centre. */
  ends: [LineEnd | null, LineEnd | null];
}

/** A tree, with its derivatives by each species' value and by each one's gradient. */
export interface Term<T = Expression> {
  value: T;
  byValue: T[];
  byGradient: T[];
}

/** `inflow` is value - coefficient u, in the species at that node. A Dirichlet `value` is a constant or a time column. */
export type LineEnd = { dirichlet: true; value: Expression } | { dirichlet: false; inflow: Term };

/** The part of an equation that no mesh changes. Its space columns are still formulas in x. */
type Operator = Omit<LineEquation, "mesh" | "elementColumns" | "nodeColumns"> &
  Record<"inElements" | "atNodes", Expression[]>;

/** Each under one of its formulas, with all of them: a search for a mesh asks for the same operator again and again. */
const operators = new WeakMap<Expression, { formulas: unknown[]; operator: Operator }>();

export function lineEquation(given: LineSpecies[], mesh: LineMesh): LineEquation {
  const formulas = given.flatMap((species) => Object.values(species.formulas));
  const key = given[0].formulas.capacity;
  const known = operators.get(key);
  const operator = known?.formulas.every((formula, k) => formula === formulas[k])
    ? known.operator
    : operatorOf(given);
  operators.set(key, { formulas, operator });
  const { inElements, atNodes, ...terms } = operator;
  const tabulate = (trees: Expression[], x: Float64Array): Float64Array[] => {
    const columns = trees.map(() => new Float64Array(x.length));
    arrayEvaluator(trees)({ x }, columns);
    return columns;
  };
  return {
    ...terms,
    mesh,
    elementColumns: tabulate(inElements, mesh.midpoints),
    nodeColumns: tabulate(atNodes, mesh.x.subarray(0, mesh.nodes)),
  };
}

function operatorOf(given: LineSpecies[]): Operator {
  const whole = wholeTerms(given);
  const ofElements = whole.flatMap(({ capacity, diffusion, flow, drift }) => [
    diffusion,
    ...[capacity, flow, drift].flatMap(treesOf),
  ]);
  const ofNodes = whole.flatMap(({ load, ends }) => [
    ...treesOf(load),
    ...ends.flatMap((end) => (!end ? [] : end.dirichlet ? [end.value] : treesOf(end.inflow))),
  ]);
  const timeColumns: Expression[] = [];
  const element = separateColumns(ofElements, timeColumns);
  const node = separateColumns(ofNodes, timeColumns);

  const transport = whole.flatMap(({ flow, drift, ends }) => [
    ...[flow, drift],
    ...ends.flatMap((end) => (end && !end.dirichlet ? [end.inflow] : [])),
  ]);
  const capacities = whole.map(({ capacity }) => capacity.value);
  const loads = whole.map(({ load }) => load);
  const isAffine = ({ value }: Term): boolean => isAffineInU(value);
  const hasLinearTransport = !capacities.some(dependsOnState) && transport.every(isAffine);
  const linear = hasLinearTransport && loads.every(isAffine);
  const inMatrix = [
    ...capacities,
    ...[...transport, ...loads].flatMap(({ byValue, byGradient }) => [...byValue, ...byGradient]),
  ];
  return {
    species: whole.map((terms) => ({
      ...terms,
      capacity: mapTerm(terms.capacity, element.separated),
      diffusion: element.separated(terms.diffusion),
      flow: mapTerm(terms.flow, element.separated),
      drift: mapTerm(terms.drift, element.separated),
      load: mapTerm(terms.load, node.separated),
      ends: terms.ends.map((end) => end && mapEnd(end, node.separated)) as SpeciesTerms["ends"],
    })),
    inElements: element.space,
    atNodes: node.space,
    timeColumns,
    linear,
    hasLinearTransport,
    fixedJacobian: linear && !inMatrix.some((tree) => dependsOn(tree, "t")),
  };
}

/** Whether it is one species between two ends, with coefficients in x alone and linear boundary conditions. */
export function isScalarProblem(problem: Spec["problem"]): boolean {
  if (problem.periodic || speciesNames(problem).length > 1) return false;
  const { capacity, diffusion, advection, flux, reaction, left, right } = parseFormulas(problem);
  return (
    isNumber(simplify(flux), 0) &&
    !holdsGradient(reaction) &&
    [capacity, diffusion, advection]
      .map(simplify)
      .every((formula) => !dependsOnState(formula) && !dependsOn(formula, "t")) &&
    [left, right].every((formula) => isAffineInU(formula) && isConstant(differentiate(formula)))
  );
}

export function treesOf({ value, byValue, byGradient }: Term): Expression[] {
  return [value, ...byValue, ...byGradient];
}

/** The terms while they are still formulas in x and t. */
function wholeTerms(all: LineSpecies[]): SpeciesTerms[] {
  const term = (tree: Expression): Term => {
    const value = simplify(tree);
    const [byValue, byGradient] = [false, true].map((isGradient) =>
      all.map((_, other) => differentiate(value, unknown(other, isGradient))),
    );
    return { value, byValue, byGradient };
  };
  return all.map(({ typed: species, formulas }, index) => {
    const [own, gradient] = [unknown(index), unknown(index, true)].map(variable);
    const { atNodes, inElements } = splitReaction(formulas.reaction);
    const ends = SIDES.map((side): LineEnd | null => {
      const boundary = species[side];
      if (!boundary) return null;
      if (boundary.type === "dirichlet") return { dirichlet: true, value: formulas[side] };
      const { coefficient } = boundary;
      const name = `${side} coefficient ${index}`;
      const loss = binary("*", coefficient === undefined ? ZERO : namedNumber(name, coefficient), own);
      return { dirichlet: false, inflow: term(binary("-", formulas[side], loss)) };
    });
    return {
      name: species.name,
      capacity: term(formulas.capacity),
      diffusion: formulas.diffusion,
      diffusionSlack: diffusionSlack(formulas.diffusion),
      isConduction:
        isNumber(simplify(formulas.flux), 0) &&
        !dependsOnState(formulas.diffusion) &&
        !dependsOn(formulas.diffusion, "t"),
      flow: term(binary("-", binary("*", formulas.diffusion, gradient), formulas.flux)),
      drift: term(binary("+", binary("*", negate(formulas.advection), gradient), inElements)),
      load: term(binary("+", atNodes, formulas.source)),
      ends: ends as SpeciesTerms["ends"],
    };
  });
}

const holdsGradient = bottomUp<boolean>((node, parts) =>
  node.kind === "variable"
    ? isUnknown(node.name) && describeUnknown(node.name).isGradient
    : parts.includes(true),
);

/** A gradient has a value only in an element, so the terms of a reaction that hold one are taken there. */
export function splitReaction(sum: Expression): { atNodes: Expression; inElements: Expression } {
  if (!holdsGradient(sum)) return { atNodes: sum, inElements: ZERO };
  if (sum.kind !== "binary" || !"+-".includes(sum.operator)) return { atNodes: ZERO, inElements: sum };
  const [left, right] = children(sum).map(splitReaction);
  return {
    atNodes: binary(sum.operator, left.atNodes, right.atNodes),
    inElements: binary(sum.operator, left.inElements, right.inElements),
  };
}

/** Separates the trees, and adds their time columns to `timeColumns`. */
function separateColumns(
  trees: Expression[],
  timeColumns: Expression[],
): { separated: (tree: Expression) => Expression; space: Expression[] } {
  const { mixed, space, time } = separate(trees);
  const share = sharing();
  const known = timeColumns.map(share);
  const places = time.map((formula) => {
    const place = known.indexOf(share(formula));
    return place >= 0 ? place : timeColumns.push(formula) - 1;
  });
  const renumber = bottomUp<Expression>((node, parts) =>
    node.kind === "column" && node.table === "time"
      ? { ...node, index: places[node.index] }
      : withChildren(node, parts),
  );
  return { separated: (tree) => renumber(mixed[trees.indexOf(tree)]), space };
}

export function mapTerm<T>({ value, byValue, byGradient }: Term, change: (tree: Expression) => T): Term<T> {
  return { value: change(value), byValue: byValue.map(change), byGradient: byGradient.map(change) };
}

function mapEnd(end: LineEnd, change: (tree: Expression) => Expression): LineEnd {
  return end.dirichlet
    ? { ...end, value: change(end.value) }
    : { ...end, inflow: mapTerm(end.inflow, change) };
}
