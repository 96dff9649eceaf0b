/** Turns the errors that the runs showed into the result's `estimate`, and into warnings. */
import { leaveOutOr } from "../../problem/leave-out.ts";
import { brief } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";
import type { Estimate, GridNeed, RelativeError } from "../result.ts";
import type { Difference } from "./compare.ts";
import { countsOf, type Spacing } from "./grids.ts";
import { describeNeed, gridNeeds, isMisleading, type Trend } from "./needs.ts";
import { describePlace, percent } from "./words.ts";

export const FIELDS: Record<Spacing, string> = { mesh: "grid.elements", step: "grid.steps" };
/** An error above this share of a species' size or range gets a warning. */
const LARGE_ERROR = 0.05;
/** Likewise one that comes of moving a jump, since averaging removes it at no cost. */
const NEEDLESS_ERROR = 0.001;

/** One spacing's errors. */
export interface Finding {
  /** As `compareRuns` lists them. */
  errors: Difference[];
  /** Of the L2 norm at the end time, and of the largest error. */
  orders: { norm: number; largest: number };
  /** Whether most of it comes of sampling a jump or a thin feature at points. */
  isSampling: boolean;
}

/** A finding is null if its second run failed. */
export interface Findings extends Record<Spacing, Finding | null> {
  spec: Spec;
  /** For each species. */
  sizes: number[];
  ranges: number[];
  /** As `Switches` has it. */
  shift: number;
}

/** For each species, of its last profile. */
export function endNorms(differences: Difference[]): number[] {
  const norms: number[] = [];
  for (const { species, norm } of differences) if (norm !== null) norms[species] = norm;
  return norms;
}

/** The largest of the differences, each as a share of its species' range. */
export function largestShare(differences: Difference[], ranges: number[]): number {
  return differences.reduce(
    (most, { species, largest }) => Math.max(most, largest && largest / ranges[species]),
    0,
  );
}

export function summarise(findings: Findings, accuracy?: number): { estimate: Estimate; warnings: string[] } {
  const { spec, sizes, ranges } = findings;
  const [mesh, step] = (["mesh", "step"] as const).map((spacing) => measure(findings, spacing));
  const named = <T>(entryOf: (species: number) => T): Record<string, T> =>
    Object.fromEntries(speciesNames(spec.problem).map((name, species) => [name, entryOf(species)]));
  const warnings = [mesh?.warning ?? [], step?.warning ?? []].flat();
  let [needs, relativeNeeds]: GridNeed[][] = [[], []];
  if (mesh && step) {
    const withShare = (need: GridNeed): GridNeed => {
      const left = ({ error, order }: Trend, parts: number): number => error / parts ** order;
      const meshParts = [need.elements].flat()[0] / countsOf(spec, "mesh")[0];
      return {
        ...need,
        shareOfRange: left(mesh.ofShare, meshParts) + left(step.ofShare, need.steps / spec.grid.steps),
      };
    };
    needs = gridNeeds(spec, mesh.ofNorm, step.ofNorm, Math.hypot(...sizes), accuracy).map(withShare);
    relativeNeeds = gridNeeds(spec, mesh.ofShare, step.ofShare, 1, accuracy).map(withShare);
    if (accuracy !== undefined) warnings.push(...accuracyWarnings(accuracy, needs[0], relativeNeeds[0]));
  }
  const estimate: Estimate = {
    mesh: mesh?.ofNorm.error ?? null,
    step: step?.ofNorm.error ?? null,
    orders: { mesh: mesh?.ofNorm.order ?? null, step: step?.ofNorm.order ?? null },
    species: named((k) => ({ mesh: mesh?.norms[k] ?? null, step: step?.norms[k] ?? null, size: sizes[k] })),
    needs,
    relative: {
      mesh: mesh?.ofShare.error ?? null,
      step: step?.ofShare.error ?? null,
      species: named((k) => ({
        mesh: mesh?.largest[k] ?? null,
        step: step?.largest[k] ?? null,
        range: ranges[k],
      })),
      needs: relativeNeeds,
    },
  };
  return { estimate, warnings };
}

/** One spacing's error in both measures: for each species, and over all as a trend to plan with. */
interface Measures {
  norms: number[];
  ofNorm: Trend;
  largest: RelativeError[];
  ofShare: Trend;
  warning: string | null;
}

function measure(findings: Findings, spacing: Spacing): Measures | null {
  const finding = findings[spacing];
  if (!finding) return null;
  const { errors, orders, isSampling } = finding;
  const norms = endNorms(errors);
  const largest = findings.ranges.map((range, index): RelativeError => {
    const { largest, place, t } = errors
      .filter(({ species }) => species === index)
      .reduce((worst, error) => (error.largest > worst.largest ? error : worst));
    const [x, y] = [place].flat();
    return { share: largest && largest / range, x, ...(y !== undefined && { y }), t };
  });
  // A moved jump errs in first order, and a finer mesh may move a face by half of its element.
  const worstCase = isSampling && spacing === "mesh" && findings.shift > 0 ? 1 / (2 * findings.shift) : 1;
  const trend = (error: number, order: number): Trend => ({
    error,
    order: isSampling ? Math.min(order, 1) : order,
    worstCase,
  });
  return {
    norms,
    ofNorm: trend(Math.hypot(...norms), orders.norm),
    largest,
    ofShare: trend(largestShare(errors, findings.ranges), orders.largest),
    warning: largeErrorWarning(findings, spacing, norms, largest),
  };
}

function largeErrorWarning(
  findings: Findings,
  spacing: Spacing,
  norms: number[],
  largest: RelativeError[],
): string | null {
  const names = speciesNames(findings.spec.problem);
  const isSampling = findings[spacing]?.isSampling;
  const offer = (change: string): string =>
    leaveOutOr(findings.spec.grid, [spacing === "mesh" ? "mesh" : "steps"], change);
  const remedy = isSampling
    ? `Most of it comes of sampling a jump or a thin feature. ${offer('set grid.sampling to "average"')}.`
    : `${offer(`raise ${FIELDS[spacing]}`)}.`;
  const worstOf = (shares: number[]): { share: number; species: number; whose: string } => {
    const share = Math.max(...shares);
    const species = shares.indexOf(share);
    return { share, species, whose: names.length > 1 ? names[species] : "the solution" };
  };
  const amount = (share: number): string => (share < 1 ? `about ${percent(share)} of` : "larger than");

  const inNorm = worstOf(norms.map((norm, species) => norm && norm / findings.sizes[species]));
  if (inNorm.share > LARGE_ERROR)
    return `The ${spacing}'s error is ${amount(inNorm.share)} the size of ${inNorm.whose}. ${remedy}`;
  const { share, species, whose } = worstOf(largest.map((error) => error.share));
  if (!(share > (isSampling ? NEEDLESS_ERROR : LARGE_ERROR))) return null;
  return `At ${describePlace(largest[species])} the ${spacing}'s error is ${amount(share)} the range of ${whose}. ${remedy}`;
}

function accuracyWarnings(accuracy: number, need?: GridNeed, relativeNeed?: GridNeed): string[] {
  if (!need) return [`No grid reaches an error of ${accuracy}: rounding in float64 leaves more.`];
  if (!isMisleading(need)) return [];
  const remedy = relativeNeed
    ? ` For ${brief(accuracy)} of the range, take ${describeNeed(relativeNeed)}.`
    : "";
  return [
    `The accuracy ${brief(accuracy)} is an L2 norm at the end time, in the problem's own units. A grid that just meets it ` +
      `leaves errors of ${percent(need.shareOfRange ?? 0)} of the solution's range.${remedy}`,
  ];
}
