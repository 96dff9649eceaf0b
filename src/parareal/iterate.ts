import { combine } from "../numerics/vectors.ts";
import { speciesNorms } from "../space/norms.ts";
import type { RunPlan } from "./plan.ts";
import { levelOf, States } from "./states.ts";

/** The parareal iterate U: the levels at every window's edge, and how far an iteration has moved them. */
export class Iterate extends States {
  /** By how much `replace` last moved an edge's levels. */
  readonly lastMove: Float64Array;
  private readonly plan: RunPlan;
  /** For each edge, the norm of each species. */
  private readonly norms: number[][] = [];
  /** The norms of every level's move in this iteration. */
  private moves: number[][] = [];
  /** U_old, where an iteration replaces an edge twice. */
  private readonly old: Float64Array | null;

  constructor(plan: RunPlan) {
    const { space, windows, history, method } = plan;
    super(windows.count + 1, windows.levels, space.size);
    this.plan = plan;
    this.lastMove = new Float64Array(windows.levels * space.size);
    this.old = method.relaxation === "FCF" ? new Float64Array(this.values.length) : null;
    this.values.set(history.subarray(0, this.lastMove.length));
    this.measure(0);
  }

  /** The largest norm at an edge. */
  get scale(): Size {
    return largestOf(this.norms);
  }

  /** The largest norm of U_new - U_old, over edges and levels. */
  get increment(): Size {
    const { old, values } = this;
    if (!old) return largestOf(this.moves);
    const { space } = this.plan;
    const move = new Float64Array(space.size);
    const moves = Array.from({ length: values.length / space.size }, (_, index) => {
      combine(1, levelOf(values, index, space.size), -1, levelOf(old, index, space.size), move);
      return speciesNorms(space, move);
    });
    return largestOf(moves);
  }

  /** Edge n has been filled in with a guess, which gets its boundary values here. */
  acceptGuess(n: number): void {
    const { space, windows } = this.plan;
    for (let level = 0; level < windows.levels; level++)
      space.imposeDirichlet(this.state(n, level), windows.timeIn(n - 1, windows.edge(n) - level));
    this.measure(n);
  }

  beginIteration(): void {
    this.moves = [];
    this.old?.set(this.values);
  }

  /** Gives edge n the first of `levels`, as many as it stores. */
  replace(n: number, levels: Float64Array): void {
    const { space, windows } = this.plan;
    overwrite(this.at(n), levels, this.lastMove);
    for (let level = 0; level < windows.levels && !this.old; level++)
      this.moves.push(speciesNorms(space, levelOf(this.lastMove, level, space.size)));
    this.measure(n);
  }

  private measure(n: number): void {
    this.norms[n] = speciesNorms(this.plan.space, this.state(n));
  }
}

/** The largest of some states' norms. */
export interface Size {
  overall: number;
  /** Each species may have its largest in another state. */
  bySpecies: number[];
}

function largestOf(norms: number[][]): Size {
  const bySpecies = norms.reduce((largest, own) => largest.map((size, s) => Math.max(size, own[s])));
  return { overall: norms.reduce((largest, own) => Math.max(largest, Math.hypot(...own)), 0), bySpecies };
}

/** Copies `fresh` to `kept`, and leaves in `move` how far each value moved. */
export function overwrite(kept: Float64Array, fresh: Float64Array, move: Float64Array): void {
  const { length } = kept;
  // Two entries a turn, for the reason given in vectors.ts.
  for (let i = length % 2; i < length; i += 2) {
    const first = fresh[i];
    const second = fresh[i + 1];
    move[i] = first - kept[i];
    move[i + 1] = second - kept[i + 1];
    kept[i] = first;
    kept[i + 1] = second;
  }
  if (length % 2 === 1) [move[0], kept[0]] = [fresh[0] - kept[0], fresh[0]];
}
