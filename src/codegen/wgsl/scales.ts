import { constantValue, pointEvaluator } from "../../formula/evaluate.ts";
import { bottomUp, type Expression, isConstant, isUnknown, type Unknown } from "../../formula/tree.ts";

/** The powers of two by which each unknown and each column are divided before a shader sees them. */
export interface Magnitudes extends Partial<Record<Unknown, number>> {
  space: ArrayLike<number>;
  time: ArrayLike<number>;
}

export function magnitudeOf(magnitudes: Magnitudes, name: Unknown): number {
  return magnitudes[name] ?? 0;
}

/**
 * What a shader's input holds in place of an infinity or a NaN. Scaled inputs are at most 1 in size, so this
 * stands out, and it is small enough to stay finite through every product that it enters.
 */
export const UNDEFINED_INPUT = 4;
/** A scaled input above this counts as undefined. */
export const LARGEST_INPUT = 2;

/** The binary exponent of zero: below any float64's, yet safe to add and subtract. */
const NO_EXPONENT = -4000;

/** The least exponent e with |value| <= 2^e. */
export function exponentOf(value: number): number {
  return value !== 0 && Number.isFinite(value) ? Math.ceil(Math.log2(Math.abs(value))) : NO_EXPONENT;
}

/** value * 2^exponent, also where the power alone is out of range. */
export function shifted(value: number, exponent: number): number {
  if (value === 0) return 0;
  const half = Math.trunc(exponent / 2);
  return value * 2 ** half * 2 ** (exponent - half);
}

/** A rough size of an expression's value, given the sizes of its inputs. */
export type SizeEstimate = (magnitudes: Magnitudes) => number;

export function sizeEstimator(expression: Expression): SizeEstimate {
  type Estimate = (sizes: number[], magnitudes: Magnitudes) => number;
  const steps: Estimate[] = [];
  const root = bottomUp<number>((node, parts) => {
    const rule = sizeRule(node);
    const step: Estimate = (sizes, magnitudes) => rule(magnitudes, ...parts.map((part) => sizes[part]));
    return steps.push(step) - 1;
  })(expression);
  return (magnitudes) => {
    const sizes: number[] = [];
    for (const step of steps) {
      const size = step(sizes, magnitudes);
      sizes.push(Number.isFinite(size) ? size : 0);
    }
    return sizes[root];
  };
}

const hasColumn = bottomUp<boolean>((node, parts) => node.kind === "column" || parts.includes(true));

const unknownsIn = bottomUp<Unknown[]>((node, parts) =>
  node.kind === "variable" && isUnknown(node.name) ? [node.name] : [...new Set(parts.flat())],
);

function sizeRule(node: Expression): (magnitudes: Magnitudes, ...parts: number[]) => number {
  if (isConstant(node)) {
    const size = Math.abs(constantValue(node));
    return () => size;
  }
  switch (node.kind) {
    case "column":
      return (magnitudes) => magnitudes[node.table as "space" | "time"][node.index];
    case "negate":
      return (_, a) => a;
    case "lookup": {
      const largest = node.table.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const span = node.table.arguments[node.table.arguments.length - 1] - node.table.arguments[0];
      return () => (node.part === "value" ? largest : largest / span);
    }
    case "choice":
      return (_, _condition, yes, no) => Math.max(yes, no);
    case "binary": {
      if (node.operator === "+" || node.operator === "-") return (_, a, b) => Math.max(a, b);
      if (node.operator === "*") return (_, a, b) => a * b;
      if (node.operator === "/") return (_, a, b) => a / b;
      const exponent = node.operator === "^" && isConstant(node.right) ? constantValue(node.right) : 0;
      return (_, a) => a ** exponent;
    }
    case "call":
      if (["abs", "min", "max", "floor"].includes(node.name)) return (_, ...parts) => Math.max(...parts);
      if (["sin", "tan", "atan", "tanh", "erf"].includes(node.name)) return (_, a) => Math.min(a, 1);
      if (node.name === "extended") return (_, a) => a;
      if (node.name === "sqrt") return (_, a) => Math.sqrt(a);
      if (["exp", "sinh", "cosh"].includes(node.name) && !hasColumn(node)) {
        // The size of an argument says little here: exp(-5000 / u) may be anything below 1.
        const names = unknownsIn(node);
        const evaluate = pointEvaluator(node, names);
        const sizeAt = (magnitudes: Magnitudes, share: number): number =>
          Math.abs(evaluate(...names.map((name) => share * magnitudeOf(magnitudes, name))));
        return (magnitudes) => Math.max(sizeAt(magnitudes, 0) || 0, sizeAt(magnitudes, 1 / 2));
      }
      return () => 1;
    default:
      return (magnitudes) => magnitudeOf(magnitudes, unknownsIn(node)[0]);
  }
}
