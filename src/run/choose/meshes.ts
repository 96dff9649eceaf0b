import { LIMITS } from "../../problem/limits.ts";
import { isMeshOpen } from "../../problem/open-spec.ts";
import { elementCounts, intervalsOf, isPlane } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { Grading } from "../../space/line/grading.ts";
import { axesOf, profilesOf } from "./distance.ts";
import type { Mesh, Search, Trial } from "./trial.ts";

/** Of a first mesh, along each axis. */
const FIRST_ELEMENTS = { line: { least: 24, most: 2 ** 14 }, plane: { least: 16, most: 256 } };
const ELEMENTS_BETWEEN_ANCHORS = 8;
/** An axis of a plane whose error is below this share of the other's is not refined. */
const NEGLIGIBLE_AXIS = 1 / 16;

/** The meshes that a search tries. */
export class Meshes {
  private readonly search: Search;
  /** Null unless the nodes of a line are free. */
  private readonly grading: Grading | null;
  private readonly method: Pick<Mesh, "scheme" | "sampling" | "nodes">;

  constructor(search: Search) {
    const { spec, landmarks, tolerance } = search;
    const { problem, grid, output } = spec;
    const isGraded = isMeshOpen(grid) && !isPlane(problem) && grid.nodes === undefined;
    const probes = (output?.probes ?? []) as number[];
    const isRough = landmarks.axes.some(({ switches, pieces }) => switches.length + pieces.length > 0);
    this.search = search;
    this.grading = isGraded ? new Grading(problem.domain, landmarks.axes[0], probes, tolerance) : null;
    // Finite volumes never overshoot, and averages stand in for nodes on the switches where there can be none.
    const sampling = grid.sampling ?? (isRough ? (isGraded ? "point" : "average") : undefined);
    this.method = {
      scheme: grid.scheme ?? "fd",
      ...(sampling && { sampling }),
      ...(grid.nodes && { nodes: grid.nodes }),
    };
  }

  first(): Mesh {
    const { spec, landmarks } = this.search;
    if (!isMeshOpen(spec.grid)) return { ...this.method, elements: spec.grid.elements };
    const { least, most } = FIRST_ELEMENTS[isPlane(spec.problem) ? "plane" : "line"];
    const counts = intervalsOf(spec.problem).map(([from, to], direction) => {
      const { pieces, spacing } = landmarks.axes[direction];
      const stretches = this.grading ? this.grading.anchors.length - 1 : 0;
      return Math.min(
        Math.max(
          least,
          pieces.length,
          Math.ceil((to - from) / spacing),
          ELEMENTS_BETWEEN_ANCHORS * stretches,
        ),
        most,
      );
    });
    return this.meshOf(counts, null);
  }

  /** A mesh with `factor` times the trial's elements, or as many as the limits allow. Null if that gains little. */
  finer(mesh: Mesh, factor: number, trial: Trial | null): Mesh | null {
    const counts = elementCounts({ problem: this.search.spec.problem, grid: mesh as Spec["grid"] });
    if (counts.length === 1) {
      const room = LIMITS.elements - 4 * (this.grading?.anchors.length ?? 0);
      const elements = Math.min(Math.round(factor * counts[0]), room);
      return elements >= 1.5 * counts[0] ? this.meshOf([elements], trial) : null;
    }
    // Whole multiples keep the nodes, and so a probe's place between them.
    const needs = trial ? axisErrors(trial) : [1, 1];
    for (let most = Math.round(factor); most >= 2; most--) {
      const finer = counts.map(
        (count, k) =>
          count * (needs[k] < NEGLIGIBLE_AXIS ? 1 : Math.max(2, Math.round(most * Math.sqrt(needs[k])))),
      );
      if (finer[0] * finer[1] <= LIMITS.planeElements && Math.max(...finer) <= LIMITS.elements)
        return this.meshOf(finer, trial);
    }
    return null;
  }

  private meshOf(counts: number[], earlier: Trial | null): Mesh {
    const nodes = this.grading?.nodes(counts[0], earlier?.bending ?? null);
    // A `Spec` is typed as a line has it.
    const elements = (counts.length > 1 ? counts : counts[0]) as number;
    return nodes ? { ...this.method, nodes, elements: nodes.length - 1 } : { ...this.method, elements };
  }
}

/** The errors that a plane's two axes cause, judged by second differences, as shares of the larger. */
function axisErrors({ result, ranges }: Trial): number[] {
  const [x, y] = axesOf(result);
  const errors = [1, x.length].map((stride, direction) => {
    let sum = 0;
    for (const profile of profilesOf(result)) {
      for (const [species, values] of Object.values(profile).entries()) {
        for (let node = 0; node < values.length; node++) {
          const index = direction === 0 ? node % x.length : Math.floor(node / x.length);
          if (index === 0 || index === (direction === 0 ? x : y).length - 1) continue;
          sum +=
            ((values[node - stride] - 2 * values[node] + values[node + stride]) / ranges[species] || 0) ** 2;
        }
      }
    }
    return Math.sqrt(sum);
  });
  return errors.map((error) => (error === Math.max(...errors) ? 1 : error / Math.max(...errors)));
}
