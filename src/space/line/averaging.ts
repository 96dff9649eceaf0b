import { simplify } from "../../formula/simplify.ts";
import {
  binary,
  choice,
  dependsOn,
  dependsOnSpace,
  dependsOnState,
  type Expression,
  isConstant,
  ONE,
} from "../../formula/tree.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Formulas, Species } from "../../problem/species.ts";
import { type Factors, factorise, rejoin } from "../features/factors.ts";
import { meansAsTable, roughProfile } from "../features/means.ts";
import type { Profile, Span } from "../features/profile.ts";
import { averageOverSteps } from "../features/step-means.ts";
import type { LineMesh } from "./mesh.ts";
import { divideByMass, nodeIntegrals } from "./sampling.ts";

export function spanOf({ x, lengths, elements }: LineMesh): Span {
  return { from: x[0], to: x[elements], spacing: maxNorm(lengths) };
}

/**
 * A species' formulas under `grid.sampling: "average"`: each factor in x or in t that the mesh or the
 * step does not resolve becomes a table of its means. `discretiseField` averages the initial state.
 */
export function averageFormulas(spec: Spec, mesh: LineMesh, typed: Species, formulas: Formulas): Formulas {
  const span = spanOf(mesh);
  type Key = Exclude<keyof Formulas, "initial" | "exact">;
  const averaged = (
    key: Key,
    formula: Expression,
    inSpace: (factor: Expression, path: string) => Expression,
  ): Expression => {
    const path = typed.pathOf(key);
    const terms = factorise(formula);
    const means = terms.map(
      (term): Factors => ({
        ...term,
        space: isConstant(term.space) ? term.space : inSpace(term.space, path),
        time: isConstant(term.time) ? term.time : averageOverSteps(spec, path, term.time),
      }),
    );
    const isChanged = means.some(
      ({ space, time }, index) => space !== terms[index].space || time !== terms[index].time,
    );
    return isChanged ? rejoin(means) : formula;
  };
  const by =
    (means: (mesh: LineMesh, profile: Profile) => Expression) =>
    (factor: Expression, path: string): Expression => {
      const profile = roughProfile(path, factor, span);
      return profile ? means(mesh, profile) : factor;
    };
  const harmonic = (factor: Expression, path: string): Expression => {
    const profile = roughProfile(path, factor, span);
    if (!profile) return factor;
    const resistance = roughProfile(path, binary("/", ONE, factor), span) ?? profile;
    return harmonicMeans(mesh, profile, resistance);
  };

  const layers = resistanceOfLayers(formulas.diffusion);
  const meanResistance = layers && averaged("diffusion", layers, by(elementMeans));
  return {
    ...formulas,
    capacity: averaged("capacity", formulas.capacity, by(elementMeans)),
    diffusion:
      meanResistance && meanResistance !== layers
        ? binary("/", ONE, meanResistance)
        : averaged(
            "diffusion",
            formulas.diffusion,
            factorise(formulas.diffusion).length === 1 ? harmonic : (factor) => factor,
          ),
    advection: averaged("advection", formulas.advection, by(elementMeans)),
    flux: averaged("flux", formulas.flux, by(elementMeans)),
    reaction: averaged("reaction", formulas.reaction, by(nodeMeans)),
    source: averaged("source", formulas.source, by(projection)),
    left: averaged("left", formulas.left, (factor) => factor),
    right: averaged("right", formulas.right, (factor) => factor),
  };
}

/** 1/a, layer by layer, for a diffusion such as x < 1 ? k(u) : 2. Null for one of another form. */
export function resistanceOfLayers(diffusion: Expression): Expression | null {
  const isLayered = (node: Expression): node is Expression & { kind: "choice" } =>
    node.kind === "choice" &&
    dependsOnSpace(node.condition) &&
    !dependsOnState(node.condition) &&
    !dependsOn(node.condition, "t");
  const resistance = (node: Expression): Expression =>
    isLayered(node)
      ? choice(node.condition, resistance(node.yes), resistance(node.no))
      : binary("/", ONE, node);
  const whole = simplify(diffusion);
  return isLayered(whole) && factorise(whole).length > 1 ? resistance(whole) : null;
}

function elementMeans({ x, lengths, power }: LineMesh, profile: Profile): Expression {
  const means = lengths.map((_, e) => {
    // The mean of x^power, without the cancellation of a difference of powers.
    const [a, b] = [x[e], x[e + 1]];
    const meanWeight = [1, (a + b) / 2, (a * a + a * b + b * b) / 3][power];
    return profile.integral(a, b, (position) => position ** power) / (meanWeight * (b - a));
  });
  return meansAsTable("x", "step", x.subarray(0, -1), means);
}

/** Resistances in series add up. A negative value is kept, to be refused. */
function harmonicMeans({ x, midpoints }: LineMesh, diffusion: Profile, resistance: Profile): Expression {
  const means = midpoints.map((middle, e) => {
    const total =
      resistance === diffusion
        ? (x[e + 1] - x[e]) / diffusion.at(middle)
        : resistance.integral(x[e], x[e + 1]);
    return diffusion.at(middle) < 0 ? diffusion.at(middle) : (x[e + 1] - x[e]) / total;
  });
  return meansAsTable("x", "step", x.subarray(0, -1), means);
}

/** Means keep a factor's sign, which a reaction needs: a projection's ripples would turn a sink into a source. */
export function nodeMeans(mesh: LineMesh, profile: Profile): Expression {
  const { nodes, firstMass, sharedMass, secondMass, meanLength } = mesh;
  const masses = new Float64Array(nodes);
  for (const [e, shared] of sharedMass.entries()) {
    masses[e] += firstMass[e] + shared;
    masses[(e + 1) % nodes] += secondMass[e] + shared;
  }
  return atNodes(
    mesh,
    nodeIntegrals(mesh, profile).map((integral, i) => (integral * meanLength) / (6 * masses[i])),
  );
}

/** The mass matrix times these values is the exact load. */
function projection(mesh: LineMesh, profile: Profile): Expression {
  const values = nodeIntegrals(mesh, profile);
  divideByMass(mesh, values, [null, null]);
  return atNodes(mesh, values);
}

function atNodes({ x, nodes }: LineMesh, values: Float64Array): Expression {
  return meansAsTable("x", "step", x.subarray(0, nodes), values);
}
