/** The functions that formulas call. Interpreted and generated code share them, and so agree to the bit. */
export const FUNCTIONS = {
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log10: Math.log10,
  pow: Math.pow,
  sqrt: Math.sqrt,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  min: Math.min,
  max: Math.max,
  erf,
  erfc,
  sech: (a: number): number => 1 / Math.cosh(a),
  heaviside: (a: number): number => (Math.sign(a) + 1) / 2,
  exponentOf,
  mantissaOf: (a: number): number => (Number.isFinite(a) ? a / 2 ** exponentOf(a) : Math.sign(a)),
  finiteOrZero: (a: number): number => (Number.isFinite(a) ? a : 0),
};

export type FunctionName = keyof typeof FUNCTIONS;

export function arityOf(name: FunctionName): number {
  return FUNCTIONS[name].length;
}

/** Below this the series converges fast, and above it the continued fraction. */
const SERIES_LIMIT = 1.5;
/** Beyond this erfc is below the least float64. */
const ERFC_UNDERFLOW = 27.3;

/** A series of positive terms (Abramowitz and Stegun 7.1.6). */
function erf(a: number): number {
  if (Math.abs(a) >= SERIES_LIMIT) return Math.sign(a) * (1 - erfc(Math.abs(a)));
  const ratio = 2 * a * a;
  let sum = 1;
  for (let odd = 51; odd > 1; odd -= 2) sum = 1 + sum * (ratio / odd);
  return (2 / Math.sqrt(Math.PI)) * a * Math.exp(-a * a) * sum;
}

/** The even part of Laplace's continued fraction (7.1.14). The square in exp(-a^2) is split, so it loses nothing. */
function erfc(a: number): number {
  if (!(Math.abs(a) >= SERIES_LIMIT)) return 1 - erf(a);
  if (a < 0) return 2 - erfc(-a);
  if (a > ERFC_UNDERFLOW) return 0;
  const square = a * a;
  let tail = 0;
  for (let n = Math.ceil(6 + 110 / square); n > 0; n--)
    tail = (n * (n - 0.5)) / (square + 2 * n + 0.5 - tail);
  const head = Math.fround(a);
  const gaussian = Math.exp(-head * head) * Math.exp((head - a) * (head + a));
  return (gaussian * a) / (Math.sqrt(Math.PI) * (square + 0.5 - tail));
}

/** The binary exponent; for an infinity, one that no float64 reaches. */
function exponentOf(a: number): number {
  if (a === 0 || Number.isNaN(a)) return 0;
  return Number.isFinite(a) ? Math.min(Math.floor(Math.log2(Math.abs(a))), 1023) : 2048;
}
