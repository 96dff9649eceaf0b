import { type Block, blockOf, isZero, type Vector } from "../../../codegen/blocks.ts";
import type { Code, Real } from "../../../codegen/index.ts";
import { isNumber } from "../../../formula/tree.ts";
import type { LineEquation } from "../../../space/line/equation.ts";
import type { ElementSide, NodeValues, RowPart } from "./rows.ts";

/** What elimination has made of the node before: x = reduced + backward x_next + fromLast x_last. */
export interface Eliminated {
  reduced: Vector;
  /** 1 - backward - fromLast, computed without that cancellation. */
  passedOn: Block;
  fromLast: Block;
  /** A ring's last rows: their coupling to the next node, and what the eliminations have added to them. */
  lastToNext: Block;
  last: RowPart;
  /** Negative once a pivot's determinant has been. */
  sign: Real;
}

/** What the sweep brings to a node. */
export interface Front {
  values: NodeValues;
  /** Its rows so far, with their coupling to the node before, and the flow that they lose to it. */
  rows: ElementSide;
  outflow: Vector;
  before: Eliminated;
}

/** Zeros that later eliminations can fill in become ordinary values, which a loop may change. */
export function withRoomToFill(code: Code, equation: LineEquation, first: Eliminated): Eliminated {
  const reaches = reachability(equation);
  const open = (value: Real): Real => (isZero(value) ? code.variable(value).value : value);
  const filled = (block: Block): Block =>
    blockOf(block.length, (own, other) => (reaches[own][other] ? open(block[own][other]) : code.real(0)));
  const along = { ...first, reduced: first.reduced.map(open), passedOn: filled(first.passedOn) };
  if (!equation.mesh.periodic) return along;
  const last = { residual: first.last.residual.map(open), excess: filled(first.last.excess) };
  return { ...along, fromLast: filled(first.fromLast), lastToNext: filled(first.lastToNext), last };
}

/** Whether one species' equation depends on another species, however indirectly. */
function reachability({ species }: LineEquation): boolean[][] {
  const reaches = species.map(({ capacity, flow, drift, load, ends }, own) => {
    const terms = [
      capacity,
      flow,
      drift,
      load,
      ...ends.flatMap((end) => (end && !end.dirichlet ? [end.inflow] : [])),
    ];
    return species.map(
      (_, other) =>
        own === other ||
        terms.some(
          ({ byValue, byGradient }) => !isNumber(byValue[other], 0) || !isNumber(byGradient[other], 0),
        ),
    );
  });
  for (const via of species.keys()) {
    for (const row of reaches)
      for (const other of species.keys()) row[other] ||= row[via] && reaches[via][other];
  }
  return reaches;
}
