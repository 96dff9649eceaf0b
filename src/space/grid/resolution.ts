import { binary, call, dependsOn, type Expression, ONE, ZERO } from "../../formula/tree.ts";
import { type GridPart, leaveOutOr } from "../../problem/leave-out.ts";
import { brief, LIMITS, windowCount } from "../../problem/limits.ts";
import { elementCounts, isPlane, listedNodes } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";
import { atMost, type Work } from "../../work.ts";
import { factorise, factorsIn, mixedFactorsIn } from "../features/factors.ts";
import { type Coordinate, findBreaks, looksForTables, nodeCount, type Profile } from "../features/profile.ts";
import { isResolvedSeries } from "../features/resolved-series.ts";
import { GAUSS_RULE } from "../gauss-rule.ts";
import { type Axis, axesOf } from "./axis.ts";
import { findBriefPulse } from "./brief-pulse.ts";
import { type Cells, elementCells, hasEqualSteps, nodeCells, stepCells } from "./cells.ts";
import { crossSections, type Sections } from "./cross-sections.ts";
import {
  COEFFICIENTS,
  givenSpecies,
  resistanceOfLayers,
  type SampledFormula,
  sampledFormulas,
} from "./sampled-formulas.ts";
import { findSamplingFault, type SamplingFault } from "./sampling-fault.ts";

/** Some milliseconds' worth, for each factor. Of a factor that takes more, the first part is judged. */
const LOOKS = 2 ** 14;
/** A formula of more nodes than this gets fewer looks in proportion. */
const ORDINARY_NODES = 128;
/** A plane has many cross-sections, so each gets this share of a factor's looks. */
const PLANE_SECTION_SHARE = 1 / 32;
/** A pulse that matters is one of few features, so the search for it gets this share. */
const PULSE_SHARE = 1 / 8;
/** About a second's worth, for judging a formula and again for finding its remedy, and more for each look at a table. */
const OPERATIONS = { formula: 2 ** 25, tableLook: 2 ** 10 };
/** A pulse that only just escapes the warning is still some percent off, so the advice goes this much further. */
const PULSE_MARGIN = 4;
/** How a remedy opens where leaving the grid to the solver would not help either. */
const NO_GRID = "No grid allowed resolves it";
const SHORTER_WINDOW = "give that time a window of shorter steps in grid.schedule";

/** What is wrong, in which coordinate, and whether averaging would mend it. */
interface Finding extends SamplingFault {
  coordinate: Coordinate;
  canAverage: boolean;
}

/** A warning for each formula with a feature that the mesh or the step misses or magnifies. */
export function* resolutionWarnings(spec: Spec): Work<string[]> {
  const axes = axesOf(spec);
  const all = givenSpecies(spec.problem).flatMap((species) => sampledFormulas(axes, species));
  const warnings: string[] = [];
  for (const sampled of new Map(all.map((one) => [one.path, one])).values()) {
    const operations = OPERATIONS.formula + OPERATIONS.tableLook * looksForTables(sampled.formula);
    // A feature that moves needs both, whichever of them was found wanting first.
    const isMoving = mixedFactorsIn(factorise(sampled.formula)).some((factor) => dependsOn(factor, "t"));
    const partsOf = (coordinate: Coordinate): GridPart[] =>
      isMoving ? ["mesh", "steps"] : [coordinate === "t" ? "steps" : "mesh"];
    const warn = (coordinate: Coordinate, at: number, fault: string, remedy: string): number =>
      warnings.push(
        `${sampled.path} has a feature near ${coordinate} = ${brief(at)} that the ${coordinate === "t" ? "step" : "mesh"} ` +
          `${fault}, so the solution may be wrong. ${remedy.startsWith(NO_GRID) ? remedy : leaveOutOr(spec.grid, partsOf(coordinate), remedy)}.`,
      );
    const finding = yield* atMost(operations, findFault(spec, axes, sampled));
    if (finding) {
      const remedy = isScheduled(spec, finding.coordinate)
        ? SHORTER_WINDOW
        : finding.canAverage
          ? 'set grid.sampling to "average", which keeps its whole effect'
          : yield* refinement(spec, sampled, finding.coordinate, operations);
      warn(finding.coordinate, finding.at, finding.isMagnified ? "magnifies" : "misses", remedy);
    } else if (hasEqualSteps(spec)) {
      const at = yield* atMost(operations, findPulse(spec, sampled));
      if (typeof at === "number") warn("t", at, "misses in part", yield* stepsForPulse(spec, sampled));
    }
  }
  return warnings;
}

