import type { Interval } from "../../problem/plane.ts";
import { countUpTo } from "../features/count-up-to.ts";
import type { AxisLandmarks } from "../grid/landmarks.ts";

/** The shares of a mesh's elements that are spread evenly, over the stretches between its anchors, and on narrow features. */
const SHARES = { even: 0.15, stretches: 0.1, pieces: 0.1 };
/** The most by which the density of nodes falls from one element of the earlier mesh to the next. */
const STEEPEST_FALL = 1.5;
/** Of the distance to the next switch: a sliver is this share of the tolerance, and no less than the least. */
const SLIVER_SHARE = 0.02;
const THINNEST_SLIVER = 1e-10;
/** More anchors than this would leave no room to refine between them. */
const MOST_ANCHORS = 2 ** 12;

/** A mesh, with how strongly the solution on it bends at each node. */
export interface Bending {
  x: ArrayLike<number>;
  /** The largest |u_xx| over the run, as a share of the species' range. */
  curvature: Float64Array;
}

/** Rises by its weight from the first place to the last, linearly between them. */
interface Measure {
  places: ArrayLike<number>;
  shares: ArrayLike<number>;
  weight: number;
}

/** Makes meshes of a line with nodes on its switches and probes, and elements that make about equal errors. */
export class Grading {
  /** The places that are nodes of every mesh, the ends among them. */
  readonly anchors: number[];
  private readonly landmarks: AxisLandmarks;
  /** For each jump, the length of the two elements beside it. It is the same in every mesh that has room for it. */
  private readonly slivers: Map<number, number>;

  constructor([from, to]: Interval, landmarks: AxisLandmarks, probes: number[], tolerance: number) {
    const switches = landmarks.switches.length <= MOST_ANCHORS ? landmarks.switches : [];
    const anchors = [from, ...switches, to];
    // A probe that all but coincides with a node needs none of its own.
    for (const probe of probes.slice(0, MOST_ANCHORS)) {
      const next = countUpTo(anchors, probe);
      const gap = Math.min(probe - anchors[next - 1], anchors[next] - probe);
      if (gap > 1e-9 * (to - from)) anchors.splice(next, 0, probe);
    }
    this.anchors = anchors;
    this.landmarks = landmarks;
    const faces = [from, ...switches, to];
    const share = Math.max(SLIVER_SHARE * tolerance, THINNEST_SLIVER);
    const jumps = [...faces.keys()].filter((k) => landmarks.nodalJumps.has(faces[k]));
    this.slivers = new Map(jumps.map((k) => [faces[k], share * shorterGap(faces, k)]));
  }

  /** About `elements` elements. Without an earlier mesh, they gather on the formulas' narrow features. */
  nodes(elements: number, earlier: Bending | null): number[] {
    const { anchors } = this;
    const { pieces } = this.landmarks;
    const evenly = (places: number[], weight: number): Measure => ({
      places,
      shares: places.map((_, k) => k / (places.length - 1)),
      weight,
    });
    const ends = [anchors[0], anchors[anchors.length - 1]];
    const rest = 1 - SHARES.even - SHARES.stretches - SHARES.pieces;
    const bent = earlier && this.bendingMeasure(earlier, rest);
    const measures = [
      evenly(ends, SHARES.even + (bent ? 0 : rest / 2)),
      evenly(anchors, SHARES.stretches),
      evenly([ends[0], ...pieces, ends[1]], SHARES.pieces + (bent ? 0 : rest / 2)),
      ...(bent ? [bent] : []),
    ];
    const places = Float64Array.from(
      new Set(measures.flatMap((measure) => Array.from(measure.places))),
    ).sort();
    const counts = places.map((at) =>
      measures.reduce(
        (sum, { places, shares, weight }) => sum + elements * weight * interpolate(places, shares, at),
        0,
      ),
    );

    const nodes = [anchors[0]];
    for (let k = 1; k < anchors.length; k++) {
      const [before, after] = [anchors[k - 1], anchors[k]].map((at) => interpolate(places, counts, at));
      const count = Math.max(1, Math.round(after - before));
      for (let i = 1; i < count; i++)
        nodes.push(interpolate(counts, places, before + ((after - before) * i) / count));
      nodes.push(anchors[k]);
    }
    return this.withSlivers(nodes);
  }

