import type { RationalFunction } from "./stability.ts";

export type Complex = readonly [real: number, imaginary: number];

/** Whether `partialFraction` takes this function: it vanishes at infinity, and has one real pole or one clearly complex pair. */
export function isOnePole({ numerator, denominator }: RationalFunction): boolean {
  const [d0, d1, d2] = denominator;
  const isPair = denominator.length === 3 && d1 > 0 === d0 > 0 && d1 * d1 < 3.99 * d0 * d2;
  return numerator.length < denominator.length && (denominator.length === 2 || isPair);
}

/** Writes a function with one real pole, or one complex pair, as Re[weight / (s + shift)]. */
export function partialFraction({ numerator, denominator }: RationalFunction): {
  shift: Complex;
  weight: Complex;
} {
  const [constant, slope = 0] = numerator;
  const [d0, d1, d2] = denominator;
  if (denominator.length === 2) return { shift: [d0 / d1, 0], weight: [constant / d1, 0] };
  const re = d1 / (2 * d2);
  const im = Math.sqrt(d0 / d2 - re * re);
  return { shift: [re, im], weight: [slope / d2, (constant - slope * re) / (d2 * im)] };
}

/** Multiplication by a complex number, as a 2 x 2 matrix by rows that acts on real and imaginary parts. */
export function complexWeights([real, imaginary]: Complex): Float64Array {
  return Float64Array.of(real, -imaginary, imaginary, real);
}

/** One term of a rational function of an operator A, from some levels v to others: spread (shift + A)^-1 gather . v */
export interface Pole {
  shift: Complex;
  /** A factor for each level going in, and one for each coming out. */
  gather: Complex[];
  spread: Complex[];
}

export function times([a, b]: Complex, [c, d]: Complex): Complex {
  return [a * c - b * d, a * d + b * c];
}

export function over(a: Complex, [c, d]: Complex): Complex {
  return scaled(times(a, [c, -d]), 1 / (c * c + d * d));
}

export function plus([a, b]: Complex, [c, d]: Complex): Complex {
  return [a + c, b + d];
}

export function scaled([a, b]: Complex, factor: number): Complex {
  return [factor * a, factor * b];
}

/** (1 + a)^exponent, with all its digits for a small a. */
export function powerOfOnePlus([a, b]: Complex, exponent: number): Complex {
  const size = Math.exp((exponent / 2) * Math.log1p(a * (2 + a) + b * b));
  const angle = exponent * Math.atan2(b, 1 + a);
  return [size * Math.cos(angle), size * Math.sin(angle)];
}