function isScheduled({ grid }: Spec, coordinate: Coordinate): boolean {
  return coordinate === "t" && grid.schedule !== undefined;
}

function looksAt(formula: Expression, share = 1): number {
  return LOOKS * Math.min(share, ORDINARY_NODES / nodeCount(formula));
}

/** Where the scheme samples that field. */
function cellsOf(spec: Spec, axes: Axis[], key: SampledFormula["key"], coordinate: Coordinate): Cells {
  if (coordinate === "t") return stepCells(spec);
  const axis = axes["xy".indexOf(coordinate)];
  if (COEFFICIENTS.includes(key)) return elementCells(axis, coordinate, [{ point: 1 / 2, weight: 1 }]);
  return key === "initial" && !axis.isLumped
    ? elementCells(axis, coordinate, GAUSS_RULE)
    : nodeCells(axis, coordinate);
}

/** Looks at a formula's factors, and at the cross-sections of what is no product. */
function* findFault(spec: Spec, axes: Axis[], { key, formula: whole }: SampledFormula): Work<Finding | null> {
  const onPlane = axes.length > 1;
  function* check(
    { coordinate, formulas }: Sections,
    canAverage: boolean,
    isResistance = false,
  ): Work<Finding | null> {
    if (canAverage && spec.grid.sampling === "average" && !isScheduled(spec, coordinate)) return null;
    if (coordinate === "t" && !hasEqualSteps(spec)) return null;
    const cells = cellsOf(spec, axes, key, coordinate);
    // A plane's mesh is coarse beside a line's, so an edge between two nodes is forgiven as one on a node is.
    const options = {
      countsLevel: COEFFICIENTS.includes(key),
      isLenient: !canAverage || (onPlane && coordinate !== "t"),
    };
    const verdicts: (SamplingFault | null)[] = [];
    for (const formula of formulas) {
      const looks = looksAt(formula, onPlane && !canAverage ? PLANE_SECTION_SHARE : 1);
      if (!isResistance && (yield* isResolvedSeries(formula, cells.span, looks))) continue;
      const search = (summed: Expression): Work<Profile> =>
        findBreaks(summed, cells.span, looks + looksForTables(formula));
      let profile = yield* search(formula);
      if (isResistance && profile.breaks.length > 0) profile = yield* search(binary("/", ONE, formula));
      if (profile.breaks.length > 0) verdicts.push(yield* findSamplingFault(profile, cells, options));
    }
    // A line may clip the corner of a wide feature, so most of those that meet it must agree.
    const faults = verdicts.filter((fault) => fault !== null);
    return 2 * faults.length > verdicts.length ? { ...faults[0], coordinate, canAverage } : null;
  }

  const layers = key === "diffusion" && resistanceOfLayers(whole);
  const terms = factorise(layers || whole);
  let finding: Finding | null = null;
  for (const { coordinate, factor } of factorsIn(terms)) {
    // Only a diffusion of one term has a harmonic mean.
    const isHarmonic = key === "diffusion" && !layers && coordinate !== "t";
    const canAverage = !isHarmonic || terms.length === 1;
    finding ??= yield* check({ coordinate, formulas: [factor] }, canAverage, isHarmonic && canAverage);
  }
  for (const mixed of finding ? [] : mixedFactorsIn(terms)) {
    for (const sections of crossSections(mixed, spec.problem, onPlane)) {
      finding = yield* check(sections, false);
      if (finding) return finding;
    }
  }
  return finding;
}

