import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import { maxNorm, vectors } from "../../../numerics/vectors.ts";
import type { MassMatrix } from "../../../space/line/mass.ts";
import type { System } from "../../../space/line/system.ts";
import { Tridiagonal } from "../../../space/line/tridiagonal.ts";
import { storeColumn } from "../columns.ts";
import { SITE, storedColumns } from "../layouts.ts";
import type { ScalarGroup } from "./program.ts";

/** The mesh as the kernels read it: see `Site` in mesh.wgsl. */
export interface MeshTable {
  values: Float32Array<ArrayBuffer>;
  /** The power of two by which each column in x is divided. */
  magnitudes: number[];
  /** g is divided by this, and M multiplied, so that no entry of M exceeds C's whatever the units. */
  leastCapacity: number;
  /** Takes g from the host's units to the kernel's: the step, times BDF's denominator, over `leastCapacity`. */
  forcingFactor: number;
  /** Takes a row's K or flux from the host's units to the kernel's. */
  rowFactor: number;
}

export function tabulateMesh({ space, weights, dt }: ScalarGroup): MeshTable {
  const { system, terms } = space;
  const { nodes } = system;
  // The kernels' C has at most 4 on its diagonal. Where that is all it has, the product is exact.
  const rescaling = 4 / maxNorm(system.capacityMass.diagonal);
  const leastCapacity = system.capacity.offDiagonal.reduce((least, capacity) => Math.min(least, capacity));
  const rowFactor = rescaling * dt;
  const stride = SITE.columns + 2 * storedColumns(terms.space.length);
  // The mesh, an empty site that pads a scan's last run, and the mesh mirrored.
  const values = new Float32Array((2 * nodes + 1) * stride);
  const [slopes, zero] = vectors(system.nodes, 2);
  if (terms.fixedSlope) system.slopes(zero, 0, slopes);

  const views = [system, mirror(system)];
  const matrices = views.map((view, side) => {
    const matrix = new Tridiagonal(view, weights[0]);
    matrix.factor(dt, [side === 0 ? slopes : slopes.toReversed()]);
    return matrix;
  });
  let magnitudes: number[] = [];
  views.forEach(({ lower, upper, mass, capacityMass, ends }, side) => {
    const sites = values.subarray(side * (nodes + 1) * stride);
    const { inversePivot, forward, backward } = matrices[side];
    for (let i = 0, at = 0; i < nodes; i++, at += stride) {
      const setPair = (field: number, value: number): void =>
        splitInto(sites, at + field, at + field + 1, value);
      // Conductance and drift apart: rounded to f32, the two off-diagonals would lose their difference.
      const opposite = i > 0 ? upper[i - 1] : 0;
      setPair(SITE["element.conductance"], (rowFactor * (lower[i] + opposite)) / 2);
      setPair(SITE["element.drift"], (rowFactor * (lower[i] - opposite)) / 2);
      setPair(SITE["element.masses.capacity"], i > 0 ? rescaling * capacityMass.offDiagonal[i - 1] : 0);
      setPair(
        SITE["element.masses.forcing"],
        i > 0 ? rescaling * leastCapacity * mass.offDiagonal[i - 1] : 0,
      );
      setPair(SITE["masses.capacity"], rescaling * capacityMass.diagonal[i]);
      setPair(SITE["masses.forcing"], rescaling * leastCapacity * mass.diagonal[i]);
      sites[at + SITE["factors.inversePivot"]] = inversePivot[i] / rescaling;
      sites[at + SITE["factors.forward"]] = forward[i];
      sites[at + SITE["factors.mirroredBackward"]] = matrices[1 - side].backward[nodes - 1 - i];
      sites[at + SITE["factors.backward"]] = backward[i];
    }
    for (const { node, dirichlet } of ends)
      if (dirichlet) sites[node * stride + SITE["factors.inversePivot"]] = 1;
    magnitudes = terms.space.map((column, index) =>
      storeColumn(side === 0 ? column : column.toReversed(), sites, SITE.columns + 2 * index, 1, stride),
    );
  });
  return { values, magnitudes, leastCapacity, forcingFactor: dt / leastCapacity, rowFactor };
}

/** The same equations, with the nodes numbered from the right. */
function mirror(system: System): System {
  const [left, right] = system.ends;
  const reversed = ({ diagonal, offDiagonal }: MassMatrix): MassMatrix => ({
    diagonal: diagonal.toReversed(),
    offDiagonal: offDiagonal.toReversed(),
  });
  return {
    ...system,
    mass: reversed(system.mass),
    capacityMass: reversed(system.capacityMass),
    capacity: reversed(system.capacity),
    lower: system.upper.toReversed(),
    upper: system.lower.toReversed(),
    ends: [
      { ...right, node: left.node },
      { ...left, node: right.node },
    ],
  };
}
