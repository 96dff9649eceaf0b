import { type Expression, isConstant } from "../../formula/tree.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Formulas } from "../../problem/species.ts";
import { type Factors, factorise, rejoin } from "../features/factors.ts";
import { roughProfile } from "../features/means.ts";
import { averageOverSteps } from "../features/step-means.ts";
import type { Axis } from "../grid/axis.ts";
import { nodeMeans, spanOf } from "../line/averaging.ts";
import type { GivenSpecies } from "./equation.ts";
import { factoriseInSpace, rename, sampledFormulas } from "./features.ts";

/**
 * A species' formulas under `grid.sampling: "average"`: each factor in x, in y or in t that the grid does
 * not resolve becomes a table of its means. A cell is a product, so the mean of a product is that of its means.
 */
export function averageFormulas(spec: Spec, axes: Axis[], species: GivenSpecies): Formulas {
  const averaged = sampledFormulas(axes, species).map(({ key, path, formula }) => {
    const along = (direction: number, factor: Expression): Expression | null => {
      const line = axes[direction];
      const profile = roughProfile(path, factor, spanOf(line));
      return profile && nodeMeans(line, profile);
    };
    const inY = (factor: Expression): Expression | null => {
      const means = along(1, rename(factor, "t", "x"));
      return means && rename(means, "x", "t");
    };
    const inSpace = (factor: Expression): Expression | null => {
      const means = withMeans(factoriseInSpace(factor), (inX) => along(0, inX), inY);
      return means && rename(means, "t", "y");
    };
    const inTime = (factor: Expression): Expression | null => {
      const means = averageOverSteps(spec, path, factor);
      return means === factor ? null : means;
    };
    return [key, withMeans(factorise(formula), inSpace, inTime) ?? species.formulas[key]];
  });
  return { ...species.formulas, ...Object.fromEntries(averaged) };
}

/** Null for a factor that needs no averaging. */
type Averager = (factor: Expression) => Expression | null;

/** The sum of the terms with their factors averaged; null if none needs it. */
function withMeans(terms: Factors[], ofSpace: Averager, ofTime: Averager): Expression | null {
  const means = terms.map(({ space, time }) => ({
    space: isConstant(space) ? null : ofSpace(space),
    time: isConstant(time) ? null : ofTime(time),
  }));
  if (!means.some(({ space, time }) => space ?? time)) return null;
  return rejoin(
    terms.map((term, k) => ({
      ...term,
      space: means[k].space ?? term.space,
      time: means[k].time ?? term.time,
    })),
  );
}
