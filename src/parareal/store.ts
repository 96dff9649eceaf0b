/** The largest of some states' norms. */
export interface Size {
  overall: number;
  /** Each species may have its largest in another state. */
  bySpecies: number[];
}

/** Some edges, by their index. */
export interface Edges<Edge> {
  at(n: number): Edge;
}

/**
 * Holds the iteration's states, wherever they live. An `Edge` is a handle on the levels at one edge of a window.
 * Operations take effect in the order of their calls, so a store on a device can queue them and answer later.
 */
export interface StateStore<Edge> {
  /** So many edges, all zero. */
  allocate(count: number): Edges<Edge>;
  /** out = p first + q second */
  combine(p: number, first: Edge, q: number, second: Edge, out: Edge): void;
  /** Copies `fresh` to `kept`, and leaves the difference of the two in `move`. */
  overwrite(kept: Edge, fresh: Edge, move: Edge): void;
  /** The norms that an edge has at the time of the call. */
  measure(edge: Edge, levels: "newest" | "all"): Promise<Size>;
  /** The newest level, on the host. It must not be changed, and holds until the edge is next written. */
  read(edge: Edge): Promise<Float64Array>;
}

export function largerOf(a: Size, b: Size): Size {
  return {
    overall: Math.max(a.overall, b.overall),
    bySpecies: a.bySpecies.map((size, species) => Math.max(size, b.bySpecies[species])),
  };
}
