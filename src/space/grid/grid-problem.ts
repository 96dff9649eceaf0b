import type { Inputs } from "../../formula/evaluate.ts";
import {
  binary,
  choice,
  dependsOnState,
  type Expression,
  number,
  variable,
  ZERO,
} from "../../formula/tree.ts";
import type { Point } from "../../problem/plane.ts";
import { PLANE_SIDES } from "../../problem/species.ts";
import { BranchGuard } from "../branch-guard.ts";
import type { Thinning } from "../discretisation.ts";
import { countUpTo } from "../features/count-up-to.ts";
import type { Axis } from "./axis.ts";
import type { GivenSpecies } from "./sampled-formulas.ts";

/** The part of a `MeshedProblem` that is the same on a line and on a plane. */
export abstract class GridProblem {
  readonly size: number;
  readonly species: readonly string[];
  readonly x: Float64Array;
  readonly y?: Float64Array;
  protected abstract readonly initial: Float64Array;
  /** For each species; null for one without an exact solution. */
  protected abstract readonly exactAtEnd: (Float64Array | null)[];
  private readonly axes: Axis[];
  private readonly guard: BranchGuard | null;

  /** `coordinates` are those of every node, and `reactions` has what each species takes there. */
  constructor(axes: Axis[], coordinates: Inputs, given: GivenSpecies[], reactions: Expression[]) {
    const nodes = axes.reduce((count, axis) => count * axis.nodes, 1);
    const atNodes = given.flatMap((species, index) => [reactions[index], ...sideFormulas(axes, species)]);
    this.axes = axes;
    this.species = given.map(({ typed }) => typed.name);
    this.size = given.length * nodes;
    [this.x, this.y] = axes.map(({ x }) => x);
    this.guard = BranchGuard.of(atNodes.filter(dependsOnState), coordinates, nodes, given.length);
  }

  abstract speciesNorm(values: Float64Array): number;

  confine(state: Float64Array, correction: Float64Array, time: number): boolean {
    return this.guard?.confine(state, correction, time) ?? false;
  }

  initialState(): Float64Array {
    return this.initial.slice();
  }

  /** Over the species that have an exact solution. */
  exactError(state: Float64Array): number | null {
    const errors = this.exactAtEnd.flatMap((exact, species) =>
      exact ? [this.speciesNorm(exact.map((value, i) => state[species * exact.length + i] - value))] : [],
    );
    return errors.length > 0 ? Math.hypot(...errors) : null;
  }

  /** A periodic direction repeats its first node. */
  listed(values: Float64Array): number[] {
    const all = this.axes.map((axis) => everyNth(axis, 1));
    return entriesOf(this.axes, all).map((entry) => values[entry]);
  }

  interpolationAt(point: Point): { nodes: number[]; weights: number[] } {
    let weights = [1];
    const around = this.axes.map(({ x, elements }, direction) => {
      const at = [point].flat()[direction];
      const element = Math.min(Math.max(countUpTo(x, at) - 1, 0), elements - 1);
      const share = (at - x[element]) / (x[element + 1] - x[element]);
      weights = [1 - share, share].flatMap((factor) => weights.map((weight) => factor * weight));
      return [element, element + 1];
    });
    return { nodes: entriesOf(this.axes, around), weights };
  }

  /** At most `count` intervals in each direction. */
  thin(count: number): Thinning {
    const { axes, species } = this;
    const strides = axes.map(({ elements }) => Math.ceil(elements / count));
    const shown = axes.map((axis, direction) => everyNth(axis, strides[direction]));
    const [x, y] = axes.map((axis, direction) => Float64Array.from(shown[direction], (i) => axis.x[i]));
    // In a state the species follow one another like the nodes of one more axis.
    const entries = entriesOf([...axes, { nodes: species.length }], [...shown, [...species.keys()]]);
    return {
      stride: strides[0],
      x,
      ...(y && { strideY: strides[1], y }),
      entries: Uint32Array.from(entries),
    };
  }
}

/** Each side's formula, made zero at the nodes off that side. */
function sideFormulas(axes: Axis[], { formulas }: GivenSpecies): Expression[] {
  return PLANE_SIDES.slice(0, 2 * axes.length).map((name, side) => {
    const { x: positions, elements } = axes[side >> 1];
    const isOnSide = binary("==", variable(side < 2 ? "x" : "y"), number(positions[(side % 2) * elements]));
    return choice(isOnSide, formulas[name], ZERO);
  });
}

/** The last node is always among them. */
function everyNth({ elements }: Axis, stride: number): number[] {
  return new Array<number>(Math.ceil(elements / stride) + 1)
    .fill(0)
    .map((_, k) => Math.min(k * stride, elements));
}

/** The places in a state of all combinations of the nodes `chosen` along each axis. */
function entriesOf(axes: { nodes: number }[], chosen: number[][]): number[] {
  let [entries, stride] = [[0], 1];
  for (const [direction, { nodes }] of axes.entries()) {
    const wider = new Array<number>(entries.length * chosen[direction].length);
    let at = 0;
    for (const i of chosen[direction])
      for (const entry of entries) wider[at++] = entry + stride * (i % nodes);
    [entries, stride] = [wider, stride * nodes];
  }
  return entries;
}
