import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import type { LineEquation } from "../../../space/line/equation.ts";
import type { LineMesh } from "../../../space/line/mesh.ts";
import { powerAbove, storeColumn } from "../columns.ts";
import { offsets, storedColumns } from "../layouts.ts";

/** `Site` in terms.wgsl, in words. Each column in x adds two. */
export const SYSTEM_SITE = offsets({
  firstMass: 2,
  sharedMass: 2,
  secondMass: 2,
  area: 2,
  inverseLength: 2,
  unitRatio: 2,
  columns: 0,
});

export type ElementField = keyof typeof SYSTEM_SITE;

/** The mesh as the kernels for systems read it, and the units in which they do. */
export interface SystemMesh {
  values: Float32Array<ArrayBuffer>;
  /** The power of two by which each column in x is divided: those of the nodes, then those of the elements. */
  magnitudes: number[];
  /** A gradient's unit, over that of its species: a power of two near 1 / the domain's length. */
  gradientUnit: number;
  /** What takes a flow, and each end's inward flux, to the units of a load. */
  flowFactor: number;
  endFactors: number[];
  /** The fields of `Element` that follow from the kind of mesh alone, whatever its size. */
  sharedWeights: Partial<Record<ElementField, number>>;
}

export function tabulateSystemMesh({ mesh, nodeColumns, elementColumns }: LineEquation): SystemMesh {
  const { nodes, elements, isUniform, x, lengths, areas, endAreas } = mesh;
  const stride = SYSTEM_SITE.columns + 2 * storedColumns(nodeColumns.length + elementColumns.length);
  const values = new Float32Array((nodes + 1) * stride);
  const units = elementUnits(mesh);
  const gradientUnit = 1 / powerAbove(x[elements] - x[0]);
  const flowFactor = isUniform ? 1 / units[0] : gradientUnit;

  for (let e = 0; e < elements; e++) {
    const at = (e + 1) * stride;
    const store = (field: number, value: number): void =>
      splitInto(values, at + field, at + field + 1, value);
    for (const name of ["firstMass", "sharedMass", "secondMass"] as const)
      store(SYSTEM_SITE[name], mesh[name][e] / units[e]);
    store(SYSTEM_SITE.area, areas[e] / flowFactor / units[e]);
    store(SYSTEM_SITE.inverseLength, 1 / (lengths[e] * gradientUnit));
    // The last node of a line with ends has no element after it, and keeps the unit of the one before.
    values[at + SYSTEM_SITE.unitRatio] = units[e] / (units[(e + 1) % nodes] ?? units[e]);
  }

  // The last site has the first node's columns again, for a ring.
  const ofNodes = nodeColumns.map((column) =>
    new Float64Array(nodes + 1).map((_, node) => column[node % nodes]),
  );
  const magnitudes = [...ofNodes, ...elementColumns].map((column, index) => {
    const firstSite = index < ofNodes.length ? 0 : 1;
    return storeColumn(column, values, firstSite * stride + SYSTEM_SITE.columns + 2 * index, 1, stride);
  });
  const endFactors = [endAreas[0] / units[0], endAreas[1] / units[elements - 1]];
  const sharedWeights = {
    ...(isUniform && { firstMass: 1 / 2, sharedMass: 1 / 4, secondMass: 1 / 2, area: 1, unitRatio: 1 }),
    ...(mesh.isLumped && { sharedMass: 0 }),
  };
  return { values, magnitudes, gradientUnit, flowFactor, endFactors, sharedWeights };
}

/** About each element's mass. Their ratios are powers of two, so that a flow passes from one to the next exactly. */
function elementUnits({ isUniform, firstMass, sharedMass, secondMass }: LineMesh): Float64Array {
  return firstMass.map((first, e) =>
    isUniform ? 2 * firstMass[0] : powerAbove(first + 2 * sharedMass[e] + secondMass[e]),
  );
}
