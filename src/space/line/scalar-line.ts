import { differentiate } from "../../formula/differentiate.ts";
import { arrayEvaluator, constantValue, pointEvaluator } from "../../formula/evaluate.ts";
import { simplify } from "../../formula/simplify.ts";
import { substitute } from "../../formula/substitute.ts";
import { binary, dependsOn, type Expression, isConstant, isNumber } from "../../formula/tree.ts";
import type { Pole } from "../../numerics/complex.ts";
import { SIDES } from "../../problem/species.ts";
import type { RationalMap } from "../discretisation.ts";
import { GeneralLine } from "./general-line.ts";
import type { LineSpecies } from "./line.ts";
import type { LineMesh } from "./mesh.ts";
import { scalarRationalMap } from "./rational-map.ts";
import { assembleOperator, type System } from "./system.ts";
import { separateTerms, slopesOverNodes, type Terms } from "./terms.ts";

/** The form C u' + K u = M g + flux, in which the GPU's fastest kernels and the coarse chain take one species. */
interface ScalarForm {
  system: System;
  terms: Terms;
  /** The left and the right end's value, in t. */
  endFormulas: Expression[];
}

/** A line for which `isScalarProblem` holds. */
export class ScalarLine extends GeneralLine implements ScalarForm {
  private made?: ScalarForm;

  get system(): System {
    return this.form.system;
  }

  get terms(): Terms {
    return this.form.terms;
  }

  get endFormulas(): Expression[] {
    return this.form.endFormulas;
  }

  /** Whether an end's value depends on t. */
  get endsVary(): boolean {
    return this.endFormulas.some((formula) => dependsOn(formula, "t"));
  }

  /** Whether there is an advection term, even if a parameter makes it 0. */
  get advects(): boolean {
    return !isNumber(simplify(this.given[0].formulas.advection), 0);
  }

  tunedRationalMap(poles: Pole[], dt: number): RationalMap | null {
    return scalarRationalMap(this.system, poles, dt);
  }

  private get form(): ScalarForm {
    this.made ??= scalarForm(this.given[0], this.mesh);
    return this.made;
  }
}

function scalarForm({ typed, formulas }: LineSpecies, mesh: LineMesh): ScalarForm {
  // Dividing by a constant capacity keeps a uniform slab on the kernels that need no masses.
  const isDivided = isConstant(simplify(formulas.capacity));
  const divided = (formula: Expression): Expression =>
    isDivided ? simplify(binary("/", formula, formulas.capacity)) : formula;
  const [capacity, diffusion, advection] = [0, 1, 2].map(() => new Float64Array(mesh.elements));
  const coefficients = [formulas.capacity, formulas.diffusion, formulas.advection].map(simplify);
  arrayEvaluator(coefficients)({ x: mesh.midpoints }, [capacity, diffusion, advection]);
  const divisor = isDivided ? capacity[0] : 1;
  const conditions = SIDES.map((side) => ({
    dirichlet: typed[side]?.type === "dirichlet",
    robinCoefficient:
      ((typed[side]?.coefficient ?? 0) - constantValue(differentiate(formulas[side]))) / divisor,
  }));
  const operator = assembleOperator(
    mesh,
    {
      capacity: isDivided ? undefined : capacity,
      diffusion: diffusion.map((value) => value / divisor),
      advection: advection.map((value) => value / divisor),
    },
    conditions,
  );
  const [skipLeft, skipRight] = conditions.map(({ dirichlet }) => Number(dirichlet && mesh.isLumped));
  const load = divided(binary("+", formulas.reaction, formulas.source));
  const terms = separateTerms(load, mesh.x, skipLeft, mesh.nodes - skipRight);
  // A flux such as h (ambient - u) is a Robin condition, whose value is what is left at u = 0.
  const endFormulas = SIDES.map((side, index) =>
    conditions[index].dirichlet ? formulas[side] : divided(substitute(formulas[side], "u", 0)),
  );
  const ends = operator.ends.map((end, side) => {
    const value = pointEvaluator(endFormulas[side], ["t"]);
    return { ...end, value: (time: number) => end.fluxFactor * value(time) };
  });
  return { system: { ...operator, ends, slopes: slopesOverNodes(terms) }, terms, endFormulas };
}
