import { BackendError } from "../../../errors.ts";
import type { AxisOperator } from "../../../space/plane/axis-operator.ts";

/** The solves move nodes in tiles of this many by this many. */
export const TILE = 4;
/** Up to this many tiles, a thread takes one: small planes need all the threads that they can get. */
const SHORT_LINE_TILES = 40;
/** Longer runs would not stay in registers. */
const MOST_RUN_TILES = 8;
/** A workgroup has about this many threads, and more only if one bundle of lines needs them. */
const GROUP_THREADS = 128;
/** A workgroup's threads are a multiple of this. lavapipe gets these kernels wrong in a subgroup that is partly filled. */
const THREAD_GRAIN = 16;
/** Each keeps 64 bytes of workgroup memory, of which WebGPU promises 16 KiB. */
const MOST_THREADS = 256;
/** A value that has decayed by this much on its way along a line is below the rounding of an f32. */
const NEGLIGIBLE = 1e-9;

/** How lines.wgsl divides one direction's lines among threads. */
export interface LineShape {
  runTiles: number;
  segments: number;
  bundles: number;
}

export function tilesOf(nodes: number): number {
  return Math.ceil(nodes / TILE);
}

/** For `lines` lines of `nodes` nodes. Throws a BackendError if a workgroup of `mostThreads` cannot hold one. */
export function shapeLines(nodes: number, lines: number, mostThreads: number): LineShape {
  const tiles = tilesOf(nodes);
  const threads = Math.min(mostThreads, MOST_THREADS);
  const runTiles = Math.max(tiles <= SHORT_LINE_TILES ? 1 : 2, Math.ceil(tiles / threads));
  if (runTiles > MOST_RUN_TILES)
    throw new BackendError(
      `the GPU's kernels take a plane of at most ${TILE * MOST_RUN_TILES * threads} nodes in each direction`,
    );
  const runs = Math.ceil(tiles / runTiles);
  let bundles = 1;
  while (2 * bundles * runs <= GROUP_THREADS && bundles < tilesOf(lines)) bundles *= 2;
  const grain = Math.max(THREAD_GRAIN / bundles, 1);
  return { runTiles, segments: grain * Math.ceil(runs / grain), bundles };
}

/** A shift p of the matrix H = dt `operator` + `offset`. */
export interface ShiftedLine {
  operator: AxisOperator;
  dt: number;
  offset: number;
  shift: number;
}

/** For each node, as in lines.wgsl. */
interface NodeFactors {
  fromBefore: Float64Array;
  fromAfter: Float64Array;
  weight: Float64Array;
  /** What the ring's further turns multiply an inflow by. */
  closure: number;
}

/** `factors` of lines.wgsl. */
export function tabulateFactors(lines: ShiftedLine[], { runTiles, segments }: LineShape): Float32Array {
  const run = TILE * runTiles;
  const length = 4 * (1 + segments * (1 + run));
  const table = new Float32Array(lines.length * length);
  for (const [index, line] of lines.entries()) {
    const part = table.subarray(index * length);
    const { fromBefore, fromAfter, weight, closure } = (line.operator.periodic ? factorRing : factorLine)(
      line,
    );
    const runs = Math.ceil(weight.length / run);
    let slowest = 0;
    for (let segment = 0; segment < segments; segment++) {
      let [forward, backward] = [1, 1];
      for (let i = 0, node = segment * run; i < run; i++, node++) {
        // Past the last node, values pass through unchanged.
        const factors = [fromBefore[node] ?? 1, fromAfter[node] ?? 1, weight[node] ?? 0];
        part.set(factors, 4 * (1 + (1 + i) * segments + segment));
        forward *= factors[0];
        backward *= factors[1];
      }
      part.set([forward, backward], 4 * (1 + segment));
      if (segment > 0 && segment < runs - 1) slowest = Math.max(slowest, forward, backward);
    }
    // The first run, the last and the padding may pass on more than the others, so they count for nothing.
    const decayingRuns = slowest < 1 ? Math.ceil(Math.log(NEGLIGIBLE) / Math.log(slowest)) : segments;
    part.set([1 / line.shift, Math.min(decayingRuns + 2 + segments - runs, segments), closure]);
  }
  return table;
}

/** Eliminates from each end towards the other. A Dirichlet node keeps zeros, and so gets no correction. */
function factorLine({ operator, dt, offset, shift }: ShiftedLine): NodeFactors {
  const { first, end, lower, upper } = operator;
  const diagonal = operator.diagonal.map((entry) => dt * entry + offset + shift);
  const [fromBefore, fromAfter] = [diagonal.map(() => 0), diagonal.map(() => 0)];
  const [forwardPivots, backwardPivots] = [diagonal.slice(), diagonal.slice()];
  for (let i = first + 1; i < end; i++) {
    fromBefore[i] = (-dt * lower[i]) / forwardPivots[i - 1];
    forwardPivots[i] += fromBefore[i] * dt * upper[i - 1];
  }
  for (let i = end - 2; i >= first; i--) {
    fromAfter[i] = (-dt * upper[i]) / backwardPivots[i + 1];
    backwardPivots[i] += fromAfter[i] * dt * lower[i + 1];
  }
  const weight = diagonal.map((entry, i) =>
    i >= first && i < end ? shift / (forwardPivots[i] + backwardPivots[i] - entry) : 0,
  );
  return { fromBefore, fromAfter, weight, closure: 1 };
}

/** On an endless line, a value falls off by the same factor from each node to the next. A ring repeats that line. */
function factorRing({ operator, dt, offset, shift }: ShiftedLine): NodeFactors {
  const nodes = operator.diagonal.length;
  const [coupling, rowSum] = [dt * operator.coupling, offset + shift];
  const root = Math.sqrt(rowSum * (rowSum + 4 * coupling));
  const falloff = (2 * coupling) / (rowSum + 2 * coupling + root);
  const fromBefore = new Float64Array(nodes).fill(falloff);
  const weight = new Float64Array(nodes).fill(shift / root);
  return { fromBefore, fromAfter: fromBefore, weight, closure: 1 / (1 - falloff ** nodes) };
}
