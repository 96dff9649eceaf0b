import { expect, test } from "vitest";
import { parseSpec } from "../../problem/spec.ts";
import { equationLines } from "./equation-lines.ts";
import { symbol } from "./typeset.ts";

/** MathML as one line: a script or a fraction's part is in braces. */
function plain(node) {
  if (typeof node === "string") return node;
  const parts = [node.props.children ?? []].flat().map(plain);
  const [first, second] = parts;
  const forms = {
    msup: `${first}^{${second}}`,
    msub: `${first}_${second}`,
    mfrac: `{${first}}/{${second}}`,
    msqrt: `√{${parts.join("")}}`,
  };
  return forms[node.type] ?? parts.join("");
}

function lines(problem) {
  const spec = parseSpec({
    problem: { endTime: 1, initial: 0, parameters: { omega: 1, c1: 2 }, ...problem },
    grid: { elements: 4, steps: 4 },
    parareal: { stepsPerWindow: 2 },
  });
  const { equations, conditions } = equationLines(spec.problem);
  return [...equations, ...conditions].map((line) => line.map(plain).join(""));
}

test.each([
  ["u(1-u)", "+u(1−u)"],
  ["(1 + x + t + u + x t + 2)/3*x", "+((1+x+t+u+xt+2)/3)x"],
  ["-u + x", "−u+x"],
  ["-(u + x)", "−(u+x)"],
  ["-2u", "−2u"],
  ["-u/2", "−{u}/{2}"],
  ["x - (t - u)", "+x−(t−u)"],
  ["x * -u", "+x(−u)"],
  ["(-x)^2 - x^2", "+(−x)^{2}−x^{2}"],
  ["(x^2)^3", "+(x^{2})^{3}"],
  ["2 mod(t + 1, 3)", "+2mod(t+1,3)"],
  ["\\frac{\\omega}{2}\\sin\\pi x", "+{ω}/{2}sin(πx)"],
  ["x*2", "+x⋅2"],
  ["e^(x/2*t)", "+e^{(x/2)t}"],
  ["e^(x/(2t))", "+e^{x/(2t)}"],
  ["5e-7 sqrt(|u|)", "+5×10^{−7}√{|u|}"],
  ["c1 sin(omega pi t)", "+c_1sin(ωπt)"],
  ["0.2 < x <= 0.4", "+[0.2<x≤0.4]"],
  ["x < 1 and (t > 1 or u > 1)", "+[x<1and[t>1oru>1]]"],
  ["x < 1 ? u : 2", "+(uifx<1else2)"],
])("%s is typeset with its meaning", (reaction, expected) => {
  expect(lines({ reaction })[0]).toBe(`u_t=u_xx${expected}`);
});

test("every term and boundary appears", () => {
  const ends = { left: { type: "neumann" }, right: { type: "robin", coefficient: -2, value: "t" } };
  expect(lines({ diffusion: "1 + x", advection: "1 - x", source: "t", initial: "x", ...ends })).toEqual([
    "u_t=(au_x)_x−(1−x)u_x+t",
    "a(x)=1+x",
    "u(x,0)=x",
    "u_x(0,t)=0",
    "au_n(1,t)−2u(1,t)=t",
  ]);
});

test("a system has an equation for each species, under the user's names", () => {
  const species = {
    cells: { flux: "cells c_x", reaction: "cells(1 - cells)" },
    c: { diffusion: 0, reaction: "cells - c", initial: "x" },
  };
  expect(lines({ periodic: true, species })).toEqual([
    "cells_t=cells_xx−(cellsc_x)_x+cells(1−cells)",
    "c_t=cells−c",
    "cells(x,0)=0",
    "c(x,0)=x",
    "cells(0,t)=cells(1,t)",
    "c(0,t)=c(1,t)",
  ]);
});

test("capacity, geometry and a flux through an end appear, with letters that the problem leaves free", () => {
  const right = { type: "neumann", value: "-u^4" };
  const ball = { geometry: "sphere", capacity: "2 + u", diffusion: "a u", parameters: { a: 1 }, right };
  expect(lines(ball)).toEqual([
    "(2+u)u_t={1}/{x^{2}}(x^{2}Du_x)_x",
    "D(u)=au",
    "u(x,0)=0",
    "Du_n(1,t)=−u^{4}",
  ]);
  expect(lines({ diffusion: 0, flux: "u^2", left: { type: "neumann" } })[0]).toBe("u_t=−(u^{2})_x");
  expect(lines({ flux: "u^2", left: { type: "neumann" } })[2]).toBe("u_n(0,t)+u^{2}=0");
});

test("nested chains of comparisons stay as long as they were typed, and a huge formula is named", () => {
  const nested = `${"(0<".repeat(40)}x${"<1)".repeat(40)}`;
  expect(lines({ initial: nested })[1]).toHaveLength("u(x,0)=".length + nested.length);
  expect(lines({ source: `${"x+".repeat(1000)}t` })[0]).toBe("u_t=u_xx+source");
});

test("a mark stays in one element with its letter", () => {
  const texts = (node) => (typeof node === "string" ? [node] : [node.props.children].flat().flatMap(texts));
  expect(texts(symbol("k_पानी"))).toEqual(["k", "पानी"]);
  expect(texts(symbol("e\u0301_a\u0308b"))).toEqual(["\u00e9", "\u00e4", "b"]);
});
