import { substitute } from "../../formula/substitute.ts";
import { binary, type Expression, isConstant, ONE } from "../../formula/tree.ts";
import { brief, LIMITS } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { type Formulas, parseFormulas, speciesOf } from "../../problem/species.ts";
import { countUpTo } from "../features/count-up-to.ts";
import { factorise } from "../features/factors.ts";
import { Profile, type Span } from "../features/profile.ts";
import { isResolvedSeries } from "../features/resolved-series.ts";
import { type Cells, findSamplingFault, type SamplingFault } from "../features/sampling-fault.ts";
import { timeSpan } from "../features/step-means.ts";
import { GAUSS_RULE } from "../gauss-rule.ts";
import { axesOf } from "../grid/axis.ts";
import { resistanceOfLayers, spanOf } from "./averaging.ts";
import type { LineMesh } from "./mesh.ts";

type Key = Exclude<keyof Formulas, "exact">;
type Coordinate = "x" | "t";

const COEFFICIENTS: Key[] = ["capacity", "diffusion", "advection", "flux"];
const KEYS: Key[] = ["initial", ...COEFFICIENTS, "reaction", "source", "left", "right"];

/** Some milliseconds' worth, for each factor. Of a formula that takes more, the first part is judged. */
export const LOOKS = 2 ** 14;
/** A feature that moves is looked at in x at these shares of the run, and in t at these shares of the domain. */
export const GLANCES: number[] = [0.118, 0.382, 0.618, 0.854];

/** What is wrong, in which coordinate, and whether averaging would mend it. */
interface Finding extends SamplingFault {
  coordinate: Coordinate;
  canAverage: boolean;
}

/** A warning for each formula with a feature that the mesh or the step misses or magnifies. */
export function resolutionWarnings(spec: Spec, mesh: LineMesh): string[] {
  const warnings = new Map<string, string>();
  for (const [index, species] of speciesOf(spec.problem).entries()) {
    const formulas = parseFormulas(spec.problem, index);
    for (const key of KEYS) {
      const path = species.pathOf(key) + (key === "left" || key === "right" ? ".value" : "");
      const finding = warnings.has(path) ? null : inspect(spec, mesh, key, formulas[key]);
      if (!finding) continue;
      const { coordinate, at, isMagnified, canAverage } = finding;
      const remedy = canAverage
        ? 'Set grid.sampling to "average", which keeps its whole effect'
        : refinement(spec, key, formulas[key], coordinate);
      warnings.set(
        path,
        `${path} has a feature near ${coordinate} = ${brief(at)} that the ${coordinate === "x" ? "mesh" : "step"} ` +
          `${isMagnified ? "magnifies" : "misses"}, so the solution may be wrong. ${remedy}.`,
      );
    }
  }
  return [...warnings.values()];
}

function inspect(spec: Spec, mesh: LineMesh, key: Key, formula: Expression): Finding | null {
  if (isConstant(formula)) return null;
  const spans: Record<Coordinate, Span> = { x: spanOf(mesh), t: timeSpan(spec) };
  const check = (
    factor: Expression,
    coordinate: Coordinate,
    canAverage: boolean,
    isResistance = false,
  ): Finding | null => {
    if (isConstant(factor) || (canAverage && spec.grid.sampling === "average")) return null;
    if (!isResistance && isResolvedSeries(factor, spans[coordinate], coordinate === "t", LOOKS)) return null;
    let profile = new Profile(factor, spans[coordinate], LOOKS);
    if (profile.breaks.length === 0) return null;
    if (isResistance) profile = new Profile(binary("/", ONE, factor), spans.x, LOOKS);
    const cells = coordinate === "x" ? meshCells(mesh, key) : stepCells(spans.t, spec.grid.steps);
    const fault = findSamplingFault(profile, cells, {
      countsLevel: COEFFICIENTS.includes(key),
      isLenient: !canAverage,
    });
    return fault && { ...fault, coordinate, canAverage };
  };

  const layers = key === "diffusion" && resistanceOfLayers(formula);
  const terms = factorise(layers || formula);
  const isHarmonic = key === "diffusion" && !layers;
  for (const { space, time, moving } of terms) {
    const finding =
      check(space, "x", !isHarmonic || terms.length === 1, isHarmonic && terms.length === 1) ??
      check(time, "t", true);
    if (finding) return finding;
    for (const share of isConstant(moving) ? [] : GLANCES) {
      const held = (coordinate: Coordinate): Expression => {
        const { from, to } = spans[coordinate];
        return substitute(moving, coordinate, from + share * (to - from));
      };
      const glimpse = check(held("t"), "x", false) ?? check(held("x"), "t", false);
      if (glimpse) return glimpse;
    }
  }
  return null;
}

