import type { Relaxation } from "../problem/spec.ts";
import { type Edges, largerOf, type Size, type StateStore } from "./store.ts";

/** The parareal iterate U: the levels at every window's edge, and how far each iteration has moved them. */
export class Iterate<Edge> implements Edges<Edge> {
  readonly windows: number;
  readonly relaxation: Relaxation;
  /** By how much `replace` last moved an edge's levels. */
  readonly lastMove: Edge;
  /** The largest norm at an edge, as last measured. */
  scale: Size = { overall: 0, bySpecies: [] };
  private readonly store: StateStore<Edge>;
  private readonly edges: Edges<Edge>;
  /** U_old, where an iteration replaces an edge twice. */
  private readonly old: Edges<Edge> | null;
  private readonly sizes: Promise<Size>[] = [];
  private moves: Promise<Size>[] = [];
  private readonly increments: Size[] = [];

  constructor(store: StateStore<Edge>, windows: number, relaxation: Relaxation = "F") {
    this.store = store;
    this.windows = windows;
    this.relaxation = relaxation;
    this.edges = store.allocate(windows + 1);
    this.old = relaxation === "FCF" ? store.allocate(windows + 1) : null;
    this.lastMove = store.allocate(1).at(0);
  }

  at(n: number): Edge {
    return this.edges.at(n);
  }

  /** The state at edge n. See `StateStore.read`. */
  read(n: number): Promise<Float64Array> {
    return this.store.read(this.at(n));
  }

  /** Edge n has been filled in, with the initial state or a guess. */
  accept(n: number): void {
    if (this.old) this.store.overwrite(this.old.at(n), this.at(n), this.lastMove);
    this.sizes[n] = this.store.measure(this.at(n), "newest");
  }

  /** Gives edge n the first of `levels`, as many as it stores. */
  replace(n: number, levels: Edge): void {
    const { store } = this;
    store.overwrite(this.at(n), levels, this.lastMove);
    if (!this.old) this.moves.push(store.measure(this.lastMove, "all"));
    this.sizes[n] = store.measure(this.at(n), "newest");
  }

  async measureScale(): Promise<void> {
    this.scale = await largestAwaited(await this.sizes[0], this.sizes);
  }

  /** Closes an iteration. Returns the largest norm of U_new - U_old, over edges and levels. */
  async measureIncrement(): Promise<number> {
    const { store, old, lastMove } = this;
    for (let n = 1; old && n <= this.windows; n++) {
      store.overwrite(old.at(n), this.at(n), lastMove);
      this.moves.push(store.measure(lastMove, "all"));
    }
    const still = { overall: 0, bySpecies: this.scale.bySpecies.map(() => 0) };
    const increment = await largestAwaited(still, this.moves);
    this.moves = [];
    this.increments.push(increment);
    return increment.overall;
  }

  /** Every increment so far against the latest scale, so that their ratios are those of the norms. */
  relativeIncrements(): number[] {
    return this.increments.map(({ bySpecies }) => this.relate(bySpecies));
  }

  /** The largest of the species' norms, each over that species' size. */
  relate(norms: number[]): number {
    const { overall, bySpecies } = this.scale;
    return Math.max(...norms.map((size, species) => size / (bySpecies[species] || overall || 1)));
  }
}

/** The sizes are awaited one by one, since `Promise.all` refuses millions. */
async function largestAwaited(least: Size, sizes: Promise<Size>[]): Promise<Size> {
  let largest = least;
  for (const size of sizes) largest = largerOf(largest, await size);
  return largest;
}