function* findPulse(spec: Spec, { key, formula: whole }: SampledFormula): Work<number | null> {
  const check = (formula: Expression, isFactor: boolean): Work<number | null> =>
    findBriefPulse(spec, formula, {
      looks: looksAt(formula, PULSE_SHARE),
      countsLevel: COEFFICIENTS.includes(key),
      isFactor,
    });
  const terms = factorise(whole);
  let at: number | null = null;
  for (const { coordinate, factor } of factorsIn(terms))
    if (coordinate === "t") at ??= yield* check(factor, true);
  for (const mixed of mixedFactorsIn(terms).filter((factor) => dependsOn(factor, "t"))) {
    // The places are summed, so that a far tail, which is steep, is lost beside the feature itself.
    const inTime = [...crossSections(mixed, spec.problem, true)].filter(
      ({ coordinate }) => coordinate === "t",
    );
    const sum = inTime.reduce((total, { formulas }) => binary("+", total, call("abs", formulas[0])), ZERO);
    at ??= yield* check(sum, false);
  }
  return at;
}

function* stepsForPulse(spec: Spec, sampled: SampledFormula): Work<string> {
  if (spec.grid.schedule) return SHORTER_WINDOW;
  for (let steps = 2 * spec.grid.steps; PULSE_MARGIN * steps <= LIMITS.steps; steps *= 2) {
    const finer = { ...spec, grid: { ...spec.grid, steps } };
    const at = yield* atMost(OPERATIONS.formula / 8, findPulse(finer, sampled));
    if (typeof at !== "number")
      return `raise grid.steps to ${PULSE_MARGIN * steps}, since it lasts too few steps`;
  }
  return "widen it, since it lasts too few of any equal steps allowed";
}

/** Found by trying: the mesh and the step are halved until nothing is left to warn of. */
function* refinement(
  spec: Spec,
  sampled: SampledFormula,
  first: Coordinate,
  operations: number,
): Work<string> {
  const onPlane = isPlane(spec.problem);
  const caveat = `Averaging does not reach it, since it is no ${onPlane ? "product of factors in x, y and t" : "factor in x alone or t alone"}`;
  const isListed = Array.isArray(spec.grid.nodes);
  if (first === "x" && isListed) return `add to grid.nodes. ${caveat}`;
  const elements = elementCounts(spec);
  let { steps } = spec.grid;
  function* refine(): Work<boolean> {
    for (let coordinate: Coordinate | undefined = first; coordinate; ) {
      if (coordinate === "t") steps *= 2;
      else elements["xy".indexOf(coordinate)] *= 2;
      const grid = { ...spec.grid, elements: onPlane ? elements : elements[0], steps, sampling: "average" };
      const finer = { ...spec, grid } as Spec;
      if (!isAllowed(finer) || (coordinate === "x" && isListed) || isScheduled(spec, coordinate))
        return false;
      coordinate = (yield* findFault(finer, axesOf(finer), sampled))?.coordinate;
    }
    return true;
  }
  const isResolved = yield* atMost(operations, refine());
  if (isResolved === false)
    return `${NO_GRID}: widen it${onPlane ? ", or write it as a small square or a Gaussian" : ""}. ${caveat}`;
  const isFiner = elements.some((count, direction) => count > elementCounts(spec)[direction]);
  const changes = [
    ...(isFiner ? [`grid.elements to ${onPlane ? `[${elements.join(", ")}]` : elements[0]}`] : []),
    ...(steps > spec.grid.steps ? [`grid.steps to ${steps}`] : []),
  ];
  return `raise ${changes.join(" and ")}${isResolved ? "" : " at least"}. ${caveat}`;
}

function isAllowed(spec: Spec): boolean {
  const { problem, grid, parareal } = spec;
  const [columns, rows = 1] = elementCounts(spec);
  const states = windowCount(grid.steps, parareal.stepsPerWindow, parareal.order) * parareal.order;
  return (
    Math.max(columns, rows) <= LIMITS.elements &&
    columns * rows <= LIMITS.planeElements &&
    grid.steps <= LIMITS.steps &&
    (!isPlane(problem) ||
      states * listedNodes(spec) * speciesNames(problem).length <= LIMITS.planeStoredValues)
  );
}
