/** How far apart two solutions are that may lie on different meshes. */
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import { speciesBlock } from "../../space/norms.ts";
import type { Stepped } from "./stepped.ts";

/** A cubic's error is of fourth order, so it does not disturb a difference of the second. */
const STENCIL = 4;

/** For each species, the L2 norm of the difference at the end time, on the nodes of `coarse`. */
export function differenceAtEnd(coarse: Stepped, fine: Stepped): number[] {
  const { space } = coarse;
  const [own, other] = [coarse, fine].map(({ edges, windows }) => edges.state(windows));
  // A periodic direction lists its first node twice.
  const entries = space.listed(speciesBlock(space, own, 0).map((_, entry) => entry));
  return space.species.map((_, species) => {
    const listed = fine.space.listed(speciesBlock(fine.space, other, species));
    const sampled = resample(listed, axesOf(fine.space), axesOf(space));
    const values = speciesBlock(space, own, species);
    const difference = new Float64Array(values.length);
    for (const [node, entry] of entries.entries()) difference[entry] = values[entry] - sampled[node];
    return space.speciesNorm(difference);
  });
}

function axesOf({ x, y }: MeshedProblem): Float64Array[] {
  return y ? [x, y] : [x];
}

/** Values with x running fastest, from the nodes of one mesh to those of another. */
function resample(values: ArrayLike<number>, from: Float64Array[], to: Float64Array[]): ArrayLike<number> {
  let result = values;
  // Each pass takes the fastest direction and makes it the slowest, so that all end where they began.
  for (const [axis, nodes] of from.entries()) {
    const lines = result.length / nodes.length;
    const next = new Float64Array(lines * to[axis].length);
    for (const [target, { first, weights }] of stencils(nodes, to[axis]).entries()) {
      for (let line = 0; line < lines; line++) {
        for (let k = 0; k < weights.length; k++)
          next[target * lines + line] += weights[k] * result[line * nodes.length + first + k];
      }
    }
    result = next;
  }
  return result;
}

/** For each of `places`, Lagrange's weights of the nodes around it. At a node they pick that node alone. */
function stencils(nodes: Float64Array, places: Float64Array): { first: number; weights: Float64Array }[] {
  const length = Math.min(STENCIL, nodes.length);
  let first = 0;
  return Array.from(places, (place) => {
    while (first + length < nodes.length && nodes[first + STENCIL / 2] < place) first++;
    const near = nodes.subarray(first, first + length);
    const weights = near.map((own) =>
      near.reduce(
        (product, other) => (other === own ? product : (product * (place - other)) / (own - other)),
        1,
      ),
    );
    return { first, weights };
  });
}
