/**
 * Under `grid.sampling: "average"`, each factor in x, in y or in t that the grid does not resolve becomes a table
 * of its means. A cell is a product, so the mean of a product is that of its means.
 */
import { binary, type Expression, ONE } from "../../formula/tree.ts";
import type { Spec } from "../../problem/spec.ts";
import { remembered, type Work } from "../../work.ts";
import { factorise, factorsIn, rejoin } from "../features/factors.ts";
import type { Coordinate } from "../features/profile.ts";
import { type Axis, axesOf } from "./axis.ts";
import { hasEqualSteps, spanOf } from "./cells.ts";
import { meansAsTable, roughProfile } from "./means.ts";
import { divideByMass, nodeIntegrals } from "./projection.ts";
import {
  COEFFICIENTS,
  type GivenSpecies,
  givenSpecies,
  resistanceOfLayers,
  type SampledFormula,
  sampledFormulas,
} from "./sampled-formulas.ts";
import { averageOverSteps } from "./step-means.ts";

/** How a factor in space enters: by its mean over each element, its harmonic mean, or at the nodes. */
type Mean = "element" | "harmonic" | "node" | "projection";

/** The estimate tells the mesh's errors from the step's by a run that averages in space and still samples in time. */
export type AveragedInSpace = Spec & { samplesTime?: boolean };

/** The species, with their formulas as the run takes them. */
export const speciesOnGrid: (spec: Spec) => Work<GivenSpecies[]> = remembered(function* (spec: Spec) {
  const all = givenSpecies(spec.problem);
  if (spec.grid.sampling !== "average") return all;
  const axes = axesOf(spec);
  // Species share the problem's own fields.
  const byPath = new Map<string, Expression>();
  for (const species of all) {
    for (const sampled of sampledFormulas(axes, species)) {
      const { key, path, formula } = sampled;
      const averaged = byPath.get(path) ?? (yield* averageFormula(spec, axes, sampled));
      if (averaged === formula) continue;
      byPath.set(path, averaged);
      species.formulas[key] = averaged;
    }
  }
  return all;
});

/** The formula itself if the grid resolves it. */
export function* averageFormula(
  spec: AveragedInSpace,
  axes: Axis[],
  { key, path, formula }: SampledFormula,
): Work<Expression> {
  function* averaged(whole: Expression, mean: Mean | null): Work<Expression> {
    const terms = factorise(whole);
    const tables = new Map<Expression, Expression>();
    for (const { coordinate, factor } of factorsIn(terms)) {
      const table =
        coordinate === "t"
          ? !spec.samplesTime && hasEqualSteps(spec) && (yield* averageOverSteps(spec, path, factor))
          : mean && (yield* averageAlong(axes["xy".indexOf(coordinate)], coordinate, mean, path, factor));
      if (table) tables.set(factor, table);
    }
    return tables.size > 0 ? rejoin(terms, tables) : whole;
  }

  // A reaction needs its sign kept: a projection's ripples would turn a sink into a source.
  if (key !== "diffusion")
    return yield* averaged(
      formula,
      COEFFICIENTS.includes(key) ? "element" : key === "reaction" ? "node" : "projection",
    );
  const layers = resistanceOfLayers(formula);
  const resistance = layers && (yield* averaged(layers, "element"));
  if (resistance && resistance !== layers) return binary("/", ONE, resistance);
  return yield* averaged(formula, factorise(formula).length === 1 ? "harmonic" : null);
}

/** Null if the axis resolves the factor. */
function* averageAlong(
  axis: Axis,
  coordinate: Coordinate,
  mean: Mean,
  path: string,
  factor: Expression,
): Work<Expression | null> {
  const { x, midpoints, nodes, elements, power } = axis;
  const span = spanOf(axis, coordinate);
  const profile = yield* roughProfile(path, factor, span);
  if (!profile) return null;
  if (mean === "node" || mean === "projection") {
    const values = yield* nodeIntegrals(axis, profile);
    // Lumping leaves a value that is not finite where it is, for the run to name its place.
    const lumps = mean === "node" || axis.isLumped || !values.every(Number.isFinite);
    divideByMass(axis, values, [null, null], lumps);
    // The lines between a projection's values have the factor's integral against every hat function.
    const listed = x.map((_, i) => values[i % nodes]);
    return meansAsTable(coordinate, lumps ? "step" : "linear", x, listed);
  }
  const resistance = mean === "harmonic" && (yield* roughProfile(path, binary("/", ONE, factor), span));
  const means = yield* (resistance || profile).tabulate(elements, (e) => {
    const [a, b] = [x[e], x[e + 1]];
    // Resistances in series add up. A negative diffusion is kept, to be refused.
    if (mean === "harmonic") {
      const middle = profile.at(midpoints[e]);
      return middle < 0 || !resistance ? middle : (b - a) / resistance.integral(a, b);
    }
    // The mean of x^power, without the cancellation of a difference of powers.
    const meanWeight = [1, (a + b) / 2, (a * a + a * b + b * b) / 3][power];
    return profile.integral(a, b, (position) => position ** power) / (meanWeight * (b - a));
  });
  return meansAsTable(coordinate, "step", x.subarray(0, -1), means);
}
