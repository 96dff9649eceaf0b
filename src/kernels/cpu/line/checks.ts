import type { Vector } from "../../../codegen/blocks.ts";
import type { Code, Int, Mask, Real } from "../../../codegen/index.ts";
import { dependsOn, dependsOnState, type Expression } from "../../../formula/tree.ts";
import type { LineCode } from "../../../space/line/compiled/line-code.ts";
import { anywhere, passesPole } from "../root-check.ts";

type StateAt = (node: Int) => Vector;

/** The lanes in which a term has a pole between two states. */
export function isAcrossPole(code: Code, line: LineCode, before: StateAt, after: StateAt): Mask {
  const { poles, periodic } = line.equation;
  const passes = (valuesIn: (state: StateAt) => Real[]): Mask =>
    passesPole(code, valuesIn(before), valuesIn(after));
  const atNode = (factors: Expression[], node: Int): Mask =>
    passes((state) => line.atNode(factors, node, state(node)));
  const found = poles.ends.map((factors, side) => atNode(factors, line.endNode(side)));
  if (poles.nodes.length > 0)
    found.push(anywhere(code, ...loadedNodes(line), (node) => atNode(poles.nodes, node)));
  if (poles.elements.length > 0) {
    const passesIn = (element: Int): Mask =>
      passes((state) => inElement(line, poles.elements, element, state));
    found.push(anywhere(code, 0, periodic ? line.nodes : line.last, passesIn));
  }
  return found.reduce((a, b) => a.or(b));
}

/** The nodes whose loads count. A lumped mass gives none to a Dirichlet node, where it may be undefined. */
export function loadedNodes({ equation, nodes }: LineCode): [from: number, to: Int] {
  const [left, right] = [0, 1].map((side) =>
    Number(equation.isLumped && equation.species.every(({ ends }) => ends[side]?.dirichlet)),
  );
  return [left, nodes.minus(right)];
}

/** The lanes in which a capacity or a diffusion has the wrong sign. Those in x alone were checked before the run. */
export function isWronglySigned(code: Code, line: LineCode, state: StateAt): Mask {
  const { species, periodic } = line.equation;
  const elements = periodic ? line.nodes : line.last;
  const varies = (tree: Expression): boolean => dependsOnState(tree) || dependsOn(tree, "t");
  const valueIn = (tree: Expression, element: Int): Real => inElement(line, [tree], element, state)[0];
  const ofCapacities = species
    .filter(({ capacity }) => varies(capacity.value))
    .map(({ capacity }) =>
      anywhere(code, 0, elements, (element) => valueIn(capacity.value, element).is("<=", 0)),
    );
  const ofDiffusions = species
    .filter(({ diffusion }) => varies(diffusion))
    .map(({ diffusion, diffusionSlack }) => {
      const [lowest, highest] = [0, 0].map((zero) => code.variable(code.real(zero)));
      code.for(0, elements, (element) => {
        const value = valueIn(diffusion, element);
        lowest.value = value.is("<", lowest.value).select(value, lowest.value);
        highest.value = value.is(">", highest.value).select(value, highest.value);
      });
      return lowest.value.is("<", highest.value.times(-diffusionSlack));
    });
  return [...ofCapacities, ...ofDiffusions].reduce((a, b) => a.or(b), code.mask(false));
}

function inElement(line: LineCode, trees: Expression[], element: Int, state: StateAt): Real[] {
  const next = element.shifted(1);
  const second = line.equation.periodic ? next.is("<", line.nodes).selectInt(next, 0) : next;
  return line.inElement(trees, element, state(element), state(second));
}
