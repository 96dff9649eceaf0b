import { FUNCTIONS } from "../../formula/runtime.ts";

/** What is known of a function of one variable on an interval. */
export interface Enclosure {
  low: number;
  high: number;
  /** A bound on the size of its derivative. */
  slope: number;
  /** Its derivative if it is affine; otherwise NaN. */
  gradient: number;
  /** The reciprocal of the shortest length on which it can change shape. Infinite if it may not be smooth. */
  sharpness: number;
  /** Where it is not smooth, measured from the interval's middle; NaN if that is not known. */
  breakAt: number;
}

/** Below this argument, exp adds nothing to a value of ordinary size. */
const NEGLIGIBLE_EXPONENT = -60;
/** Beyond these arguments the functions are constant to rounding. */
const SATURATION: Record<string, number> = { tanh: 20, erf: 6, erfc: 6, sech: 60 };
/** Up to this power, Gauss's rule integrates a power of a smooth function as well as the function. */
const MILD_POWER = 4;

export function constant(value: number): Enclosure {
  return { low: value, high: value, slope: 0, gradient: 0, sharpness: 0, breakAt: Number.NaN };
}

export function affine(middle: number, gradient: number, radius: number): Enclosure {
  const slope = Math.abs(gradient);
  return {
    low: middle - slope * radius,
    high: middle + slope * radius,
    slope,
    gradient,
    sharpness: 0,
    breakAt: Number.NaN,
  };
}

/** For a function that may jump or bend where `argument` passes `level`. */
export function broken(argument: Enclosure, level: number): Enclosure {
  const breakAt = (level - middleOf(argument)) / argument.gradient;
  return {
    low: -Infinity,
    high: Infinity,
    slope: Infinity,
    gradient: Number.NaN,
    sharpness: Infinity,
    breakAt,
  };
}

export function middleOf({ low, high }: Enclosure): number {
  return low === high ? low : (low + high) / 2;
}

/** An undefined value counts as a constant. */
export function isFixed({ low, high }: Enclosure): boolean {
  return !(low < high);
}

export function straddles({ low, high }: Enclosure, level: number): boolean {
  return low < level && level < high;
}

export function sum(a: Enclosure, b: Enclosure, radius: number): Enclosure {
  const gradient = a.gradient + b.gradient;
  if (Number.isFinite(gradient)) return affine(middleOf(a) + middleOf(b), gradient, radius);
  return curved(a.low + b.low, a.high + b.high, a.slope + b.slope, Math.max(a.sharpness, b.sharpness));
}

export function negative(a: Enclosure): Enclosure {
  return {
    low: -a.high,
    high: -a.low,
    slope: a.slope,
    gradient: -a.gradient,
    sharpness: a.sharpness,
    breakAt: a.breakAt,
  };
}

export function product(a: Enclosure, b: Enclosure): Enclosure {
  const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
  const slope = a.slope * largest(b) + largest(a) * b.slope;
  const result = curved(Math.min(...corners), Math.max(...corners), slope, a.sharpness + b.sharpness);
  if (isFixed(a) || isFixed(b)) result.gradient = isFixed(a) ? a.low * b.gradient : b.low * a.gradient;
  return result;
}

export function power(base: Enclosure, exponent: Enclosure): Enclosure {
  if (!isFixed(exponent)) {
    const logarithm = isFixed(base) ? constant(Math.log(base.low)) : applied("log", base);
    return logarithm.sharpness === Infinity ? logarithm : applied("exp", product(exponent, logarithm));
  }
  const p = exponent.low;
  const isPolynomial = Number.isInteger(p) && p >= 0;
  if (!isPolynomial && base.low <= 0 && base.high >= 0) return broken(base, 0);
  const ends = [base.low ** p, base.high ** p];
  const scale = isPolynomial ? largest(base) : smallest(base);
  const derivative = Math.abs(p) * (p >= 1 ? largest(base) : smallest(base)) ** (p - 1);
  const sensitivity = isPolynomial && p <= MILD_POWER ? 0 : Math.max(Math.abs(p), 1) / scale;
  return composed(base, straddles(base, 0) ? [...ends, 0] : ends, derivative, sensitivity);
}

/** A smooth function of the formula language. */
export function applied(name: string, a: Enclosure): Enclosure {
  const evaluate = FUNCTIONS[name as "exp"];
  const ends = [evaluate(a.low), evaluate(a.high)];
  const size = Math.max(Math.abs(ends[0]), Math.abs(ends[1]));
  /** Whether `a` holds first + k period for some whole k. */
  const holds = (first: number, period: number): boolean =>
    Math.floor((a.high - first) / period) >= Math.ceil((a.low - first) / period);
  switch (name) {
    case "sin":
    case "cos": {
      const peak = name === "sin" ? Math.PI / 2 : 0;
      if (holds(peak, 2 * Math.PI)) ends.push(1);
      if (holds(peak + Math.PI, 2 * Math.PI)) ends.push(-1);
      return composed(a, ends, 1, 1);
    }
    case "tan":
      return holds(Math.PI / 2, Math.PI) ? broken(a, Number.NaN) : composed(a, ends, 1 + size ** 2, 1 + size);
    case "sqrt":
      return power(a, constant(1 / 2));
    case "log":
    case "log10":
      return a.low <= 0 && a.high >= 0 ? broken(a, 0) : composed(a, ends, 1 / smallest(a), 1 / smallest(a));
    case "atan":
      return composed(a, ends, 1 / (1 + smallest(a) ** 2), 1 / Math.max(1, smallest(a)));
    case "exp":
    case "expm1":
      return composed(a, ends, Math.exp(a.high), a.high < NEGLIGIBLE_EXPONENT ? 0 : 1);
    case "sinh":
    case "cosh":
      return composed(a, straddles(a, 0) ? [...ends, evaluate(0)] : ends, 1 + size, 1);
    default: {
      const isSaturated = smallest(a) > SATURATION[name];
      const values = straddles(a, 0) ? [...ends, evaluate(0)] : ends;
      return composed(a, values, isSaturated ? 0 : 2 / Math.sqrt(Math.PI), isSaturated ? 0 : 1);
    }
  }
}

/** `values` hold the function's extremes, and `sensitivity` is its sharpness in its own argument. */
function composed(argument: Enclosure, values: number[], derivative: number, sensitivity: number): Enclosure {
  const sharpness = Math.max(argument.sharpness, sensitivity && sensitivity * argument.slope);
  return curved(Math.min(...values), Math.max(...values), derivative * argument.slope, sharpness);
}

function curved(low: number, high: number, slope: number, sharpness: number): Enclosure {
  if (!(low < high)) return constant(low);
  return {
    low,
    high,
    slope,
    gradient: Number.NaN,
    sharpness: Number.isNaN(sharpness) ? Infinity : sharpness,
    breakAt: Number.NaN,
  };
}

function largest({ low, high }: Enclosure): number {
  return Math.max(-low, high);
}

function smallest({ low, high }: Enclosure): number {
  return Math.max(low, -high, 0);
}
