import { InputError } from "../../errors.ts";
import { arrayEvaluator } from "../../formula/evaluate.ts";
import type { Expression } from "../../formula/tree.ts";
import { maxNorm, vectors } from "../../numerics/vectors.ts";
import { brief } from "../../problem/limits.ts";
import type { Work } from "../../work.ts";
import type { Profile } from "../features/profile.ts";
import { GAUSS_RULE } from "../gauss-rule.ts";
import type { Axis } from "./axis.ts";

/** A formula in x and t, with its place in the spec. */
export interface Field {
  path: string;
  formula: Expression;
}

/** A field's values at `x`. Throws an InputError if one is not finite. */
export function evaluateField({ path, formula }: Field, x: Float64Array, time: number): Float64Array {
  const values = new Float64Array(x.length);
  arrayEvaluator([formula])({ x, t: time }, [values]);
  requireFinite(path, values, x, time);
  return values;
}

function requireFinite(path: string, values: Float64Array, x: Float64Array, time: number): void {
  if (Number.isFinite(maxNorm(values))) return;
  const at = values.findIndex((value) => !Number.isFinite(value));
  const place = `x = ${brief(x[at])}${time === 0 ? "" : `, t = ${brief(time)}`}`;
  throw new InputError(path, `gives ${values[at]} at ${place}; it must be finite on the whole domain`);
}

/**
 * A field on a line: its L2 projection for finite elements, its nodal values for finite volumes.
 * `pinned` has each end's Dirichlet value, or null.
 */
export function discretiseField(
  axis: Axis,
  field: Field,
  time: number,
  pinned: (number | null)[],
): Float64Array {
  const { x, nodes, isLumped } = axis;
  const [from, skipped] = pinned.map((value) => Number(value !== null));
  const values = isLumped ? new Float64Array(nodes) : moments(axis, field, time);
  if (isLumped) values.set(evaluateField(field, x.subarray(from, nodes - skipped), time), from);
  for (const [side, value] of pinned.entries()) if (value !== null) values[side * (nodes - 1)] = value;
  requireFinite(field.path, values, x, time);
  if (!isLumped) divideByMass(axis, values, pinned, false);
  return values;
}

/** A mass matrix is so near its diagonal that each Gauss-Seidel sweep more than halves the error. */
const MASS_SWEEPS = 48;

/** Solves M v = meanLength `values` in place. A pinned end keeps its value. To lump M is to take its rows' sums. */
export function divideByMass(
  axis: Axis,
  values: Float64Array,
  pinned: (number | null)[],
  lumps: boolean,
): void {
  const { nodes, elements, firstMass, sharedMass, secondMass, meanLength } = axis;
  const [from, skipped] = pinned.map((value) => Number(value !== null));
  const loads = values.slice();
  const [diagonal, toPrevious, toNext] = vectors(nodes, 3);
  for (let e = 0; e < elements; e++) {
    const next = (e + 1) % nodes;
    diagonal[e] += firstMass[e] / meanLength;
    diagonal[next] += secondMass[e] / meanLength;
    (lumps ? diagonal : toNext)[e] += sharedMass[e] / meanLength;
    (lumps ? diagonal : toPrevious)[next] += sharedMass[e] / meanLength;
  }
  values.fill(0, from, nodes - skipped);
  for (let sweep = 0; sweep < (lumps ? 1 : MASS_SWEEPS); sweep++) {
    for (let i = from; i < nodes - skipped; i++) {
      const neighbours =
        toPrevious[i] * values[(i || nodes) - 1] + toNext[i] * values[i + 1 < nodes ? i + 1 : 0];
      values[i] = (loads[i] - (lumps ? 0 : neighbours)) / diagonal[i];
    }
  }
}

/** The integrals of w and a profile against each node's hat, or over its cell, divided by `meanLength`. */
export function nodeIntegrals(axis: Axis, profile: Profile): Work<Float64Array> {
  const { nodes, elements, x, meanLength, power, isLumped, periodic } = axis;
  const weight = (position: number): number => position ** power / meanLength;
  const towards = (node: number, foot: number): number => {
    const reach = isLumped ? (node + foot) / 2 : foot;
    const hat = (position: number): number => (weight(position) * (position - foot)) / (node - foot);
    return profile.integral(Math.min(node, reach), Math.max(node, reach), isLumped ? weight : hat);
  };
  return profile.tabulate(nodes, (i) => {
    const last = periodic && i === 0 ? elements : i;
    return (last > 0 ? towards(x[last], x[last - 1]) : 0) + (i < elements ? towards(x[i], x[i + 1]) : 0);
  });
}

/** The integrals of w, the field and each hat function by Gauss's rule, divided by `meanLength`. */
function moments(axis: Axis, field: Field, time: number): Float64Array {
  const { nodes, elements, x, lengths, meanLength, power } = axis;
  const sums = new Float64Array(nodes);
  for (const { point, weight } of GAUSS_RULE) {
    const points = lengths.map((length, e) => x[e] + point * length);
    const values = evaluateField(field, points, time);
    for (let e = 0; e < elements; e++) {
      const share = weight * values[e] * (lengths[e] / meanLength) * points[e] ** power;
      sums[e] += (1 - point) * share;
      sums[(e + 1) % nodes] += point * share;
    }
  }
  return sums;
}
