/** A plane's picture read as a film: where a time falls, and what its seams hold. */
import { indexAtMost, nearestIndex, windowEdges } from "../solve/frames.ts";
import type { Frame } from "../solve/messages.ts";
import { type Axis, createScale, extent, type Scale } from "../ui/scale.ts";
import { type Clip, makeClip, type Nodes } from "./clips.ts";

export type PlaneFrame = Frame & Nodes;

/** A window, and the share of it that has passed. */
export interface Place {
  window: number;
  phase: number;
}

/** One species at one iteration. */
export class Film {
  readonly frame: PlaneFrame;
  readonly edges: Float64Array;
  readonly windows: number;
  /** The domain's width over its height. */
  readonly aspect: number;
  /** The largest jump at the end of each window but the last; infinite where steps failed. */
  readonly largestJumps: number[];
  private readonly nodes: number;

  constructor(frame: PlaneFrame) {
    const { x, y } = frame;
    this.frame = frame;
    this.edges = windowEdges(frame);
    this.windows = this.edges.length - 1;
    this.nodes = x.length * y.length;
    this.aspect = (x[x.length - 1] - x[0]) / (y[y.length - 1] - y[0]);
    this.largestJumps = Array.from({ length: this.windows - 1 }, (_, window) =>
      Math.abs(extent([this.jumpAfter(window)])[1]),
    );
  }

  get endTime(): number {
    return this.edges[this.windows];
  }

  /** An edge belongs to the window that starts there. */
  placeOf(time: number): Place {
    const window = Math.min(indexAtMost(this.edges, time), this.windows - 1);
    const [from, to] = this.edges.subarray(window);
    return { window, phase: Math.min(1, (time - from) / (to - from)) };
  }

  timeOf({ window, phase }: Place): number {
    const [from, to] = this.edges.subarray(window);
    return from + phase * (to - from);
  }

  /** Counts the window's frames, which need not be evenly spaced. */
  momentOf(place: Place): number {
    const { times, firstRows } = this.frame;
    const own = times.subarray(firstRows[place.window], firstRows[place.window + 1]);
    const time = this.timeOf(place);
    const before = Math.min(indexAtMost(own, time), own.length - 2);
    return before + Math.min(1, (time - own[before]) / (own[before + 1] - own[before]));
  }

  /** A window's frames, out of the picture's values or errors. */
  during(window: number, field: Float64Array): Float64Array {
    const { firstRows } = this.frame;
    return field.subarray(firstRows[window] * this.nodes, firstRows[window + 1] * this.nodes);
  }

  /** At each node, how far the window's end is from the next one's start. */
  jumpAfter(window: number): Float64Array {
    const { values } = this.frame;
    const start = this.during(window + 1, values);
    return this.during(window, values)
      .slice(-this.nodes)
      .map((end, node) => Math.abs(end - start[node]));
  }

  /** The node nearest to a point that is given as shares of the domain. */
  nodeAt(across: number, up: number): { index: number; column: number; row: number } {
    const { x, y } = this.frame;
    const nearest = (nodes: Float64Array, share: number): number =>
      nearestIndex(nodes, nodes[0] + share * (nodes[nodes.length - 1] - nodes[0]));
    const [column, row] = [nearest(x, across), nearest(y, up)];
    return { index: row * x.length + column, column, row };
  }

  /** Out of a window's frames. */
  valueAt(frames: Float64Array, moment: number, node: number): number {
    const [early, late] = [Math.floor(moment), Math.ceil(moment)].map((at) => frames[at * this.nodes + node]);
    return early + (moment % 1) * (late - early);
  }
}

/** One quantity of a film in colour. Each window's clip is made when it is first shown. */
export class Reel {
  readonly scale: Scale;
  readonly framesOf: (window: number) => Float64Array;
  private readonly nodes: Nodes;
  private readonly clips: Clip[] = [];

  constructor(nodes: Nodes, colours: Axis, framesOf: (window: number) => Float64Array) {
    this.nodes = nodes;
    this.scale = createScale(colours, [], false);
    this.framesOf = framesOf;
  }

  clipOf(window: number): Clip {
    this.clips[window] ??= makeClip(this.nodes, this.framesOf(window), this.scale);
    return this.clips[window];
  }
}

/** The picture along one row of nodes, as a line would have it. */
export function sectionOf(frame: PlaneFrame, row: number): Frame {
  const { x, y, times } = frame;
  const values = new Float64Array(times.length * x.length);
  for (let time = 0; time < times.length; time++) {
    const start = (time * y.length + row) * x.length;
    values.set(frame.values.subarray(start, start + x.length), time * x.length);
  }
  return { ...frame, y: undefined, values, errors: null };
}
