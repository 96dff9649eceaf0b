import { InputError } from "../../errors.ts";
import { arrayEvaluator } from "../../formula/evaluate.ts";
import type { Expression } from "../../formula/tree.ts";
import { maxNorm, vectors } from "../../numerics/vectors.ts";
import { brief } from "../../problem/limits.ts";
import type { Profile } from "../features/profile.ts";
import { GAUSS_RULE } from "../gauss-rule.ts";
import { endNode, type LineMesh } from "./mesh.ts";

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
 * A field on the mesh: its L2 projection for finite elements, its nodal values for finite volumes.
 * `pinned` has each end's Dirichlet value, or null. With a `profile`, its features are integrated exactly.
 */
export function discretiseField(
  mesh: LineMesh,
  field: Field,
  time: number,
  pinned: (number | null)[],
  profile: Profile | null,
): Float64Array {
  const isSampled = mesh.isLumped && !profile;
  const values = isSampled
    ? new Float64Array(mesh.nodes)
    : profile
      ? nodeIntegrals(mesh, profile)
      : moments(mesh, field, time);
  if (isSampled) {
    const [from, skipped] = pinned.map((value) => Number(value !== null));
    values.set(evaluateField(field, mesh.x.subarray(from, mesh.nodes - skipped), time), from);
  }
  for (const [side, value] of pinned.entries()) if (value !== null) values[endNode(mesh, side)] = value;
  requireFinite(field.path, values, mesh.x, time);
  if (!isSampled) divideByMass(mesh, values, pinned);
  return values;
}

/** A mass matrix is so near its diagonal that each sweep of Gauss and Seidel's method gains over a bit. */
const MASS_SWEEPS = 48;

/** Solves M v = `values` in place, with both sides in units of `meanLength / 6`. A pinned end keeps its value. */
export function divideByMass(mesh: LineMesh, values: Float64Array, pinned: (number | null)[]): void {
  const { nodes, elements, firstMass, sharedMass, secondMass, meanLength, isLumped } = mesh;
  const [from, skipped] = pinned.map((value) => Number(value !== null));
  const loads = values.slice();
  const [diagonal, toPrevious, toNext] = vectors(nodes, 3);
  for (let e = 0; e < elements; e++) {
    const next = (e + 1) % nodes;
    diagonal[e] += firstMass[e] / (meanLength / 6);
    diagonal[next] += secondMass[e] / (meanLength / 6);
    toNext[e] = toPrevious[next] = sharedMass[e] / (meanLength / 6);
  }
  values.fill(0, from, nodes - skipped);
  for (let sweep = 0; sweep < (isLumped ? 1 : MASS_SWEEPS); sweep++) {
    for (let i = from; i < nodes - skipped; i++) {
      const [previous, next] = [values[(i || nodes) - 1], values[i + 1 < nodes ? i + 1 : 0]];
      values[i] = (loads[i] - toPrevious[i] * previous - toNext[i] * next) / diagonal[i];
    }
  }
}

/** The integrals of w and a profile against each node's hat, or over its cell, in units of `meanLength / 6`. */
export function nodeIntegrals(mesh: LineMesh, profile: Profile): Float64Array {
  const { nodes, elements, x, midpoints, meanLength, power, isLumped } = mesh;
  const sums = new Float64Array(nodes);
  const weight = (position: number): number => (6 / meanLength) * position ** power;
  for (let e = 0; e < elements; e++) {
    const [from, to] = [x[e], x[e + 1]];
    const hat =
      (foot: number) =>
      (position: number): number =>
        (weight(position) * Math.abs(position - foot)) / (to - from);
    sums[e] += isLumped ? profile.integral(from, midpoints[e], weight) : profile.integral(from, to, hat(to));
    sums[(e + 1) % nodes] += isLumped
      ? profile.integral(midpoints[e], to, weight)
      : profile.integral(from, to, hat(from));
  }
  return sums;
}

/** The integrals of w, the field and each hat function, in units of `meanLength / 6`. */
function moments(mesh: LineMesh, field: Field, time: number): Float64Array {
  const { nodes, elements, x, lengths, meanLength, power } = mesh;
  const count = GAUSS_RULE.length;
  const points = new Float64Array(count * elements).map((_, at) => {
    const e = Math.floor(at / count);
    return x[e] + GAUSS_RULE[at % count].point * lengths[e];
  });
  const values = evaluateField(field, points, time);
  const sums = new Float64Array(nodes);
  for (let at = 0; at < points.length; at++) {
    const e = Math.floor(at / count);
    const { point, weight } = GAUSS_RULE[at % count];
    const share = 6 * weight * values[at] * (lengths[e] / meanLength) * points[at] ** power;
    sums[e] += (1 - point) * share;
    sums[(e + 1) % nodes] += point * share;
  }
  return sums;
}
