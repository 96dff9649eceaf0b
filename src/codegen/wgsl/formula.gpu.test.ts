import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { differentiate } from "../../formula/differentiate.ts";
import { compileFormula } from "../../formula/evaluate.ts";
import { runFormula } from "../../testing/formula-shader.ts";
import { formulas, parse, scatter } from "../../testing/formulas.ts";

function largest(values) {
  return Math.max(...values.map(Math.abs));
}

/** The shader is within 1e-12 of the largest value, and 1e-5 of the steepest slope. */
async function expectAgreement(text, points, options = {}) {
  const tree = parse(text, options.parameters);
  const [values, slopes] = [tree, differentiate(tree)]
    .map(compileFormula)
    .map((f) => points.map((at) => f(...at)));
  const factors = { valueFactor: -0.3 / largest(values), slopeFactor: 7 / (largest(slopes) || 1) };
  const samples = await runFormula(text, points, { ...options, ...factors });
  expect(samples.filter(({ invalid }) => invalid)).toEqual([]);
  expect(largest(samples.map(({ value }, at) => value - values[at])) / largest(values)).toBeLessThan(1e-12);
  expect(largest(samples.map(({ slope }, at) => slope - slopes[at])), text).toBeLessThanOrEqual(
    1e-5 * largest(slopes),
  );
}

describe("units do not matter", () => {
  test.each([1e-100, 1e-30, 1, 1e30, 1e100])("u of size %d", async (k) => {
    const points = scatter(200, [0, 2 * k], [0, 3e-9], [0, 1e7]);
    const reactions = ["u*(1 - u/k)", "k*exp(u/k)*sin(1e9*x + t/1e7)", "k*u^2/(k^2 + u^2) - sqrt(k*u)"];
    for (const text of reactions) await expectAgreement(text, points, { parameters: { k } });
  });

  test.each([
    ["1e-30*u^2", [0, 1e30]],
    ["tanh(u) + sin(u) + erf(u) + atan(u) + sinh(u) + tan(u)", [-1e-60, 1e-60]],
    ["1e30*exp(-20000/u)", [250, 300]],
    ["1e-60*exp(u)", [100, 150]],
    ["1/(1 + exp(1000*u))", [-2, 2]],
    ["exp(-((x - t)/0.001)^2) + 1/cosh(300*(u - t))^2", [0, 1]],
    ["u/(1 + exp(1000*x) + u)", [0, 1]],
    ["1/(1 + exp(300*x)*exp(-300*t))", [0, 1]],
    ["exp(-300*x)*exp(300*x*u)", [0.9, 1]],
    ["u^20/(1 + u^20)", [0, 100]],
    ["u/sqrt(u^2 + 1e-80) + u", [-1, 1]],
    ["(1 + u)^32 - u^9", [-1, 1]],
  ])("%s", async (text, range) => {
    await expectAgreement(text, [...scatter(400, range, [0, 1], [0, 1]), [range[0], 0.5, 0.5]]);
  });
});

describe.each(["double", "single"])("at the edge of a domain, in %s", (precision) => {
  const run = (text, us, parameters) =>
    runFormula(
      text,
      us.map((u) => [u, u, 1]),
      { precision, parameters },
    );

  test.each([
    ["sqrt(u)", [-1, 0, 4], [null, 0, 2]],
    ["u*log(u)", [-1, 0, 1], [null, null, 0]],
    ["1/u + u/u", [0, 1], [null, 2]],
    ["exp(-1/u)", [0, -0.001], [0, null]],
    ["exp(u)", [-1e9, 80, 1e9], [0, null, null]],
    ["u^t", [-2, 0], [-2, 0]],
    ["u^(t/2)", [-4, 0, 4], [null, 0, 2]],
    ["u^(t - 1) + u^-t", [0, -2], [null, 0.5]],
    ["2^u", [-1e15, 0, 1e15], [0, 1, null]],
    ["u > 0 ? log(u) + log(x) : 7", [-1, 0, 1], [7, 7, 0]],
    ["min(u + 3, 1/x) + exp(t*log(x))", [0, 1], [3, 2]],
    ["u + log(x)", [-1, 0, 1], [null, null, 1]],
    ["(u > 0 and log(u) < 1) + (u <= 0 or sqrt(u) > 1)", [-1, 1, 4], [1, 1, 1]],
    ["max(sqrt(u), 1) + (log(u) < 0)", [-1, 4], [null, 2]],
    ["floor(u) + heaviside(u)", [-1e-20, 0, 2, -2], [-1, 0.5, 3, -2]],
    ["sin(u)", [0, 1e9], [0, null]],
    ["u + 1/zero", [1], [null]],
    ["u + sqrt(zero - 1)", [1], [null]],
    ["zero*u^2 + exp(-u/zero)", [1], [0]],
  ])("%s at %j", async (text, us, expected) => {
    const samples = await run(text, us, { zero: 0 });
    const wanted = expected.map((value) => (value === null ? null : expect.closeTo(value, 5)));
    expect(samples.map(({ value, invalid }) => (invalid ? null : value))).toEqual(wanted);
    expect(samples.every(({ value, slope }) => Number.isFinite(value + slope))).toBe(true);
  });

  test("a slope that does not exist is 0, and spares the other terms", async () => {
    const samples = await run("sqrt(max(u, 0)) - 8*u", [-1, 0, 4]);
    expect(samples.map(({ slope }) => slope)).toEqual(
      [-8, -8, -7.75].map((slope) => expect.closeTo(slope, 5)),
    );
  });
});

