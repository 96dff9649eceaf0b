/** A feature that is no product, as a disc or a moving spot, is looked at along lines through its centre. */
import { differentiate } from "../../formula/differentiate.ts";
import { pointEvaluator } from "../../formula/evaluate.ts";
import { simplify } from "../../formula/simplify.ts";
import { substitute } from "../../formula/substitute.ts";
import { bottomUp, dependsOn, type Expression, sharing } from "../../formula/tree.ts";
import { type Interval, intervalsOf } from "../../problem/plane.ts";
import type { Problem } from "../../problem/spec.ts";
import type { Coordinate } from "../features/profile.ts";

/** One feature, seen along some parallel lines: formulas with all coordinates but one held. */
export interface Sections {
  coordinate: Coordinate;
  formulas: Expression[];
}

/** A coordinate that shows no centre is held at these shares of its interval. */
const GLANCES = [0.118, 0.382, 0.618, 0.854];
/** Of a formula with more, the first are looked at. */
const MOST_CENTRES = 4;

/** A line is held at fixed places unless `atCentres`. */
export function* crossSections(
  formula: Expression,
  problem: Problem,
  atCentres: boolean,
): Generator<Sections> {
  const [across, up] = intervalsOf(problem);
  const moves = dependsOn(formula, "t");
  for (const [glance, time] of (moves ? glancesAt([0, problem.endTime]) : [0]).entries()) {
    const still = substitute(formula, "t", time);
    const inX = atCentres ? placesToHold(still, "x", across) : [[glancesAt(across)[glance]]];
    const inY = placesToHold(still, "y", up ?? across);
    for (const ys of inY) yield { coordinate: "x", formulas: ys.map((y) => substitute(still, "y", y)) };
    for (const xs of up ? inX : [])
      yield { coordinate: "y", formulas: xs.map((x) => substitute(still, "x", x)) };
    for (const [k, xs] of moves ? inX.entries() : []) {
      const atPlace = (x: number, y: number): Expression => substitute(substitute(formula, "x", x), "y", y);
      yield { coordinate: "t", formulas: xs.flatMap((x) => inY[k % inY.length].map((y) => atPlace(x, y))) };
    }
  }
}

function glancesAt([from, to]: Interval): number[] {
  return GLANCES.map((share) => from + share * (to - from));
}

/** For each feature, its centre: where a square or a magnitude passes zero. Failing those, some places anywhere. */
function placesToHold(formula: Expression, coordinate: "x" | "y", [from, to]: Interval): number[][] {
  if (!dependsOn(formula, coordinate)) return [[from]];
  const centres = new Set<number>();
  bottomUp((node) => {
    const folded = foldedBy(node);
    if (!folded || dependsOn(folded, coordinate === "x" ? "y" : "x")) return;
    if (dependsOn(simplify(differentiate(folded, coordinate)), coordinate)) return;
    const [first, last] = [from, to].map((end) => pointEvaluator(folded, [coordinate])(end));
    const share = Math.min(Math.max(first / (first - last), 0), 1);
    if (first !== last && !Number.isNaN(share)) centres.add(from + share * (to - from));
  })(sharing()(formula));
  return centres.size > 0 ? [...centres].slice(0, MOST_CENTRES).map((at) => [at]) : [glancesAt([from, to])];
}

function foldedBy(node: Expression): Expression | null {
  if (node.kind === "call") return node.name === "abs" ? node.operands[0] : null;
  if (node.kind !== "binary") return null;
  const isSquare = node.operator === "*" && node.left === node.right;
  return isSquare || node.operator === "^" ? node.left : null;
}
