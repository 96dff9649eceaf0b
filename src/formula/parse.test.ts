import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../errors.ts";
import { evaluate, formulas, parse } from "../testing/formulas.ts";
import { compileFormula } from "./evaluate.ts";
import { parseFormula } from "./parse.ts";

const [u, x, t] = [-0.7, 0.3, 1.9];
const { PI, E, sin, cos, exp, abs, sqrt, log } = Math;

function refusal(text, variables = ["u", "x", "t"]) {
  try {
    parseFormula(text, { field: "problem.source", variables, parameters: { alpha: 1 } });
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error;
  }
  throw new Error(`${text} was accepted`);
}

describe("spellings", () => {
  test.each([
    [-(x ** 2), ["-x^2", "-x**2", "−x²", "- x ^ 2", "-x.^2", "-pow(x, 2)", "---x^2", "+-x^+2"]],
    [512, ["2^3^2", "2**3**2", "8³"]],
    [0.5, [".5", "5e-1", "5E−1", "0.5e+0", "2^-1", "2⁻¹", "1./2", "1÷2", "heaviside(0)"]],
    [2 * PI * x, ["2pi x", "2πx", "2 PI x", "2×π·x", "2\u00a0pi\u202fx", "(2)(pi)x", "x(2pi)", "2*\npi\t*x"]],
    [u * (1 - u), ["u(1-u)", "u (1 - u)", "(1-u)u", "ｕ（１－ｕ）", "𝑢(1−𝑢)", "u[1-u]", "u{1-u}"]],
    [1 - x * x, ["(1-x)(1+x)", "1-x x"]],
    [exp(-x), ["e^-x", "e^(-x)", "EXP(-x)", "Exp (-x)"]],
    [2 * E - x, ["2e-x", "2e - x", "2exp(1)-x"]],
    [1000 * x, ["1e3x", "1000.x"]],
    [sin(x) ** 2, ["sin^2(x)", "sin²(x)", "sin(x)²", "sin(x)sin(x)"]],
    [2 * abs(u), ["2|u|", "|u||2|", "||u|+|u||", "|-2abs(u)|"]],
    [x / 2, ["1/2 x", "1/2(x)", "(1/2)x", "x/2"]],
    [x * x * (1 - x), ["x^2(1-x)", "x²(1-x)"]],
    [2 * sqrt(x), ["2√x", "2√(x)", "2x^.5"]],
    [log(x), ["ln(x)", "log(x)", "log10(x)*ln(10)"]],
    [1 / Math.cosh(t), ["sech(t)"]],
    [-8, ["(-2)^3", "pow(-2, 3)", "(u-u-2)^(t/t+2)"]],
    [5, ["max(0,5)", "max(0, 5, x)", "min(7, 6, 5, 8, 9)", "x<0 ? 1 : x<1 ? 5 : 2", "x ? u ? 5 : 1 : 2"]],
    [
      1,
      ["0.2 < x < 0.4", "0.2≤x≤0.3", "u<0 and t>1", "u>0 || t>1", "x>1 OR x<1 && t!=0", "not x>1", "x==0.3"],
    ],
    [0, ["0.4 < x < 0.5", "0 < x < 0.2", "1 > t > x", "u>0 or t<1", "!(x<1)", "x ≠ .3", "x<0 and log(u)"]],
    [cos(t) - 1, ["cos(t) + sign(u) + floor(x)"]],
    [0.4, ["mod(t, 0.5)", "t mod .5", "2t mod (1.7)", "2 MOD(u, 0.9)", "t \\bmod 0.5", "-mod(-t, -0.5)"]],
    [
      1,
      [
        "x>0 & t>1",
        "(u>0)|(t>1)",
        "u>0 | t<1 | x<1",
        "u>0 | |u|<1",
        "|u|>1 | t>1 & x<1",
        "(u>0)|((x<1)&(t>1)) ? 1 : 0",
      ],
    ],
    [0.7, ["(t>1)|u|", "(t>1)|(x>0)*u|", "t>1 ? 0.7|x<1| : 0", "\\left| u \\right|", "\\lvert u\\rvert"]],
    [
      x / 2,
      [
        "\\frac{x}{2}",
        "\\frac12x",
        "\\dfrac x 2",
        "$\\tfrac{1}{1+\\frac{2}{2}}\\,x$",
        "\frac{x}{2}",
        "\\{x\\}\\div 2",
      ],
    ],
    [exp(-x * t), ["e^{-xt}", "\\mathrm{e}^{-x \\cdot t}", "\\exp\\left(-x\times t\right)", "\\exp{(-tx)}"]],
    [
      sin(2 * PI * x) * cos(t),
      ["\\sin 2\\pi x \\cos t", "\\sin(2\\pi x)\\cos(t)", "\\cos t\\sin\\frac{4\\pi}{2}x"],
    ],
    [sin(x * x) ** 2, ["\\sin^{2} x^2", "\\sin^2\\big(x^{2}\\big)", "\\operatorname{sin}^2 x^{1+1}"]],
    [
      2,
      [
        "\\sqrt{4}",
        "\\sqrt[3]{8}",
        "\\sqrt4",
        "\\log_{10} 100",
        "\\lfloor t + 1 \\rfloor",
        "2(x \\le 1 \\land t \\neq 0)",
      ],
    ],
  ])("%d", (expected, spellings) => {
    for (const text of spellings) expect(evaluate(text, [u, x, t]), text).toBeCloseTo(expected, 12);
  });

  test("parameters may have Greek names, and those of JavaScript's objects", () => {
    const parameters = { ε: 2, constructor: 3, k_1: 5, T: 7, E: 11 };
    expect(evaluate("ε constructor k_1 T E", [u, x, t], parameters)).toBe(2310);
  });

  test("LaTeX's names find the parameters, however those are spelt", () => {
    const parameters = { ε: 2, alpha: 3, k_1: 5, T_out: 7, omega0: 11, Ω: 13 };
    const text = "\\varepsilon\\alpha k_{1} T_{\\text{out}} \\omega_0\\Omega";
    expect(evaluate(text, [u, x, t], parameters)).toBe(30_030);
  });

  test("a parameter called mod is a factor", () => {
    expect(evaluate("t mod (2) + mod(x)", [0, 1, 5], { mod: 3 })).toBe(33);
  });

  test("an undefined value passes through a comparison, but not from an untaken choice", () => {
    for (const text of [
      "log(u) < 0",
      "log(u) != 0",
      "log(u) ? 1 : 2",
      "x and log(u)",
      "heaviside(sqrt(u))",
    ]) {
      expect(evaluate(text, [u, x, t]), text).toBeNaN();
    }
    expect(evaluate("u > 0 ? log(u) : 4", [u, x, t])).toBe(4);
  });
});

