/**
 * The functions that generated JavaScript calls beside Math's. They are text, so that a minifier
 * leaves them alone and a worker can be built from them.
 *
 * erf is a series of positive terms (Abramowitz and Stegun 7.1.6), and erfc beyond 1.5 the even part of
 * Laplace's continued fraction (7.1.14). The square in exp(-a^2) is split so that it loses nothing.
 */
export const JS_PRELUDE = `
function erf(a) {
  if (Math.abs(a) >= 1.5) return Math.sign(a) * (1 - erfc(Math.abs(a)));
  const ratio = 2 * a * a;
  let sum = 1;
  for (let odd = 51; odd > 1; odd -= 2) sum = 1 + sum * (ratio / odd);
  return (2 / Math.sqrt(Math.PI)) * a * Math.exp(-a * a) * sum;
}
function erfc(a) {
  if (!(Math.abs(a) >= 1.5)) return 1 - erf(a);
  if (a < 0) return 2 - erfc(-a);
  if (a > 27.3) return 0;
  const square = a * a;
  let tail = 0;
  for (let n = Math.ceil(6 + 110 / square); n > 0; n--) tail = (n * (n - 0.5)) / (square + 2 * n + 0.5 - tail);
  const head = Math.fround(a);
  const gaussian = Math.exp(-head * head) * Math.exp((head - a) * (head + a));
  return (gaussian * a) / (Math.sqrt(Math.PI) * (square + 0.5 - tail));
}
function sech(a) {
  return 1 / Math.cosh(a);
}
function heaviside(a) {
  return (Math.sign(a) + 1) / 2;
}
function exponentOf(a) {
  if (a === 0 || a !== a) return 0;
  return a - a === 0 ? Math.min(Math.floor(Math.log2(Math.abs(a))), 1023) : 2048;
}
function mantissaOf(a) {
  return a - a === 0 ? a / 2 ** exponentOf(a) : Math.sign(a);
}
function finiteOrZero(a) {
  return a - a === 0 ? a : 0;
}
`;
