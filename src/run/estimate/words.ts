import { brief } from "../../problem/limits.ts";
import type { RelativeError } from "../result.ts";

/** "7.3%", or "1.2e-7%". */
export function percent(share: number): string {
  const value = Number((100 * share).toPrecision(2));
  return `${value > 0 && value < 1e-3 ? value.toExponential() : value}%`;
}

/** "x = 0.5, t = 2". */
export function describePlace({ x, y, t }: RelativeError): string {
  return `x = ${brief(x)}, ${y === undefined ? "" : `y = ${brief(y)}, `}t = ${brief(t)}`;
}
