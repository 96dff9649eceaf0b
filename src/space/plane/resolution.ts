import { type Expression, isConstant } from "../../formula/tree.ts";
import { brief, LIMITS, windowCount } from "../../problem/limits.ts";
import { elementCounts, listedNodes } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { parseFormulas, speciesNames, speciesOf } from "../../problem/species.ts";
import { factorise } from "../features/factors.ts";
import { Profile } from "../features/profile.ts";
import { isResolvedSeries } from "../features/resolved-series.ts";
import { findSamplingFault, type SamplingFault } from "../features/sampling-fault.ts";
import { timeSpan } from "../features/step-means.ts";
import { axesOf } from "../grid/axis.ts";
import { spanOf } from "../line/averaging.ts";
import { LOOKS, meshCells, stepCells } from "../line/resolution.ts";
import { type CrossSections, crossSections } from "./cross-sections.ts";
import { type Coordinate, factoriseInSpace, rename, sampledFormulas } from "./features.ts";

/** What is wrong, in which coordinate, and whether averaging would mend it. */
interface Finding extends SamplingFault {
  coordinate: Coordinate;
  canAverage: boolean;
}

/** A formula has many cross-sections, on each of many grids, so each gets less of a look than a factor does. */
const SECTION_LOOKS = LOOKS / 32;

/** A warning for each formula with a feature that the mesh or the step misses or magnifies. */
export function resolutionWarnings(spec: Spec): string[] {
  const axes = axesOf(spec);
  const sampled = speciesOf(spec.problem).flatMap((typed, index) =>
    sampledFormulas(axes, { typed, formulas: parseFormulas(spec.problem, index) }),
  );
  return [...new Map(sampled.map(({ path, formula }) => [path, formula]))].flatMap(([path, formula]) => {
    const finding = inspect(spec, formula);
    if (!finding) return [];
    const { coordinate, at, isMagnified, canAverage } = finding;
    const fault = `the ${coordinate === "t" ? "step" : "mesh"} ${isMagnified ? "magnifies" : "misses"}`;
    const remedy = canAverage
      ? 'Set grid.sampling to "average", which keeps its whole effect'
      : `Averaging does not reach it, since it is no product of factors in x, y and t${refinement(spec, formula, coordinate)}`;
    return `${path} has a feature near ${coordinate} = ${brief(at)} that ${fault}, so the solution may be wrong. ${remedy}.`;
  });
}

function inspect(spec: Spec, whole: Expression): Finding | null {
  if (isConstant(whole)) return null;
  const [x, y] = axesOf(spec);
  const spans = { x: spanOf(x), y: spanOf(y), t: timeSpan(spec) };
  const cells = {
    x: meshCells(x, "source"),
    y: meshCells(y, "source"),
    t: stepCells(spans.t, spec.grid.steps),
  };
  const check = ({ coordinate, formulas }: CrossSections, canAverage: boolean): Finding | null => {
    if (canAverage && spec.grid.sampling === "average") return null;
    const [span, looks] = [spans[coordinate], canAverage ? LOOKS : SECTION_LOOKS];
    // A plane's mesh is coarse beside a line's, so an edge between two nodes is forgiven as one on a node is.
    const options = { countsLevel: false, isLenient: !canAverage || coordinate !== "t" };
    const verdicts = formulas
      .map((formula) => rename(formula, "y", "x"))
      .filter((factor) => !isConstant(factor) && !isResolvedSeries(factor, span, coordinate === "t", looks))
      .map((factor) => new Profile(factor, span, looks))
      .filter(({ breaks }) => breaks.length > 0)
      .map((profile) => findSamplingFault(profile, cells[coordinate], options));
    // A line may clip the corner of a wide feature, so most of those that meet it must agree.
    const faults = verdicts.filter((fault) => fault !== null);
    return 2 * faults.length > verdicts.length ? { ...faults[0], coordinate, canAverage } : null;
  };

  const factors: CrossSections[] = [];
  const mixed: Expression[] = [];
  for (const { space, time, moving } of factorise(whole)) {
    factors.push({ coordinate: "t", formulas: [time] });
    mixed.push(moving);
    for (const term of factoriseInSpace(space)) {
      factors.push(
        { coordinate: "x", formulas: [term.space] },
        { coordinate: "y", formulas: [rename(term.time, "t", "y")] },
      );
      mixed.push(rename(term.moving, "t", "y"));
    }
  }
  const sections = mixed.flatMap((formula) =>
    isConstant(formula) ? [] : [...crossSections(formula, spans)],
  );
  for (const [index, section] of [...factors, ...sections].entries()) {
    const finding = check(section, index < factors.length);
    if (finding) return finding;
  }
  return null;
}

/** Found by trying: the mesh and the step are halved until nothing is left to warn of. */
function refinement(spec: Spec, formula: Expression, first: Coordinate): string {
  const elements = elementCounts(spec);
  let { steps } = spec.grid;
  for (let coordinate: Coordinate | undefined = first; coordinate; ) {
    if (coordinate === "t") steps *= 2;
    else elements["xy".indexOf(coordinate)] *= 2;
    const finer = {
      ...spec,
      grid: { ...spec.grid, elements, steps, sampling: "average" },
    } as unknown as Spec;
    if (!isAllowed(finer))
      return ", and no grid allowed resolves it: widen it, or write it as a small square or a Gaussian";
    coordinate = inspect(finer, formula)?.coordinate;
  }
  const isFiner = elements.some((count, direction) => count > elementCounts(spec)[direction]);
  const changes = [
    ...(isFiner ? [`grid.elements to [${elements.join(", ")}]`] : []),
    ...(steps > spec.grid.steps ? [`grid.steps to ${steps}`] : []),
  ];
  return `: raise ${changes.join(" and ")}`;
}

function isAllowed(spec: Spec): boolean {
  const { problem, grid, parareal } = spec;
  const [columns, rows] = elementCounts(spec);
  const states = windowCount(grid.steps, parareal.stepsPerWindow, parareal.order) * parareal.order;
  return (
    Math.max(columns, rows) <= LIMITS.elements &&
    columns * rows <= LIMITS.planeElements &&
    grid.steps <= LIMITS.steps &&
    states * listedNodes(spec) * speciesNames(problem).length <= LIMITS.planeStoredValues
  );
}