/** Found by trying: the mesh and the step are halved until nothing is left to warn of. */
function refinement(spec: Spec, key: Key, formula: Expression, first: Coordinate): string {
  const preamble = "Averaging does not reach it, since it is no factor in x alone or t alone";
  if (first === "x" && Array.isArray(spec.grid.nodes)) return `${preamble}: add to grid.nodes`;
  let { elements, steps } = spec.grid;
  for (let coordinate: Coordinate | undefined = first; coordinate; ) {
    if (coordinate === "x") elements *= 2;
    else steps *= 2;
    if (
      elements > LIMITS.elements ||
      steps > LIMITS.steps ||
      (coordinate === "x" && Array.isArray(spec.grid.nodes))
    ) {
      return `${preamble}, and no grid allowed resolves it: widen it`;
    }
    const finer: Spec = { ...spec, grid: { ...spec.grid, elements, steps, sampling: "average" } };
    coordinate = inspect(finer, axesOf(finer)[0], key, formula)?.coordinate;
  }
  const changes = [
    ...(elements > spec.grid.elements ? [`grid.elements to ${elements}`] : []),
    ...(steps > spec.grid.steps ? [`grid.steps to ${steps}`] : []),
  ];
  return `${preamble}: raise ${changes.join(" and ")}`;
}

/** Where the scheme samples that field. */
export function meshCells({ x, midpoints, lengths, elements, isLumped, power }: LineMesh, key: Key): Cells {
  const weight = (position: number): number => position ** power;
  if (COEFFICIENTS.includes(key) || (key === "initial" && !isLumped)) {
    const rule = key === "initial" ? GAUSS_RULE : [{ point: 1 / 2, weight: 1 }];
    return {
      count: elements,
      weight,
      holding: (position) => countUpTo(x, position) - 1,
      edge: (e) => x[e],
      samples: (e) =>
        rule.map(({ point, weight: share }) => {
          const half = (share * lengths[e]) / 2;
          return { at: x[e] + point * lengths[e], before: half, after: half };
        }),
    };
  }
  const edge = (i: number): number => midpoints[i - 1] ?? x[Math.min(i, elements)];
  return nodeCells(
    elements,
    (i) => x[i],
    edge,
    (position) => countUpTo(midpoints, position),
    weight,
  );
}

export function stepCells({ to, spacing }: Span, steps: number): Cells {
  const edge = (n: number): number => Math.min(Math.max(n - 1 / 2, 0) * spacing, to);
  return nodeCells(
    steps,
    (n) => n * spacing,
    edge,
    (time) => Math.round(time / spacing),
    () => 1,
  );
}

/** Cells that reach halfway to each neighbour of their one sample. */
function nodeCells(
  intervals: number,
  node: (index: number) => number,
  edge: Cells["edge"],
  holding: Cells["holding"],
  weight: Cells["weight"],
): Cells {
  const samples: Cells["samples"] = (i) => [
    { at: node(i), before: node(i) - edge(i), after: edge(i + 1) - node(i) },
  ];
  return { count: intervals + 1, edge, holding, weight, samples };
}
