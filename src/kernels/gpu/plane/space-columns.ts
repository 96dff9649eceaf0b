import { PLANE_SIDES } from "../../../problem/species.ts";
import type { PlaneEquation } from "../../../space/plane/equation.ts";
import { sideNodes } from "../../../space/plane/mesh.ts";
import { storeColumn } from "../columns.ts";
import { renumbering } from "../terms.ts";
import type { SpeciesTerms, Term } from "./terms.ts";

/** `spaceColumns` of terms.wgsl, with the terms that read it. */
export interface SpaceColumns {
  species: SpeciesTerms[];
  values: Float32Array<ArrayBuffer>;
  /** The power of two by which each column is divided. */
  magnitudes: number[];
  nodeColumns: number;
}

/**
 * Keeps the columns that the terms read. A side gets its own copy of its part of a column, since the values
 * elsewhere, as of exp(50 x) on the left, would give it a scale in which it vanishes.
 */
export function gatherColumns({ mesh, nodeColumns }: PlaneEquation, terms: SpeciesTerms[]): SpaceColumns {
  const [width, height] = mesh.axes.map(({ nodes }) => nodes);
  const alongSides = PLANE_SIDES.map((_, side) => {
    const { first, stride, count } = sideNodes(mesh, side);
    return (column: Float64Array) =>
      Float64Array.from({ length: count }, (_, k) => column[first + k * stride]);
  });
  const places = [(column: Float64Array) => column, ...alongSides];

  const species: SpeciesTerms[] = terms.map(({ decay }) => ({ given: [], reacting: [], decay }));
  const columns = places.map((): Float64Array[] => []);
  for (const [place, partOf] of places.entries()) {
    const first = columns.flat().length;
    const kept: number[] = [];
    const renumber = renumbering((index) => {
      if (!kept.includes(index)) kept.push(index);
      return first + kept.indexOf(index);
    });
    const renumbered = ({ value, byValue, weight }: Term): Term => ({
      value: renumber(value),
      byValue: byValue.map(renumber),
      weight,
    });
    for (const [s, sorted] of species.entries())
      for (const kind of ["given", "reacting"] as const) sorted[kind].push(renumbered(terms[s][kind][place]));
    columns[place] = kept.map((index) => partOf(nodeColumns[index]));
  }

  const [atNodes, all] = [columns[0].length, columns.flat()];
  const start = (index: number): number =>
    2 * (Math.min(index, atNodes) * mesh.nodes + Math.max(index - atNodes, 0) * Math.max(width, height));
  const values = new Float32Array(start(all.length));
  const magnitudes = all.map((column, index) => storeColumn(column, values, start(index), 1, 2));
  return { species, values, magnitudes, nodeColumns: atNodes };
}
