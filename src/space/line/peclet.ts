import { differentiate } from "../../formula/differentiate.ts";
import { arrayEvaluator } from "../../formula/evaluate.ts";
import { simplify } from "../../formula/simplify.ts";
import { binary, dependsOn, dependsOnState, type Expression, isNumber, unknown } from "../../formula/tree.ts";
import { vectors } from "../../numerics/vectors.ts";
import { leaveOutOr } from "../../problem/leave-out.ts";
import { brief, LIMITS } from "../../problem/limits.ts";
import { meshNodes } from "../../problem/nodes.ts";
import { GEOMETRIES } from "../../problem/schema.ts";
import type { Spec } from "../../problem/spec.ts";
import { parseFormulas, speciesNames } from "../../problem/species.ts";
import { remembered, type Work } from "../../work.ts";
import { nodeCount } from "../features/profile.ts";

/** Above 1, by more than rounding, central differences may oscillate. */
const LARGEST_SAFE = 1 + 1e-9;
/** Coefficients in t are looked at so many times in a run, at instants that no round period hits. */
const INSTANTS = 16;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** Each attempt at a finer mesh adds this share at least, so that the search ends soon. */
const LEAST_REFINEMENT = 1.02;

/** The element where advection most outweighs diffusion. */
interface WorstCell {
  /** |b| h / 2a, where b includes the speed at which the flux carries the species. */
  peclet: number;
  species: number;
  x: number;
  /** b x / a, which is -1 or -2 if b stands for the radial term of a cylinder or a sphere. */
  radialPower: number;
  /** Over all elements of that species: the largest |b| h / 2, and the smallest 2a / |b|. */
  neededDiffusion: number;
  neededLength: number;
}

/** The largest cell Peclet number at the initial state. */
export function* cellPeclet(spec: Spec): Work<number> {
  return (yield* worstCell(spec))?.peclet ?? 0;
}

export function* advectionWarnings(spec: Spec): Work<string[]> {
  const worst = yield* worstCell(spec);
  if (!worst || worst.peclet <= LARGEST_SAFE) return [];
  const names = speciesNames(spec.problem);
  const whose = names.length > 1 ? ` of ${names[worst.species]}` : "";
  const size = Number.isFinite(worst.peclet) ? worst.peclet.toPrecision(3) : "infinite";
  const fault = `The cell Peclet number${whose} is ${size}, above 1, so the solution may oscillate in space.`;
  return [`${fault} ${yield* remedy(spec, worst)}.`];
}

function* remedy(spec: Spec, worst: WorstCell): Work<string> {
  const { problem, grid } = spec;
  if (Array.isArray(grid.nodes)) {
    if (worst.neededLength > 0 && !isRadial(spec, worst)) {
      const more = `add to grid.nodes, first near x = ${brief(worst.x)}, until no element is longer than ${brief(0.9 * worst.neededLength)}`;
      return leaveOutOr(grid, ["mesh"], more);
    }
  } else {
    const needed = yield* sufficientElements(spec, worst.peclet);
    if (needed) return leaveOutOr(grid, ["mesh"], `raise grid.elements to ${needed} or more`);
  }
  if (isRadial(spec, worst)) {
    const geometry = GEOMETRIES[Math.round(-worst.radialPower)];
    const ends = problem.domain[0] === 0 ? " and problem.left" : "";
    return `No finer mesh helps, since this advection is the radial term of a ${geometry}: set problem.geometry to "${geometry}", and remove the advection${ends}`;
  }
  return `No mesh allowed is fine enough near x = ${brief(worst.x)}: raise the diffusion to ${brief(1.001 * worst.neededDiffusion)} or more`;
}

function isRadial({ problem }: Spec, { radialPower }: WorstCell): boolean {
  const isSlab = (problem.geometry ?? "slab") === "slab" && problem.domain[0] >= 0;
  return isSlab && [1, 2].some((power) => Math.abs(radialPower + power) < 1e-6);
}

/** Found by trying, since the coefficients may be worse at a finer mesh's midpoints. */
function* sufficientElements(spec: Spec, peclet: number): Work<number | undefined> {
  let elements = Math.ceil((spec.grid.elements * peclet) / LARGEST_SAFE);
  while (elements <= LIMITS.elements) {
    const left = yield* cellPeclet({ ...spec, grid: { ...spec.grid, elements } });
    if (left <= LARGEST_SAFE) return elements;
    elements = Math.ceil(elements * Math.max(left, LEAST_REFINEMENT));
  }
  return undefined;
}

/** Null if nothing is advected. */
const worstCell = remembered(function* (spec: Spec): Work<WorstCell | null> {
  const { problem } = spec;
  const formulas = speciesNames(problem).map((_, index) => parseFormulas(problem, index));
  const speeds = formulas.map(({ advection, flux }, index) =>
    simplify(binary("+", advection, differentiate(flux, unknown(index)))),
  );
  if (speeds.every((speed) => isNumber(speed, 0))) return null;

  const x = meshNodes(spec);
  const lengths = x.subarray(1).map((position, e) => position - x[e]);
  const midpoints = x.subarray(1).map((position, e) => (x[e] + position) / 2);
  const inputs: Record<string, Float64Array> = { x: midpoints };
  const needsState = [...speeds, ...formulas.map(({ diffusion }) => diffusion)].some(dependsOnState);
  for (const [index, { initial }] of needsState ? formulas.entries() : []) {
    const values = new Float64Array(x.length);
    arrayEvaluator([initial])({ x }, [values]);
    inputs[unknown(index)] = lengths.map((_, e) => (values[e] + values[e + 1]) / 2);
    inputs[unknown(index, true)] = lengths.map((length, e) => (values[e + 1] - values[e]) / length);
  }

  const cells: WorstCell[] = [];
  for (const [species, speed] of speeds.entries()) {
    const trees: Expression[] = [speed, formulas[species].diffusion];
    const evaluate = arrayEvaluator(trees);
    const [b, a] = vectors(lengths.length, 2);
    const cell = { peclet: 0, species, x: 0, radialPower: 0, neededDiffusion: 0, neededLength: Infinity };
    for (let instant = 0; instant < (trees.some((tree) => dependsOn(tree, "t")) ? INSTANTS : 1); instant++) {
      evaluate({ ...inputs, t: problem.endTime * ((instant * GOLDEN_RATIO) % 1) }, [b, a]);
      yield lengths.length * (nodeCount(trees[0]) + nodeCount(trees[1]));
      for (let e = 0; e < lengths.length; e++) {
        if (!(Math.abs(b[e]) > 0 && Number.isFinite(b[e]) && a[e] >= 0)) continue;
        const needed = (Math.abs(b[e]) * lengths[e]) / 2;
        cell.neededDiffusion = Math.max(cell.neededDiffusion, needed);
        cell.neededLength = Math.min(cell.neededLength, (2 * a[e]) / Math.abs(b[e]));
        if (needed / a[e] <= cell.peclet) continue;
        cell.peclet = needed / a[e];
        cell.x = midpoints[e];
        cell.radialPower = (b[e] * midpoints[e]) / a[e];
      }
    }
    cells.push(cell);
  }
  return cells.reduce((worst, cell) => (cell.peclet > worst.peclet ? cell : worst));
});
