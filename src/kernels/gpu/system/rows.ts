import {
  fromF32,
  fromReal,
  type Quantity,
  type Store,
  stores,
  WGSL,
  wgslFunction,
} from "../../../codegen/wgsl/algebra.ts";
import { isConstant } from "../../../formula/tree.ts";
import type { Term } from "../../../space/line/equation.ts";
import { type ElementShape, type ElementTerms, LineRows, type NodeValues } from "../../../space/line/rows.ts";
import { readTerm } from "../terms.ts";
import type { ElementField, SystemMesh } from "./mesh-table.ts";
import { ELEMENT_TERMS, elementTerm, type KernelTerms } from "./trees.ts";

const { number, sum, product } = WGSL;

/** The functions by which equations.wgsl gets a line's rows. `weight` is BDF's weight of a step's own change. */
export function writeSystemRows(species: KernelTerms[], mesh: SystemMesh, weight: number): string {
  // The step's length is in the terms' units, and so are a constant capacity and an end's area.
  const rows = new LineRows(WGSL, number(1), number(weight));
  const capacities = species.map(({ capacity }) => number(Number(isConstant(capacity.value))));

  const read = (place: string, row: number, terms: Term[]): Term<Quantity> =>
    readTerm(place, row, terms, species.length);
  const rates = (trials: string): Quantity[] => species.map((_, s) => fromReal(`${trials}[${s}].rate`));

  const loads = species.map(({ load }, row) => read("loads", row, [load]));
  const node = rows.nodeValues(rates("trials"), loads, capacities);
  const sampled = (name: string): NodeValues<Quantity> => ({
    rate: rates(`${name}.trials`),
    load: node.load.map((load, row) => constantOr(load, fromReal(`${name}.values.load[${row}]`))),
    loadMatrix: node.loadMatrix.map((entries, row) =>
      entries.map((entry, j) => constantOr(entry, fromF32(`${name}.values.loadMatrix[${row}][${j}]`))),
    ),
  });

  const { shape, unitRatio } = readElement(mesh);
  const terms = species.map((trees, row) => {
    const entries = ELEMENT_TERMS.map((name, k) => [
      name,
      read(`terms[${k}]`, row, [elementTerm(trees, name)]),
    ]);
    const given: ElementTerms<Quantity> = Object.fromEntries(entries);
    return { ...given, flow: rows.flow(shape, given.flow) };
  });
  const element = rows.element(shape, terms, ["first", "second"].map(sampled), true);
  const parts = [element.first, element.second].map(({ residual, rowSum, coupling }, side): Store[] => {
    const inUnit = (entries: Quantity[], sign = 1): Quantity[] =>
      entries.map((entry) => product(entry, side === 0 ? number(1) : unitRatio, number(sign)));
    const [rowSums, couplings] = [rowSum, coupling].map((block) => block.map((entries) => inUnit(entries)));
    return [
      ...stores(`[${side}].loads`, inUnit(residual), "real"),
      ...stores(`[${side}].flows`, inUnit(element.flow, side === 0 ? 1 : -1), "real"),
      ...stores(`[${side}].row.rowSum`, rowSums, "f32"),
      ...stores(`[${side}].row.${side === 0 ? "next" : "previous"}`, couplings, "f32"),
    ];
  });

  const inflows = species.map(({ ends, isDirichlet }, row) => {
    const open = ends.filter((_, side) => !isDirichlet[side]);
    return read("inflows", row, open);
  });
  const end = rows.end(number(1), inflows);
  const endFlows = end.residual.map((inflow, row) => sum(fromReal(`inner.flows[${row}]`), inflow));
  const endRowSums = end.rowSum.map((entries, row) =>
    entries.map((entry, column) => sum(fromF32(`inner.row.rowSum[${row}][${column}]`), entry)),
  );

  return [
    wgslFunction(
      "nodeValues(trials: Trials, loads: Term)",
      "NodeValues",
      stores(".load", node.load, "real"),
      stores(".loadMatrix", node.loadMatrix, "f32"),
    ),
    wgslFunction(
      "elementRows(element: Element, terms: array<Term, ELEMENT_TERMS>, first: Sample, second: Sample)",
      "array<Equations, 2>",
      ...parts,
    ),
    wgslFunction(
      "withInflows(inner: Equations, inflows: Term)",
      "Equations",
      [["", "inner"]],
      stores(".flows", endFlows, "real"),
      stores(".row.rowSum", endRowSums, "f32"),
    ),
  ].join("\n");
}

function constantOr(value: Quantity, stored: Quantity): Quantity {
  return value.constant === undefined ? stored : value;
}

/** `Element` of terms.wgsl. The weights that all elements share are written as numbers. */
function readElement({ sharedWeights }: SystemMesh): { shape: ElementShape<Quantity>; unitRatio: Quantity } {
  const field = (name: ElementField, stored = fromReal(`spread(element.${name})`)): Quantity =>
    sharedWeights[name] === undefined ? stored : number(sharedWeights[name]);
  return {
    shape: {
      area: field("area"),
      inverseLength: field("inverseLength"),
      firstMass: field("firstMass"),
      sharedMass: field("sharedMass"),
      secondMass: field("secondMass"),
    },
    unitRatio: { ...field("unitRatio", fromF32("element.unitRatio")), isPowerOfTwo: true },
  };
}
