import type { Vector } from "../../../codegen/blocks.ts";
import type { Code, IntLike, Mask, Real } from "../../../codegen/index.ts";
import { poleFactors } from "../../../formula/poles.ts";
import { dependsOn, dependsOnState, type Expression, unknown } from "../../../formula/tree.ts";
import { endNode } from "../../../space/line/mesh.ts";
import type { NewtonArrays } from "../newton-step.ts";
import { anywhere, passesPole } from "../root-check.ts";
import type { SystemProblem } from "./problem.ts";

type StateAt = (node: IntLike) => Vector;

/** The lanes whose step has passed a pole of any term, or ends with a coefficient of the wrong sign. */
export function isIllFounded(code: Code, problem: SystemProblem, { change, levels }: NewtonArrays): Mask {
  const before: StateAt = (node) => problem.entriesOf(node).map((entry) => levels.state.get(entry));
  const after: StateAt = (node) =>
    problem.entriesOf(node).map((entry) => levels.state.get(entry).plus(change.get(entry)));
  return [...polesPassed(code, problem, [before, after]), ...wrongSigns(code, problem, after)].reduce(
    (a, b) => a.or(b),
    code.mask(false),
  );
}

function polesPassed(code: Code, problem: SystemProblem, states: StateAt[]): Mask[] {
  const { species, mesh } = problem.equation;
  const passes = (valuesIn: (state: StateAt) => Real[]): Mask =>
    passesPole(code, valuesIn(states[0]), valuesIn(states[1]));
  const atNode = (factors: Expression[], node: IntLike): Mask =>
    passes((state) => factors.map(problem.atNode(code, factors, node, state(node))));

  const ofLoads = species.flatMap(({ load }) => poleFactors(load.value));
  // A gradient changes sign at every extremum, so a coefficient that is singular there is left to Newton's method.
  const ofElements = species
    .flatMap(({ capacity, flow, drift }) =>
      [capacity, flow, drift].flatMap(({ value }) => poleFactors(value)),
    )
    .filter((factor) => !species.some((_, other) => dependsOn(factor, unknown(other, true))));
  const atEnds = [0, 1].map((side) => {
    const inflows = species
      .map(({ ends }) => ends[side])
      .flatMap((end) => (end && !end.dirichlet ? [end.inflow.value] : []));
    return atNode(inflows.flatMap(poleFactors), endNode(mesh, side));
  });
  return [
    ...atEnds,
    anywhere(code, 0, ofLoads.length > 0 ? mesh.nodes : 0, (node) => atNode(ofLoads, node)),
    anywhere(code, 0, ofElements.length > 0 ? mesh.elements : 0, (element) =>
      passes((state) => inElement(code, problem, ofElements, element, state)),
    ),
  ];
}

/** Coefficients in x alone were checked before the run. */
function wrongSigns(code: Code, problem: SystemProblem, state: StateAt): Mask[] {
  const { species, mesh } = problem.equation;
  const varies = (tree: Expression): boolean => dependsOnState(tree) || dependsOn(tree, "t");
  const valueIn = (tree: Expression, element: IntLike): Real =>
    inElement(code, problem, [tree], element, state)[0];
  const ofCapacities = species
    .filter(({ capacity }) => varies(capacity.value))
    .map(({ capacity }) =>
      anywhere(code, 0, mesh.elements, (element) => valueIn(capacity.value, element).is("<=", 0)),
    );
  const ofDiffusions = species
    .filter(({ diffusion }) => varies(diffusion))
    .map(({ diffusion, diffusionSlack }) => {
      const [lowest, highest] = [0, 0].map((zero) => code.variable(code.real(zero)));
      code.for(0, mesh.elements, (element) => {
        const value = valueIn(diffusion, element);
        lowest.value = value.is("<", lowest.value).select(value, lowest.value);
        highest.value = value.is(">", highest.value).select(value, highest.value);
      });
      return lowest.value.is("<", highest.value.times(-diffusionSlack));
    });
  return [...ofCapacities, ...ofDiffusions];
}

function inElement(
  code: Code,
  problem: SystemProblem,
  trees: Expression[],
  element: IntLike,
  state: StateAt,
): Real[] {
  const { nodes, periodic } = problem.equation.mesh;
  const next = code.int(element).shifted(1);
  const second = periodic ? next.is("<", nodes).selectInt(next, 0) : next;
  return trees.map(problem.inElement(code, trees, element, state(element), state(second)));
}
