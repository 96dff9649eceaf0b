/**
 * A grid that samples formulas at points moves each of their jumps to a node or a step, and a finer one may move it
 * to the same place. Comparing the two then shows nothing, so the estimate compares with grids that move no jump.
 */
import { InputError } from "../../errors.ts";
import { bottomUp, dependsOn, dependsOnState, type Expression } from "../../formula/tree.ts";
import { isPlane } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { countUpTo } from "../../space/features/count-up-to.ts";
import { findBreaks } from "../../space/features/profile.ts";
import { type AveragedInSpace, speciesOnGrid } from "../../space/grid/averaging.ts";
import { axesOf } from "../../space/grid/axis.ts";
import { spanOf } from "../../space/grid/cells.ts";
import { COEFFICIENTS, givenSpecies } from "../../space/grid/sampled-formulas.ts";
import type { Work } from "../../work.ts";

/** Enough to find some thousands of faces. */
const LOOKS = 2 ** 16;
/** A face within this share of an element from a node is on that node. */
const ON_NODE = 1e-6;

export interface Switches {
  /** The spec with averages in space and a node on each face, and with its own steps. Null if it is that already. */
  inSpace: Spec | null;
  /** Whether the steps sample a formula that they do not resolve. */
  inTime: boolean;
  /** How far the spec's mesh moves a face at most, as a share of an element: 1/2 at worst, and 0 without faces. */
  shift: number;
}

export function* findSwitches(spec: Spec): Work<Switches> {
  const isSampled = spec.grid.sampling !== "average";
  const rough = isSampled ? yield* unresolvedCoordinates(spec) : new Set();
  const { nodes, shift } = isPlane(spec.problem) ? { nodes: null, shift: 0 } : yield* nodesOnFaces(spec);
  const averages = rough.has("x") || rough.has("y");
  const inSpace: AveragedInSpace = {
    ...spec,
    grid: {
      ...spec.grid,
      ...(averages && { sampling: "average" }),
      ...(nodes && { nodes, elements: nodes.length - 1 }),
    },
    samplesTime: isSampled,
  };
  return { inSpace: averages || nodes ? inSpace : null, inTime: rough.has("t"), shift };
}

/** The spec with averages in time as well as in space. */
export function averaged(spec: Spec): AveragedInSpace {
  return { ...spec, grid: { ...spec.grid, sampling: "average" }, samplesTime: false };
}

/** Those in which averaging would put a table of means in the place of some factor. */
function* unresolvedCoordinates(spec: Spec): Work<Set<string>> {
  const found = new Set<string>();
  const visit = bottomUp((node) => {
    const isMeans = node.kind === "lookup" && !Object.hasOwn(spec.problem.tables ?? {}, node.table.name);
    if (isMeans && node.argument.kind === "variable") found.add(node.argument.name);
  });
  try {
    for (const { formulas } of yield* speciesOnGrid(averaged(spec)))
      for (const formula of Object.values(formulas)) if (formula) visit(formula);
  } catch (error) {
    // A formula with too many jumps to average stays sampled.
    if (!(error instanceof InputError)) throw error;
  }
  return found;
}

/** A line's nodes, with one more wherever a coefficient jumps or bends. It serves those that averaging cannot take apart. */
function* nodesOnFaces(spec: Spec): Work<{ nodes: number[] | null; shift: number }> {
  const [axis] = axesOf(spec);
  const coefficients = givenSpecies(spec.problem).flatMap(({ formulas }) =>
    COEFFICIENTS.flatMap((key) => partsInX(formulas[key])),
  );
  let breaks: number[] = [];
  for (const part of coefficients)
    breaks = breaks.concat((yield* findBreaks(part, spanOf(axis, "x"), LOOKS)).breaks);

  const faces: number[] = [];
  let shift = 0;
  for (const face of Float64Array.from(breaks).sort()) {
    const element = Math.min(countUpTo(axis.x, face), axis.elements) - 1;
    const length = axis.lengths[element];
    const distance = Math.min(face - axis.x[element], axis.x[element + 1] - face);
    if (Math.min(distance, face - (faces.at(-1) ?? Number.NEGATIVE_INFINITY)) < ON_NODE * length) continue;
    faces.push(face);
    shift = Math.max(shift, distance / length);
  }
  // More faces than elements would more than double the cost, and are left to averaging.
  const isWorthwhile = faces.length > 0 && faces.length <= axis.elements;
  return { nodes: isWorthwhile ? [...axis.x, ...faces].sort((a, b) => a - b) : null, shift };
}

/** The largest parts of a formula that depend on x alone. */
const partsInX = bottomUp<Expression[]>((node, parts) =>
  dependsOn(node, "x") && !dependsOn(node, "t") && !dependsOnState(node)
    ? [node]
    : [...new Set(parts.flat())],
);
