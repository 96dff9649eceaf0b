import type { Diagonals } from "../tridiagonal/index.ts";
import { plainDevice } from "./gpu.ts";

export type Matrices = Diagonals<Float64Array>;
type Random = () => number;
/** Fills one matrix, whose diagonals start as zeros. */
type Family = (matrix: Matrices, random: Random) => void;

/** The unit roundoff: f32's, and its square for two-float. */
export const EPSILON = { single: 2 ** -24, double: 2 ** -48 };

/** Uniform on (0, 1): Park and Miller's generator. */
export function seeded(seed: number): Random {
  let state = ((seed + 1) * 2654435) % 2147483647 || 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** Diffusion between nodes, with each end held by `leak` times its conductance. */
function diffusion(conductance: (random: Random) => number, leak: number): Family {
  return ({ lower, diagonal, upper }, random) => {
    const last = diagonal.length - 1;
    for (let i = 0; i < last; i++) {
      const between = conductance(random);
      upper[i] = lower[i + 1] = -between;
      diagonal[i] += between;
      diagonal[i + 1] += between;
    }
    diagonal[0] += leak * conductance(random);
    diagonal[last] += leak * conductance(random);
  };
}

/** L D L', with multipliers below 1 so that the condition number stays moderate. */
const definite: Family = ({ lower, diagonal, upper }, random) => {
  for (let i = 0; i < diagonal.length; i++) {
    const pivot = 10 ** (-2 * random());
    diagonal[i] += pivot;
    if (i + 1 === diagonal.length) break;
    const multiplier = 2 * random() - 1;
    upper[i] = lower[i + 1] = multiplier * pivot;
    diagonal[i + 1] = multiplier ** 2 * pivot;
  }
};

function dominant(by: "rows" | "columns"): Family {
  return ({ lower, diagonal, upper }, random) => {
    for (let i = 1; i < diagonal.length; i++) [lower[i], upper[i - 1]] = [2 * random() - 1, 2 * random() - 1];
    for (let i = 0; i < diagonal.length; i++) {
      const [a, b] = by === "rows" ? [lower[i], upper[i]] : [upper[i - 1] ?? 0, lower[i + 1] ?? 0];
      diagonal[i] = (Math.abs(a) + Math.abs(b) + 0.01 * random()) * (random() < 0.5 ? -1 : 1);
    }
  };
}

function constant(before: number, middle: number, after: number): Family {
  return ({ lower, diagonal, upper }) => {
    lower.fill(before);
    diagonal.fill(middle);
    upper.fill(after);
  };
}

/** Diagonally dominant or positive definite. */
export const SOLVABLE: Record<string, Family> = {
  "dominant rows": dominant("rows"),
  "dominant columns": dominant("columns"),
  definite,
  "definite, graded": (matrix, random) => {
    definite(matrix, random);
    const weights = matrix.diagonal.map(() => 10 ** (6 * random()));
    for (const [i, weight] of weights.entries()) {
      matrix.lower[i] *= weight * (weights[i - 1] ?? 0);
      matrix.diagonal[i] *= weight * weight;
      matrix.upper[i] *= weight * (weights[i + 1] ?? 0);
    }
  },
  laplacian: constant(-1, 2, -1),
  layers: diffusion((random) => 2 ** Math.floor(8 * random()), 1),
  "heat step": constant(-1000.1, 2001.3, -1000.1),
  "upwind, rightwards": constant(-0.999, 1, -0.0009),
  "upwind, leftwards": constant(-0.0009, 1, -0.999),
};

export const SINGULAR: Record<string, Family> = {
  zero: () => {},
  insulated: diffusion(() => 1, 0),
  "insulated layers": diffusion((random) => 1 + Math.floor(100 * random()), 0),
  "zero row": (matrix, random) => {
    dominant("rows")(matrix, random);
    const row = Math.floor(random() * matrix.diagonal.length);
    for (const values of Object.values(matrix)) values[row] = 0;
  },
  "zero column": (matrix, random) => {
    definite(matrix, random);
    const column = Math.floor(random() * matrix.diagonal.length);
    matrix.upper[column - 1] = matrix.diagonal[column] = matrix.lower[column + 1] = 0;
  },
  "birth and death": ({ lower, diagonal, upper }, random) => {
    for (let i = 1; i < diagonal.length; i++) {
      [lower[i], upper[i - 1]] = [Math.ceil(-90 - 9 * random()), Math.ceil(-90 - 9 * random())];
    }
    for (let i = 0; i < diagonal.length; i++) diagonal[i] = -lower[i] - upper[i];
  },
};

export function mapDiagonals<A, B>(
  { lower, diagonal, upper }: Diagonals<A>,
  map: (values: A) => B,
): Diagonals<B> {
  return { lower: map(lower), diagonal: map(diagonal), upper: map(upper) };
}

/** One matrix from each family, one after another. */
export function makeMatrices(families: Family[], size: number, random: Random): Matrices {
  const all = mapDiagonals(
    { lower: 0, diagonal: 0, upper: 0 },
    () => new Float64Array(families.length * size),
  );
  for (const [index, fill] of families.entries()) {
    fill(
      mapDiagonals(all, (values) => values.subarray(index * size, (index + 1) * size)),
      random,
    );
  }
  return all;
}

/** LAPACK's |b - Ax| / (|A| |x| eps) for each system: the larger of its values in the 1 and infinity norms. */
export function residualRatios(
  { lower, diagonal, upper }: Diagonals<ArrayLike<number>>,
  b: ArrayLike<number>,
  x: ArrayLike<number>,
  size: number,
  epsilon: number,
): number[] {
  return Array.from({ length: b.length / size }, (_, system) => {
    const one = { residual: 0, matrix: 0, x: 0 };
    const infinity = { residual: 0, matrix: 0, x: 0 };
    for (let row = 0; row < size; row++) {
      const i = system * size + row;
      const m = i % diagonal.length;
      const [hasBefore, hasAfter] = [row > 0, row < size - 1];
      const [before, after] = [hasBefore ? lower[m] : 0, hasAfter ? upper[m] : 0];
      const product =
        (hasBefore ? before * x[i - 1] : 0) + diagonal[m] * x[i] + (hasAfter ? after * x[i + 1] : 0);
      const offColumn = Math.abs(hasBefore ? upper[m - 1] : 0) + Math.abs(hasAfter ? lower[m + 1] : 0);
      one.residual += Math.abs(b[i] - product);
      one.matrix = Math.max(one.matrix, Math.abs(diagonal[m]) + offColumn);
      one.x += Math.abs(x[i]);
      infinity.residual = Math.max(infinity.residual, Math.abs(b[i] - product));
      infinity.matrix = Math.max(infinity.matrix, Math.abs(before) + Math.abs(diagonal[m]) + Math.abs(after));
      infinity.x = Math.max(infinity.x, Math.abs(x[i]));
    }
    return Math.max(...[one, infinity].map((norm) => norm.residual / norm.matrix / norm.x / epsilon));
  });
}

/** A device that passes for hardware, and so gets the kernels that hardware gets. */
export async function hardwareLikeDevice(): Promise<GPUDevice> {
  return Object.defineProperty(await plainDevice(), "adapterInfo", { value: { isFallbackAdapter: false } });
}
