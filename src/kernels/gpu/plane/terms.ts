import { constantValue } from "../../../formula/evaluate.ts";
import { simplify } from "../../../formula/simplify.ts";
import {
  binary,
  dependsOnState,
  type Expression,
  isConstant,
  isNumber,
  namedNumber,
  unknown,
  variable,
  ZERO,
} from "../../../formula/tree.ts";
import type { PlaneEquation } from "../../../space/plane/equation.ts";
import { sideNodes } from "../../../space/plane/mesh.ts";
import type { WeightedTerm } from "../species-scales.ts";
import { linearPart } from "../terms.ts";

/** Up to this growth in a step, the line solves stay well away from being singular. */
const LARGEST_SEPARABLE_GROWTH = 0.5;

/** A term of one species' equation at the nodes, or on one side. */
export interface Term extends WeightedTerm {
  /** Its slopes by each species. They lack what the line solves hold already. */
  byValue: Expression[];
}

/** Each list has the term at the nodes, then those of the left, right, bottom and top sides. */
export interface SpeciesTerms {
  /** What no species enters, and is evaluated once a step. */
  given: Term[];
  /** What is evaluated in every pass. */
  reacting: Term[];
  /** A constant rate of decay, which the line solves take in place of a slope. A slow growth makes it negative. */
  decay: number;
}

/** `isHomogeneous` keeps only the part of a linear equation that is proportional to the species. */
export function sortTerms(
  { species, mesh }: PlaneEquation,
  timeStep: number,
  isHomogeneous: boolean,
): SpeciesTerms[] {
  const zeros = species.map(() => ZERO);
  const given = (value: Expression, weight: number | null): Term => ({
    value: isHomogeneous ? ZERO : value,
    byValue: zeros,
    weight,
  });
  const kept = (value: Expression, byValue: Expression[]): Expression =>
    isHomogeneous ? linearPart({ byValue }) : value;
  const jacobian = species.map(({ reaction }) => reaction.byValue);

  return species.map(({ reaction, source, sides }, row) => {
    const decay = separableDecay(jacobian, row, timeStep);
    const slopes = decay === null ? reaction.byValue : reaction.byValue.with(row, ZERO);
    const terms: SpeciesTerms = {
      given: [given(source, 1)],
      reacting: [{ value: kept(reaction.value, reaction.byValue), byValue: slopes, weight: 1 }],
      decay: decay ?? 0,
    };
    for (const [index, side] of sides.entries()) {
      const weight = sideNodes(mesh, index).areaPerVolume;
      if (!side || side.dirichlet) {
        terms.given.push(given(side?.value ?? ZERO, side ? null : weight));
        terms.reacting.push(given(ZERO, weight));
        continue;
      }
      const { value, byValue } = side.inflow;
      const reacts = dependsOnState(value);
      const loss = binary(
        "*",
        namedNumber(`coefficient ${row} ${index}`, side.coefficient),
        variable(unknown(row)),
      );
      terms.given.push(given(reacts ? ZERO : value, weight));
      terms.reacting.push({
        value: simplify(binary("-", reacts ? kept(value, byValue) : ZERO, side.isRobin ? loss : ZERO)),
        byValue,
        weight,
      });
    }
    return terms;
  });
}

/** Whether Newton's matrix has anything that the line solves lack. */
export function hasSlopes(species: SpeciesTerms[]): boolean {
  return species.some(({ reacting }) => reacting.some(({ byValue }) => !byValue.every(isZero)));
}

/** A species that feeds another and is fed in turn may not decay at all, whatever its own slope. */
function separableDecay(jacobian: Expression[][], row: number, timeStep: number): number | null {
  const slope = jacobian[row][row];
  const isUnfed = jacobian[row].every((other, s) => s === row || isZero(other));
  const feedsNone = jacobian.every((slopes, s) => s === row || isZero(slopes[row]));
  if (!isConstant(slope) || !(isUnfed || feedsNone)) return null;
  return constantValue(slope) * timeStep <= LARGEST_SEPARABLE_GROWTH ? -constantValue(slope) : null;
}

function isZero(tree: Expression): boolean {
  return isNumber(tree, 0);
}
