import { arrayEvaluator } from "../../formula/evaluate.ts";
import { applyPaint, type Stroke } from "../../problem/paint.ts";
import { elementCounts, intervalsOf, isPeriodic } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { parseFormulas } from "../../problem/species.ts";
import type { Nodes } from "./clips.ts";

/** A finer mesh could not be painted at the pointer's pace. */
const MOST_INTERVALS = 192;

/** A species at t = 0, worked out on the page so that paint shows before any run has. */
export class InitialState {
  readonly nodes: Nodes;
  /** The domain's sides. */
  readonly lengths: number[];
  /** The wider of the mesh's two. */
  readonly spacing: number;
  private readonly periodic: boolean[];
  private readonly unpainted: Float64Array;

  constructor(spec: Spec, species: number) {
    const [domain, elements] = [intervalsOf(spec.problem), elementCounts(spec)];
    this.periodic = domain.map((_, direction) => isPeriodic(spec.problem, direction));
    const [x, y] = domain.map(([from, to], direction) => {
      const intervals = Math.min(elements[direction] ?? MOST_INTERVALS, MOST_INTERVALS);
      return Float64Array.from({ length: intervals + 1 }, (_, i) => from + ((to - from) * i) / intervals);
    });
    this.nodes = { x, y };
    this.lengths = domain.map(([from, to]) => to - from);
    this.spacing = Math.max(x[1] - x[0], y[1] - y[0]);
    this.unpainted = new Float64Array(x.length * y.length);
    const inputs = {
      x: this.unpainted.map((_, node) => x[node % x.length]),
      y: this.unpainted.map((_, node) => y[Math.floor(node / x.length)]),
    };
    arrayEvaluator([parseFormulas(spec.problem, species).initial])(inputs, [this.unpainted]);
  }

  /** A copy of `beneath` with the strokes on it. */
  painted(strokes: readonly Stroke[], beneath = this.unpainted): Float64Array {
    const values = beneath.slice();
    const [x, y] = [this.nodes.x, this.nodes.y].map((nodes, direction) => ({
      nodes,
      period: this.periodic[direction] ? this.lengths[direction] : null,
    }));
    applyPaint(values, strokes, x, y);
    return values;
  }
}