test("a polynomial beyond the range of f32 is invalid", async () => {
  const samples = await runFormula(
    "u^2",
    [
      [1e-5, 0, 0],
      [1, 0, 0],
    ],
    { valueFactor: 1e33, slopeFactor: 1e300 },
  );
  expect(samples.map(({ invalid }) => invalid)).toEqual([false, true]);
  expect(samples[0].value).toBeCloseTo(1e-10, 22);
});

test("a moving edge that meets the nodes falls as in exact arithmetic", async () => {
  const pairs = Array.from({ length: 101 * 101 }, (_, index) => [index % 101, Math.floor(index / 101)]);
  const points = pairs.map(([i, j]) => [0, i * 0.01, j * (1 / 30)]);
  const text =
    "(x < 0.3*t) + 2*(abs(x - 0.3*t) <= 0.1) + 8*heaviside(x + 0.3*t - 1) + 16*floor(10*(x - 0.3*t))";
  const expected = pairs.map(
    ([i, j]) =>
      (i < j) +
      2 * (Math.abs(i - j) <= 10) +
      4 * (Math.sign(i + j - 100) + 1) +
      16 * Math.floor((i - j) / 10),
  );
  expect((await runFormula(text, points)).map(({ value }) => value)).toEqual(expected);
});

test("the WGSL and JavaScript emitters agree on random formulas", async () => {
  const points = scatter(64, [-2, 2], [-1, 2], [0, 2]);
  let compared = 0;
  const agree = async (text, lanes) => {
    const value = compileFormula(parse(text));
    const slope = compileFormula(differentiate(parse(text)));
    const samples = await runFormula(text, points, { lanes });
    for (const [index, at] of points.entries()) {
      const expected = value(...at);
      const where = `${text} at ${at}`;
      if (Math.abs(expected) < 1e6) {
        // Near a pole, the rounding of the arguments is magnified.
        const allowance = (f, nudge) =>
          [0, 1, 2].reduce(
            (sum, axis) => sum + Math.abs(f(...at.with(axis, at[axis] * (1 + nudge))) - f(...at)),
            0,
          ) +
          nudge * (1 + Math.abs(f(...at)));
        if (!(allowance(value, 1e-12) < 1e-7)) continue;
        expect(samples[index].invalid, where).toBe(false);
        expect(Math.abs(samples[index].value - expected), where).toBeLessThanOrEqual(allowance(value, 1e-12));
        expect(Math.abs(samples[index].slope - slope(...at)), where).not.toBeGreaterThan(
          allowance(slope, 1e-4),
        );
        compared++;
      } else if (!Number.isFinite(expected)) {
        expect(samples[index].invalid, where).toBe(true);
      }
    }
  };
  const mixed = formulas(3).filter((text) => text.includes("u") && text.length > 12);
  await fc.assert(fc.asyncProperty(mixed, fc.constantFrom(1, 1, 4), agree), {
    seed: 2,
    numRuns: 24,
    endOnFailure: true,
  });
  expect(compared).toBeGreaterThan(1000);
});
