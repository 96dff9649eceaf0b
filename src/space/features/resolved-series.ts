import { bottomUp, type Expression, isConstant, ONE, tablesIn, withChildren } from "../../formula/tree.ts";
import type { Work } from "../../work.ts";
import { encloser } from "./bounds.ts";
import { findBreaks, type Span } from "./profile.ts";

/** Samples this much closer than a table's points get even a lone peak's area right to 1.5%. */
const SAMPLES_A_POINT = 5.99;
/** The share of the spacing by which a point may miss a sample. */
const ON_SAMPLE = 1e-6;

/**
 * Whether a formula is smooth but for the bends of tables that its samples follow. Such a formula, as a
 * year of hourly weather is, needs no search from point to point.
 */
export function* isResolvedSeries(formula: Expression, span: Span, looks: number): Work<boolean> {
  if (tablesIn([formula]).length === 0) return false;
  const rest = bottomUp<Expression>((node, parts) => {
    if (node.kind === "lookup" && isFollowed(node, span)) return ONE;
    return isLinearIn(node) ? withChildren(node, parts) : node;
  })(formula);
  return tablesIn([rest]).length === 0 && (yield* findBreaks(rest, span, looks)).breaks.length === 0;
}

/** Anything else could sharpen a table, as a comparison or a high power does. */
function isLinearIn(node: Expression): boolean {
  if (node.kind !== "binary") return node.kind === "negate";
  const { operator, left, right } = node;
  if (operator === "*") return isConstant(left) || isConstant(right);
  return operator === "+" || operator === "-" || (operator === "/" && isConstant(right));
}

function isFollowed(
  { table, argument }: Extract<Expression, { kind: "lookup" }>,
  { coordinate, from, to, spacing }: Span,
): boolean {
  const { arguments: knots, values } = table;
  const jumpsBack = table.outside === "repeat" && values[0] !== values[values.length - 1];
  const { gradient, low, high } = encloser(argument)((from + to) / 2, (to - from) / 2);
  if (table.interpolation === "step" || jumpsBack || !(Math.abs(gradient) > 0)) return false;
  const inSamples = knots.map((knot) => (knot - (gradient > 0 ? low : high)) / Math.abs(gradient * spacing));
  return (
    inSamples.every((place, k) => k === 0 || place - inSamples[k - 1] >= SAMPLES_A_POINT) ||
    (coordinate === "t" && inSamples.every((place) => Math.abs(place - Math.round(place)) < ON_SAMPLE))
  );
}