describe("messages", () => {
  test.each([
    ["0,5*x", 1, "Write 0.5 with a point"],
    ["sin(0,5)", 5, "Write 0.5"],
    ["max(u,0,5)", 7, "Write 0.5"],
    ["x<0,5 ? 1 : 0", 3, "Write 0.5"],
    ["1,000", 1, "1000 for thousands"],
    ["1 000", 2, "without gaps"],
    ["1.2.3", 3, "no operator"],
    ["2*sinn(x)", 2, "Did you mean sin?"],
    ["alhpa*x", 0, "Did you mean alpha?"],
    ["xt", 0, "Did you mean x*t?"],
    ["sin(pix)", 4, "Did you mean pi*x?"],
    ["sinx", 0, "Did you mean sin(x)?"],
    ["xsin(t)", 0, "Did you mean x*sin?"],
    ["x2", 0, "x^2 or x*2"],
    ["X", 0, "Did you mean x?"],
    ["k*u", 0, "problem.parameters"],
    ["constructor", 0, "unknown name"],
    ["__proto__", 0, "unexpected character"],
    ["arcsin(x)", 0, "atan(a/sqrt(1-a^2))"],
    ["bessel(x)", 0, "The functions are"],
    ["u_xx", 0, "derivatives"],
    ["u(x,t)^2", 0, "Write u alone"],
    ["sin x", 0, "Write sin(x)"],
    ["sin^-1(x)", 0, "ambiguous"],
    ["np.sin(x)", 0, "prefix"],
    ["\\2", 0, "LaTeX"],
    ["1 + \\frac{x}", 4, "\\frac{a}{b}"],
    ["\\sin x/2", 0, "ambiguous argument"],
    ["\\begin{cases}", 0, "condition ? a : b"],
    ["\\frac{1}{\\kappa}", 9, 'unknown name "kappa"'],
    ["delta(x - 0.5)", 0, 'grid.sampling to "average"'],
    ["2\\delta(t)", 1, "narrow bump"],
    ["t mod 2pi", 7, "mod(a, b*c)"],
    ["mod(t)", 0, "mod(a, b)"],
    ["t % 2", 2, "mod(a, b)"],
    ["x < 1 | t", 6, "unclosed"],
    ["1/2x", 3, "a/(b*c) or (a/b)*c"],
    ["x^2/4 t", 6, "ambiguous"],
    ["e^-2t", 4, "e^(a*b)"],
    ["x = 1", 2, "=="],
    ["sin(x", 3, 'Add its ")"'],
    ["(x]", 0, 'Add its ")"'],
    ["x)", 1, "opening bracket"],
    ["x +", 3, "ends early"],
    ["x ? 1", 2, "condition ? a : b"],
    ["pow(x)", 0, "pow(a, b)"],
    ["log(x, 2)", 0, "base b"],
    ["1e999", 0, "too large"],
    ["x\u001b[2J", 1, "\\u{1b}"],
  ])("%s", (text, position, advice) => {
    const error = refusal(text);
    expect(error).toMatchObject({ field: "problem.source", position });
    expect(error.message).toContain(`position ${position + 1}`);
    expect(error.message).toContain(advice);
  });

  test("a variable that the field may not use", () => {
    expect(refusal("x + t", ["x"]).message).toMatch(/variable t .* position 5.* only x/);
    expect(refusal("u", ["x", "t"]).message).toContain('belong in "reaction"');
  });
});