  /** A node samples one side of a jump for its whole cell, so the cell of a node on a jump is made negligible. */
  withSlivers(nodes: number[]): number[] {
    const all = nodes.flatMap((at, i) => {
      const sliver = this.slivers.get(at);
      if (!sliver) return at;
      const width = Math.max(Math.min(sliver, shorterGap(nodes, i) / 4), 2 ** -44 * Math.abs(at));
      return [at - width, at, at + width].filter(
        (node) => node >= nodes[0] && node <= nodes[nodes.length - 1],
      );
    });
    // Where float64 has no room for all of them, some coincide.
    return [...new Set(all)].sort((a, b) => a - b);
  }

  /** An element's error goes as its length squared times the curvature. Null if the solution is straight. */
  private bendingMeasure({ x, curvature }: Bending, weight: number): Measure | null {
    const elements = x.length - 1;
    const switches = new Set(this.landmarks.switches);
    const { nodalJumps } = this.landmarks;
    // A corner or a jump on a node is no error of the mesh.
    const isOnSwitch = (i: number): boolean =>
      switches.has(x[i]) || nodalJumps.has(x[i - 1]) || nodalJumps.has(x[i + 1]);
    const atNode = (i: number): number => (isOnSwitch(i) ? 0 : Math.sqrt(curvature[i]));
    const density = new Float64Array(elements).map((_, e) => Math.max(atNode(e), atNode(e + 1)));
    for (let e = 1; e < elements; e++) density[e] = Math.max(density[e], density[e - 1] / STEEPEST_FALL);
    for (let e = elements - 2; e >= 0; e--) density[e] = Math.max(density[e], density[e + 1] / STEEPEST_FALL);
    const shares = new Float64Array(elements + 1);
    for (let e = 0; e < elements; e++) shares[e + 1] = shares[e] + density[e] * (x[e + 1] - x[e]);
    const total = shares[elements];
    // Below this the curvature is mostly rounding.
    return total > 1e-5 && Number.isFinite(total)
      ? { places: x, shares: shares.map((share) => share / total), weight }
      : null;
  }
}

/** From one of some increasing places to its nearer neighbour. */
function shorterGap(places: number[], k: number): number {
  const gaps = [places[k] - places[k - 1], places[k + 1] - places[k]];
  return Math.min(...gaps.filter(Number.isFinite));
}

function interpolate(places: ArrayLike<number>, values: ArrayLike<number>, at: number): number {
  const k = Math.min(Math.max(countUpTo(places, at), 1), places.length - 1);
  const share = (at - places[k - 1]) / (places[k] - places[k - 1] || 1);
  return values[k - 1] + share * (values[k] - values[k - 1]);
}

/** Keeps the largest curvature at each node of a line, of all the states that it is shown. */
export class CurvatureWatch {
  private readonly x: Float64Array;
  private readonly inverseLengths: Float64Array;
  private readonly nodes: number;
  private readonly largest: Float64Array;

  /** On a ring, a state lacks the last of `x`. */
  constructor(x: Float64Array, size: number, species: number) {
    this.x = x;
    this.inverseLengths = x.subarray(1).map((at, e) => 1 / (at - x[e]));
    this.nodes = size / species;
    this.largest = new Float64Array(size);
  }

  /** The state's curvature counts `weight` times. */
  see(state: ArrayLike<number>, weight: number): void {
    const { nodes, inverseLengths, largest } = this;
    for (let from = 0; from < largest.length; from += nodes) {
      let slope = (state[from + 1] - state[from]) * inverseLengths[0];
      for (let i = 1, entry = from + 1; i < inverseLengths.length; i++, entry++) {
        const next = (state[i + 1 < nodes ? entry + 1 : from] - state[entry]) * inverseLengths[i];
        const turn = weight * Math.abs(next - slope);
        if (turn > largest[entry]) largest[entry] = turn;
        slope = next;
      }
    }
  }

  bending(ranges: readonly number[]): Bending {
    const { x, nodes, largest } = this;
    const curvature = x.map((_, i) => {
      if (i === 0 || i === x.length - 1) return 0;
      const turn = ranges.reduce(
        (most, range, species) => Math.max(most, largest[species * nodes + i] / range || 0),
        0,
      );
      return (2 * turn) / (x[i + 1] - x[i - 1]);
    });
    return { x, curvature };
  }
}
