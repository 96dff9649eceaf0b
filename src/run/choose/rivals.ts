import { LIMITS } from "../../problem/limits.ts";
import { meshNodes } from "../../problem/nodes.ts";
import { elementCounts, isPlane } from "../../problem/plane.ts";
import { countUpTo } from "../../space/features/count-up-to.ts";
import { Grading } from "../../space/line/grading.ts";
import type { Mesh, Search } from "./trial.ts";

/** By the fewest elements along an axis: how many times as wide the rival's are. A coarse mesh gets a finer rival. */
const RATIOS = [
  { from: 128, ratio: 4 },
  { from: 32, ratio: 2 },
  { from: 0, ratio: 1 / 2 },
];
/** A switch within this share of the domain from a node is on that node. */
const ON_NODE = 1e-9;

/** A mesh against which a given one is checked. Their distance is `magnification` times the given one's error. */
export interface Rival {
  mesh: Mesh;
  magnification: number;
}

/** One of another width, and on a line also one with nodes on the switches that the given mesh misses. */
export function rivalsOf({ spec, landmarks, tolerance }: Search, mesh: Mesh, mayBeCoarser: boolean): Rival[] {
  const counts = elementCounts(spec);
  const hasRoomToRefine =
    2 * Math.max(...counts) <= LIMITS.elements && 4 * counts[0] * (counts[1] ?? 1) <= LIMITS.planeElements;
  const { ratio } =
    RATIOS.find(({ from }) => (from > 0 ? mayBeCoarser && Math.min(...counts) >= from : hasRoomToRefine)) ??
    RATIOS[1];
  const magnification = Math.abs(ratio ** 2 - 1);
  const scaled = counts.map((count) => Math.max(Math.round(count / ratio), 2));
  const [marks] = landmarks.axes;
  if (isPlane(spec.problem) || (mesh.nodes === undefined && marks.switches.length === 0)) {
    // A `Spec` is typed as a line has it.
    return [
      { mesh: { ...mesh, elements: (scaled.length > 1 ? scaled : scaled[0]) as number }, magnification },
    ];
  }

  const x = Array.from(meshNodes(spec));
  const slack = ON_NODE * (x[x.length - 1] - x[0]);
  const isAmong = (places: number[], at: number): boolean =>
    places[countUpTo(places, at + slack) - 1] >= at - slack;
  const listed = (nodes: number[]): Mesh => ({ ...mesh, nodes, elements: nodes.length - 1 });
  const nodes =
    ratio > 1
      ? x.filter((at, i) => i % ratio === 0 || i === x.length - 1 || isAmong(marks.switches, at))
      : x.flatMap((at, i) => (i > 0 ? [(x[i - 1] + at) / 2, at] : at));
  const rivals = [{ mesh: listed(nodes), magnification }];
  const missed = marks.switches.filter((at) => !isAmong(x, at));
  if (missed.length === 0 || x.length + 3 * marks.switches.length > LIMITS.elements) return rivals;
  const grading = new Grading(spec.problem.domain, marks, [], tolerance);
  return [
    ...rivals,
    { mesh: listed(grading.withSlivers([...x, ...missed].sort((a, b) => a - b))), magnification: 1 },
  ];
}
