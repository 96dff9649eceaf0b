import { InputError } from "../errors.ts";
import { pointEvaluator } from "../formula/evaluate.ts";
import { parseFormula } from "../formula/parse.ts";
import { excerpt } from "../formula/spelling.ts";
import { brief } from "./limits.ts";
import type { Spec } from "./spec.ts";
import { tablesOf } from "./tables/points.ts";

/** The share of the domain by which the outer nodes may miss its ends, as a formula's rounding makes them. */
const END_SLACK = 1e-9;

/** Narrower elements have no reciprocal in float64. */
export const NARROWEST_INTERVAL = 1e-300;

/** The positions of the `elements + 1` nodes. A ring lists both of its ends. */
export function meshNodes(spec: Spec): Float64Array {
  const { problem, grid } = spec;
  const { elements, nodes } = grid;
  const [from, to] = problem.domain;
  if (nodes === undefined) {
    return new Float64Array(elements + 1).map((_, i) =>
      i === elements ? to : from + ((to - from) * i) / elements,
    );
  }
  const x = givenNodes(spec, nodes);
  if (Math.max(Math.abs(x[0] - from), Math.abs(x[elements] - to)) > END_SLACK * (to - from)) {
    const isUnit = typeof nodes === "string" && x[0] === 0 && x[elements] === 1;
    const fix = isUnit
      ? `Write "${from} + ${to - from}*(${excerpt(nodes)})"`
      : "Make them agree, or remove problem.domain";
    throw new InputError(
      "grid.nodes",
      `the nodes run from ${x[0]} to ${x[elements]}, but problem.domain from ${from} to ${to}. ${fix}.`,
    );
  }
  [x[0], x[elements]] = [from, to];
  checkOrder(x);
  return x;
}

/** The domain of a spec that gives only its nodes. */
export function spanOfNodes(spec: Spec): [number, number] {
  const x = givenNodes(spec, spec.grid.nodes ?? []);
  // Adding 0 turns -0, which JSON lacks, into 0.
  return [x[0] + 0, x[x.length - 1] + 0];
}

function givenNodes({ problem, grid }: Spec, nodes: string | number[]): Float64Array {
  const x = Array.isArray(nodes) ? Float64Array.from(nodes) : new Float64Array(grid.elements + 1);
  if (typeof nodes === "string") {
    const scope = {
      field: "grid.nodes",
      coordinate: "s",
      parameters: problem.parameters,
      tables: tablesOf(problem),
    };
    const position = pointEvaluator(parseFormula(nodes, { ...scope, variables: ["x"] }), ["x"]);
    for (let i = 0; i < x.length; i++) {
      const s = i / grid.elements;
      x[i] = position(s);
      if (!Number.isFinite(x[i])) {
        throw new InputError(
          "grid.nodes",
          `gives ${x[i]} at s = ${brief(s)}; it must be finite from 0 to 1.`,
        );
      }
    }
  }
  checkOrder(x);
  return x;
}

function checkOrder(x: Float64Array): void {
  const at = x.findIndex((position, i) => i > 0 && !(position - x[i - 1] >= NARROWEST_INTERVAL));
  if (at < 0) return;
  throw new InputError(
    "grid.nodes",
    `the nodes are out of order: node ${at + 1}, at x = ${x[at]}, is not beyond node ${at}, at x = ${x[at - 1]}. ` +
      "They must increase from left to right.",
  );
}
