/**
 * Dirichlet sides whose value cannot get into the body. A species that nothing carries obeys an ODE at each
 * place, so it needs no condition, and one that contradicts its ODE makes a jump at the side.
 */

import { differentiate } from "../formula/differentiate.ts";
import { constantValue, pointEvaluator } from "../formula/evaluate.ts";
import { simplify } from "../formula/simplify.ts";
import { substitute } from "../formula/substitute.ts";
import {
  binary,
  bottomUp,
  dependsOnState,
  describeUnknown,
  type Expression,
  isConstant,
  isNumber,
  isUnknown,
  number,
  withChildren,
} from "../formula/tree.ts";
import { leaveOutOr } from "./leave-out.ts";
import { brief } from "./limits.ts";
import { meshNodes } from "./nodes.ts";
import { intervalsOf, isPlane } from "./plane.ts";
import type { Spec } from "./spec.ts";
import { type Formulas, PLANE_SIDES, type PlaneSide, parseFormulas, speciesOf } from "./species.ts";

/** Two formulas are compared at this many pairs of a place along the side and a time. */
const SAMPLES = 512;
/** The steps of two sequences that fill [0, 1) evenly and meet no round number. */
const STRIDES = { along: Math.SQRT2 - 1, time: (Math.sqrt(5) - 1) / 2 };
/** A difference below this share of the formulas' size is rounding, or the far tail of a bump. */
const NEGLIGIBLE = 1e-6;
/** Finite elements overshoot beside a jump until a t / (c h^2) has passed about this. */
const SMOOTHING_TIME = 1 / 6;

export interface HeldSide {
  species: number;
  side: PlaneSide;
}

/** Gives no flux to each side that was left out, where the default u = 0 would contradict a species that stays in place. */
export function freeUnneededSides(spec: Spec, leftOut: PlaneSide[]): void {
  const { problem } = spec;
  const ownFields = Object.values(problem.species ?? {});
  const isDefault = ({ species, side }: HeldSide): boolean =>
    leftOut.includes(side) && !ownFields[species]?.[side];
  // A species that is freed may drive another away from 0.
  for (let found = contradictedSides(spec); found.some(isDefault); found = contradictedSides(spec)) {
    for (const { species, side } of found.filter(isDefault))
      (ownFields[species] ?? problem)[side] = { type: "neumann", value: "0" };
  }
}

/** The Dirichlet sides of species that stay in place, whose values differ from what those species would do. */
export function contradictedSides(spec: Spec): HeldSide[] {
  return dirichletSides(spec)
    .filter((each) => each.spreading === 0 && (startsApart(spec, each) || driftsApart(spec, each)))
    .map(({ species, side }) => ({ species, side }));
}

/** At most one warning for each species. */
export function heldSideWarnings(spec: Spec): string[] {
  const { problem, grid } = spec;
  const contradicted = contradictedSides(spec);
  const unresolved = dirichletSides(spec).filter(
    (each) =>
      grid.scheme === "fem" &&
      each.spreading > 0 &&
      each.spreading < SMOOTHING_TIME * each.width ** 2 &&
      startsApart(spec, each),
  );
  return speciesOf(problem).flatMap(({ name, pathOf }, index) => {
    const sides = contradicted.filter(({ species }) => species === index).map(({ side }) => pathOf(side));
    const layer = unresolved.find(({ species }) => species === index);
    if (sides.length > 0) {
      const harm = grid.scheme === "fem" ? ", and the nodes beside it may be wrong" : "";
      const whose = problem.species ? `for ${name} ` : "";
      return (
        `${name} has no diffusion at ${sides.join(" and ")}, so the value held there makes a jump at the boundary${harm}. ` +
        `Make the type ${whose}"neumann", with the value 0, to leave ${name} free there.`
      );
    }
    if (!layer) return [];
    return (
      `The value at ${pathOf(layer.side)} spreads only about ${brief(Math.sqrt(layer.spreading))} into ${name}, ` +
      "less than an element, so the nodes beside it overshoot. " +
      `${leaveOutOr(grid, ["mesh"], 'set grid.scheme to "fd", or refine the mesh there')}.`
    );
  });
}

