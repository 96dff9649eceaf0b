import { boundsOf, firstStride, type LookupPart, type Table } from "../formula/table.ts";
import type { Code } from "./code.ts";
import type { Real } from "./values.ts";

/** A table at `given`, with the bits of `lookupFunction`. Each lane bisects for itself, without a branch. */
export function lowerLookup(code: Code, table: Table, given: Real): Record<LookupPart, Real> {
  const { first, last, endSlack, tieSlack } = boundsOf(table);
  const [knots, values] = [table.arguments, table.values].map((numbers) => code.constants(numbers));
  const isStep = table.interpolation === "step";
  const period = last - first;
  const argument =
    table.outside === "repeat"
      ? given.minus(given.minus(first).plus(tieSlack).over(period).floor().times(period))
      : given;
  const isCovered = argument.is(">=", first - endSlack).and(argument.is("<=", last + endSlack));
  const isDefined = table.outside === "error" ? isCovered : argument.is("==", argument);
  const inside = argument.max(first).min(last);
  const sought = isStep ? inside.plus(tieSlack) : inside;

  const lastStart = table.arguments.length - (isStep ? 1 : 2);
  let start = code.real(0);
  for (let stride = firstStride(lastStart); stride > 0; stride >>= 1) {
    const tried = start.plus(stride).min(lastStart);
    start = knots.gather(tried).is("<=", sought).select(tried, start);
  }

  const defined = (result: Real | number): Real => isDefined.select(result, Number.NaN);
  const value = values.gather(start);
  if (isStep) return { value: defined(value), slope: defined(0) };
  const knot = knots.gather(start);
  const rise = values.gather(start.plus(1)).minus(value);
  const width = knots.gather(start.plus(1)).minus(knot);
  return {
    value: defined(value.plus(rise.times(inside.minus(knot).over(width)))),
    slope: defined(isCovered.select(rise.over(width), 0)),
  };
}
