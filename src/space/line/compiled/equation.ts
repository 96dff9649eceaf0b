import { slopeOrZero } from "../../../codegen/terms.ts";
import { arrayEvaluator } from "../../../formula/evaluate.ts";
import { type Lifted, liftParameters } from "../../../formula/parameters.ts";
import { poleFactors } from "../../../formula/poles.ts";
import { dependsOn, type Expression, isNumber, unknown, ZERO } from "../../../formula/tree.ts";
import type { LineEquation, SpeciesTerms, Term } from "../equation.ts";
import { nodeMasses } from "../mesh.ts";

/** A kernel has room for this many nodes, or for a power of two beyond, so that most meshes share one. */
const LEAST_ROOM = 2 ** 11;

interface KernelTerms
  extends Pick<LineEquation, "timeColumns" | "linear" | "hasLinearTransport" | "fixedJacobian"> {
  species: Omit<SpeciesTerms, "name">[];
  /** The `poleFactors` of the terms at the nodes, in the elements, and at each end. */
  poles: { nodes: Expression[]; elements: Expression[]; ends: Expression[][] };
  /** Whether one species' equation depends on another species, however indirectly. */
  pattern: boolean[][];
}

/** All of a `LineEquation` that its generated code depends on. Its numbers are in tables. */
export interface KernelEquation extends KernelTerms {
  periodic: boolean;
  isLumped: boolean;
  /** Whether the rows are scaled so that the masses are the small numbers of `UNIFORM_MASSES`. */
  hasUniformMasses: boolean;
  mostNodes: number;
  /** The names of the tables that have an entry for each node or element. */
  columns: string[];
}

/** By whether the mass is lumped: an element's mass on the diagonal and beside it, and the element's length in that unit. */
export const UNIFORM_MASSES = {
  lumped: { diagonal: 0.5, shared: 0, length: 1 },
  consistent: { diagonal: 2, shared: 1, length: 6 },
};

export interface PreparedEquation extends Omit<Lifted<KernelEquation>, "parameters"> {
  tables: Record<string, Float64Array>;
}

/** With `mayScaleRows`, the rows of a uniform mesh may come in a unit that saves their masses' loads and products. */
export function prepareEquation(equation: LineEquation, mayScaleRows: boolean): PreparedEquation {
  const { mesh, species } = equation;
  const hasUniformMasses = mayScaleRows && mesh.isUniform;
  const scale = hasUniformMasses
    ? UNIFORM_MASSES[mesh.isLumped ? "lumped" : "consistent"].length / mesh.meanLength
    : 1;
  const columns = meshColumns(equation, scale);
  const lifted = liftedTerms.get(species) ?? liftTerms(equation);
  liftedTerms.set(species, lifted);
  const shape = {
    periodic: mesh.periodic,
    isLumped: mesh.isLumped,
    hasUniformMasses,
    mostNodes: Math.max(LEAST_ROOM, 2 ** Math.ceil(Math.log2(mesh.nodes))),
    columns: Object.keys(columns),
  };
  const endArea = Float64Array.from(mesh.endAreas, (area) => scale * area);
  return {
    formulas: { ...lifted.formulas, ...shape },
    key: `${JSON.stringify(shape)} ${lifted.key}`,
    tables: { ...columns, parameters: lifted.parameters, endArea, nodes: Float64Array.of(mesh.nodes) },
  };
}

/** The meshes of one operator share its `species`. */
const liftedTerms = new WeakMap<SpeciesTerms[], Lifted<KernelTerms>>();

function liftTerms(equation: LineEquation): Lifted<KernelTerms> {
  const { species, timeColumns, linear, hasLinearTransport, fixedJacobian } = equation;
  const [poles, pattern] = [polesOf(equation), patternOf(equation)];
  return liftParameters({
    species: species.map(kernelTerms),
    timeColumns,
    linear,
    hasLinearTransport,
    fixedJacobian,
    poles,
    pattern,
  });
}

function meshColumns(equation: LineEquation, scale: number): Record<string, Float64Array> {
  const { mesh, species, elementColumns, nodeColumns } = equation;
  const { lengths, areas, firstMass, sharedMass, secondMass } = mesh;
  const named = (prefix: string, columns: Float64Array[]): Record<string, Float64Array> =>
    Object.fromEntries(columns.map((column, index) => [prefix + index, column]));
  const conductances = species.map(() => new Float64Array(mesh.elements));
  const diffusions = species.map(({ diffusion, isConduction }) => (isConduction ? diffusion : ZERO));
  arrayEvaluator(diffusions)(named("space:", elementColumns), conductances);
  for (const conductance of conductances)
    for (let e = 0; e < mesh.elements; e++) conductance[e] *= (scale * areas[e]) / lengths[e];
  return {
    inverseLength: lengths.map((length) => 1 / length),
    area: areas.map((area) => scale * area),
    firstMass,
    sharedMass,
    secondMass,
    nodeMass: nodeMasses(mesh),
    ...named("conductance", conductances),
    ...named("elementColumn", elementColumns),
    ...named("nodeColumn", nodeColumns),
  };
}

/** A flow by conduction is read from a table. */
function kernelTerms({ name: _, ...terms }: SpeciesTerms): KernelEquation["species"][number] {
  const guarded = ({ value, byValue, byGradient }: Term): Term => ({
    value,
    byValue: byValue.map(slopeOrZero),
    byGradient: byGradient.map(slopeOrZero),
  });
  const zeros = terms.flow.byValue.map(() => ZERO);
  return {
    ...terms,
    capacity: guarded(terms.capacity),
    diffusion: terms.isConduction ? ZERO : terms.diffusion,
    flow: terms.isConduction ? { value: ZERO, byValue: zeros, byGradient: zeros } : guarded(terms.flow),
    drift: guarded(terms.drift),
    load: guarded(terms.load),
    ends: terms.ends.map((end) =>
      end && !end.dirichlet ? { ...end, inflow: guarded(end.inflow) } : end,
    ) as SpeciesTerms["ends"],
  };
}

function inflowsAt(side: number, { ends }: SpeciesTerms): Term[] {
  const end = ends[side];
  return end && !end.dirichlet ? [end.inflow] : [];
}

function polesOf({ species }: LineEquation): KernelEquation["poles"] {
  const factors = (termsOf: (terms: SpeciesTerms) => Term[]): Expression[] =>
    species.flatMap(termsOf).flatMap(({ value }) => poleFactors(value));
  return {
    nodes: factors(({ load }) => [load]),
    // A gradient changes sign at every extremum, so a coefficient that is singular there is left to Newton's method.
    elements: factors(({ capacity, flow, drift }) => [capacity, flow, drift]).filter(
      (factor) => !species.some((_, other) => dependsOn(factor, unknown(other, true))),
    ),
    ends: [0, 1].map((side) => factors((terms) => inflowsAt(side, terms))),
  };
}

function patternOf({ species }: LineEquation): boolean[][] {
  const reaches = species.map((terms, row) => {
    const all = [
      terms.capacity,
      terms.flow,
      terms.drift,
      terms.load,
      ...inflowsAt(0, terms),
      ...inflowsAt(1, terms),
    ];
    return species.map(
      (_, column) =>
        row === column ||
        all.some(
          ({ byValue, byGradient }) => !isNumber(byValue[column], 0) || !isNumber(byGradient[column], 0),
        ),
    );
  });
  for (const via of species.keys())
    for (const row of reaches)
      for (const column of species.keys()) row[column] ||= row[via] && reaches[via][column];
  return reaches;
}