describe("limits", () => {
  test("4,096 characters and 64 levels are allowed", () => {
    expect(evaluate(`${"x+".repeat(2047)}10`, [0, 1, 0])).toBe(2057);
    expect(evaluate(`${"x-".repeat(2047)}10`, [0, 1, 0])).toBe(-2055);
    expect(evaluate(`1${"/x*t".repeat(1000)}/x`, [0, 2, 2])).toBe(0.5);
    expect(evaluate(`${"abs(-1^-".repeat(64)}x${")".repeat(64)}`, [0, 1, 0])).toBe(1);
  });

  test.each([
    ["x".padEnd(4097), "4096"],
    [`${"(".repeat(65)}x${")".repeat(65)}`, "64"],
    ["|".repeat(4096), "64"],
    [`${"x^".repeat(2000)}x`, "256"],
    [`${"!".repeat(4000)}x`, "256"],
    [`${"x?1:".repeat(1000)}x`, "256"],
  ])("past one, the message names it (%#)", (text, limit) => {
    expect(refusal(text).message).toContain(`limit is ${limit}`);
  });
});

test("10,000 damaged formulas give a function or a clear error", () => {
  const pieces = [
    ..."()[]{}|,.?:^*/+-<>=!&e²⁻√π 019xut_'\"\\`$;\n\0\ud800😀",
    "sin",
    "max(",
    "and",
    "1e",
    "**",
    "toString",
    ..."mod \\frac \\sin \\sqrt \\text \\left k_".split(" "),
  ];
  const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(""));
  const damaged = fc
    .tuple(formulas(2), fc.nat(30), fc.nat(3), fc.constantFrom("", ...pieces))
    .map(([text, at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut));
  const outcomes = { accepted: 0, refused: 0 };
  const property = fc.property(fc.oneof(soup, damaged), (text) => {
    try {
      expect(compileFormula(parse(text))(u, x, t)).toBeTypeOf("number");
      outcomes.accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.position).toBeLessThanOrEqual(text.length);
      expect(error.message).toMatch(/^problem\.reaction: \P{C}+[.?]$/u);
      outcomes.refused++;
    }
  });
  fc.assert(property, { seed: 7, numRuns: 10_000 });
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(500);
});