interface DirichletSide extends HeldSide {
  formulas: Formulas;
  /** Every species' value on this side; null for one that is not held there. */
  values: (Expression | null)[];
  /** Of the element at the side. A plane's coefficients are constant, so it needs none. */
  width: number;
  /** a T / c in that element: the square of the distance that the value travels. Infinity unless a and c tell it. */
  spreading: number;
}

function dirichletSides(spec: Spec): DirichletSide[] {
  const { problem } = spec;
  const typed = speciesOf(problem);
  const all = typed.map((_, species) => parseFormulas(problem, species));
  const x = isPlane(problem) ? [0, 0] : meshNodes(spec);
  return PLANE_SIDES.flatMap((side) => {
    const [from, to] = side === "left" ? x.slice(0, 2) : x.slice(-2);
    const values = all.map((formulas, species) =>
      typed[species][side]?.type === "dirichlet" ? formulas[side] : null,
    );
    return all.flatMap((formulas, species) => {
      if (!values[species]) return [];
      const [diffusion, capacity, advection, flux] = (
        ["diffusion", "capacity", "advection", "flux"] as const
      ).map((key) => substitute(folded(formulas[key]), "x", (from + to) / 2));
      const ratio = isNumber(diffusion, 0) ? diffusion : binary("/", diffusion, capacity);
      const isKnown = isConstant(ratio) && isNumber(advection, 0) && isNumber(flux, 0);
      const spreading = isKnown ? constantValue(ratio) * problem.endTime : Number.POSITIVE_INFINITY;
      return { species, side, formulas, values, width: to - from, spreading };
    });
  });
}

/** With numbers for the parameters, and for each species that has one of `values`. */
function folded(formula: Expression, values: (Expression | null)[] = []): Expression {
  const replace = bottomUp<Expression>((node, parts) => {
    if (node.kind === "constant") return number(node.value);
    const value =
      node.kind === "variable" && isUnknown(node.name) && values[describeUnknown(node.name).species];
    return value ? folded(value) : withChildren(node, parts);
  });
  return simplify(replace(formula));
}

function startsApart(spec: Spec, { species, side, formulas }: DirichletSide): boolean {
  const isPainted = speciesOf(spec.problem)[species].paint.length > 0;
  return isPainted || differOn(spec, side, formulas.initial, substitute(formulas[side], "t", 0));
}

/** Whether c u_t = r + f fails for the held values. A species that is free on the side may take any value. */
function driftsApart(spec: Spec, { side, formulas, values }: DirichletSide): boolean {
  const load = folded(binary("+", formulas.reaction, formulas.source), values);
  const change = folded(binary("*", formulas.capacity, differentiate(formulas[side], "t")), values);
  return dependsOnState(load) || dependsOnState(change) || differOn(spec, side, load, change);
}

/** Where a formula has no value, it does not differ. */
function differOn({ problem }: Spec, side: PlaneSide, first: Expression, second: Expression): boolean {
  const direction = side === "left" || side === "right" ? 0 : 1;
  const intervals = intervalsOf(problem);
  const [across, along = [0, 0]] = [intervals[direction], intervals[1 - direction]];
  const names = direction === 0 ? ["x", "y", "t"] : ["y", "x", "t"];
  const [f, g] = [first, second].map((formula) => pointEvaluator(formula, names));
  const onSide = across[PLANE_SIDES.indexOf(side) % 2];
  const within = ([from, to]: number[], share: number): number => from + (to - from) * (share % 1);
  let [difference, size] = [0, 0];
  for (let k = 0; k < SAMPLES; k++) {
    const rest = [within(along, k * STRIDES.along), within([0, problem.endTime], k * STRIDES.time)];
    const gap = Math.abs(f(onSide, ...rest) - g(onSide, ...rest));
    const inside = Math.abs(f(within(across, (k + 1 / 2) / SAMPLES), ...rest));
    if (Number.isFinite(gap)) difference = Math.max(difference, gap);
    if (Number.isFinite(inside)) size = Math.max(size, inside);
  }
  return difference > NEGLIGIBLE * size;
}
