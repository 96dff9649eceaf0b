import { dependsOn, dependsOnState, type Expression, isConstant, ZERO } from "../../../formula/tree.ts";
import type { LineEquation, SpeciesTerms, Term } from "../../../space/line/equation.ts";
import { linearPart, renumbering } from "../terms.ts";

/** A species' terms as a kernel takes them. The elements' columns in x are numbered on from the nodes'. */
export interface KernelTerms extends Omit<SpeciesTerms, "ends"> {
  /** For the left end and the right: the inward flux or the Dirichlet value, and zero where there is no end. */
  ends: Term[];
  isDirichlet: boolean[];
}

/** The terms of an element, in the order in which a kernel lists them. equations.wgsl expects the capacity first. */
export const ELEMENT_TERMS = ["capacity", "flow", "drift"] as const;

export type ElementTermName = (typeof ELEMENT_TERMS)[number];

/** A constant capacity is left out here, since it is taken at the nodes. */
export function elementTerm(terms: KernelTerms, name: ElementTermName): Term {
  return name === "capacity" && isConstant(terms[name].value) ? { ...terms[name], value: ZERO } : terms[name];
}

/** `isHomogeneous` keeps only the part of a linear equation that is proportional to the unknowns. */
export function kernelTerms({ species, nodeColumns }: LineEquation, isHomogeneous: boolean): KernelTerms[] {
  const zeros = species.map(() => ZERO);
  const given = (value: Expression): Term => ({ value, byValue: zeros, byGradient: zeros });
  const kept = (term: Term): Term => (isHomogeneous ? { ...term, value: linearPart(term) } : term);
  const renumber = renumbering((index) => nodeColumns.length + index);
  const ofElement = ({ value, byValue, byGradient }: Term): Term => ({
    value: renumber(value),
    byValue: byValue.map(renumber),
    byGradient: byGradient.map(renumber),
  });

  return species.map((terms) => {
    // One in x alone has had its sign checked before the run, and an earlier sweep has seen a linear equation's.
    const canTurnNegative =
      !isHomogeneous && (dependsOnState(terms.diffusion) || dependsOn(terms.diffusion, "t"));
    return {
      ...terms,
      capacity: ofElement(terms.capacity),
      diffusion: canTurnNegative ? renumber(terms.diffusion) : ZERO,
      flow: ofElement(kept(terms.flow)),
      drift: ofElement(kept(terms.drift)),
      load: kept(terms.load),
      ends: terms.ends.map((end) =>
        !end ? given(ZERO) : kept(end.dirichlet ? given(end.value) : end.inflow),
      ),
      isDirichlet: terms.ends.map((end) => end?.dirichlet ?? false),
    };
  });
}
