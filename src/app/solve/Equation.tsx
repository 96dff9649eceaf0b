import { h, type JSX } from "preact";
import { useMemo } from "preact/hooks";
import { type Expression, isConstant, isNumber, number } from "../../formula/tree.ts";
import { parseFormulas, type Spec } from "../../problem/spec.ts";
import {
  fenced,
  infix,
  isInfix,
  LEVEL,
  list,
  type Piece,
  plus,
  subscript,
  symbol,
  times,
  typeset,
} from "./typeset.ts";

/** A longer formula appears by its name: nobody could read it, and its layout would hold up the page. */
const LONGEST_SHOWN = 300;

export function Equation({ problem }: { problem: Spec["problem"] }): JSX.Element {
  return useMemo(
    () => (
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide formula scrolls, by keyboard too
      <section class="equation" aria-label="The equation" tabIndex={0}>
        {equationLines(problem).map((line) => (
          // MathML does not wrap, so each unbreakable part is a formula of its own.
          <p>{breakable(line).map((part) => h("math", {}, ...part))}</p>
        ))}
      </section>
    ),
    [JSON.stringify(problem)],
  );
}

function breakable(line: Piece[]): Piece[][] {
  const parts: Piece[][] = [[]];
  for (const piece of line) {
    if (isInfix(piece)) parts.push([]);
    parts[parts.length - 1].push(piece);
  }
  return parts;
}

export function equationLines(problem: Spec["problem"]): Piece[][] {
  const formulas = parseFormulas(problem);
  const [initial, diffusion, advection, reaction, source, left, right] = (
    ["initial", "diffusion", "advection", "reaction", "source", "left", "right"] as const
  ).map((name): Expression => {
    const text = (name === "left" || name === "right" ? problem[name]?.value : problem[name]) ?? "0";
    return text.length > LONGEST_SHOWN ? { kind: "constant", name, value: 0 } : formulas[name];
  });
  const gradient = [symbol("u_x")];
  // A varying diffusion gets a line of its own.
  const uniform = isConstant(diffusion);
  const conductivity: Expression = uniform ? diffusion : { kind: "constant", name: "a", value: 0 };
  const at = (name: string, x: Piece[], t: Piece[]): Piece[] => [symbol(name), ...fenced(list(x, t))];

  const boundary = (side: "left" | "right", value: Expression): Piece[] => {
    const { type = "neumann", coefficient = 0 } = problem[side] ?? {};
    const here = (name: string): Piece[] =>
      at(name, typeset(number(problem.domain[side === "left" ? 0 : 1])), [symbol("t")]);
    const leak = [infix(coefficient < 0 ? "−" : "+"), ...times(number(Math.abs(coefficient)), here("u"))];
    // With no flux the diffusion drops out. u_n is the derivative along the outward normal.
    const flux = type === "neumann" && isNumber(value, 0) ? here("u_x") : times(conductivity, here("u_n"));
    const sides = { dirichlet: here("u"), neumann: flux, robin: [...flux, ...leak] };
    return [...sides[type], infix("="), ...typeset(value)];
  };

  return [
    [
      symbol("u_t"),
      infix("="),
      ...(uniform
        ? times(diffusion, [symbol("u_xx")])
        : [subscript(fenced(times(conductivity, gradient)), "x")]),
      ...(isNumber(advection, 0) ? [] : [infix("−"), ...times(advection, gradient)]),
      ...[reaction, source].flatMap((term) => (isNumber(term, 0) ? [] : plus(term))),
    ],
    ...(uniform
      ? []
      : [[symbol("a"), ...fenced([symbol("x")]), infix("="), ...typeset(diffusion, LEVEL.choice)]]),
    [...at("u", [symbol("x")], typeset(number(0))), infix("="), ...typeset(initial)],
    boundary("left", left),
    boundary("right", right),
  ];
}
