/**
 * How a system ended; a status buffer holds indices into this list. Where several apply, the last wins.
 *
 * - `overflow`: the solution is too large for its format.
 * - `unstable`: the elimination grew a row a thousandfold. The matrix needs pivoting.
 * - `singular`: a pivot is zero within its rounding error. The matrix is singular, or needs pivoting.
 * - `non-finite`: the matrix or the right-hand side holds a NaN or an infinity.
 */
export const SYSTEM_STATUSES = ["ok", "overflow", "unstable", "singular", "non-finite"] as const;

export type SystemStatus = (typeof SYSTEM_STATUSES)[number];

export interface TridiagonalOptions {
  /** The unknowns of one system. */
  size: number;
  /** How many systems are solved at once; 1 by default. */
  systems?: number;
  /** Whether all systems have the same matrix. By default each has its own. */
  sharedMatrix?: boolean;
  /** `double` (two-float; the default) or `single` (f32). */
  precision?: "single" | "double";
  /** Compute on this device. It stays the caller's. */
  device?: GPUDevice;
}

/**
 * Row i reads `lower[i] x[i-1] + diagonal[i] x[i] + upper[i] x[i+1]`. Each diagonal has `size` values a
 * matrix, one matrix after another; a matrix's first `lower` and last `upper` are ignored.
 */
export interface Diagonals<Values> {
  lower: Values;
  diagonal: Values;
  upper: Values;
}

export type HostValues = Float32Array | Float64Array | readonly number[];

/**
 * A buffer with STORAGE usage, or its part from `offset` bytes on. It holds an f32 a value in `single`,
 * and in `double` a vec2f whose components add up to the value.
 */
export type DeviceValues = GPUBuffer | { buffer: GPUBuffer; offset?: number };

export interface Solution<Values> {
  /** One system after another. NaN throughout a system whose status is not `ok`. */
  solution: Values;
  status: SystemStatus[];
}

/** Solves without pivoting, which is stable for diagonally dominant and for positive definite matrices. */
export interface TridiagonalSolver {
  readonly device: GPUDevice;
  /** The last solve's statuses, a u32 a system, for shaders to read or to copy from. */
  readonly statusBuffer: GPUBuffer;
  /** Factors the matrices, for every later solve, and gives the status of each. */
  factor(matrix: Diagonals<HostValues>): Promise<SystemStatus[]>;
  /** Solves for right-hand sides given one after another, and leaves them as they are. */
  solve(rightHandSides: Float32Array): Promise<Solution<Float32Array>>;
  solve(rightHandSides: Float64Array | readonly number[]): Promise<Solution<Float64Array>>;
  solve(rightHandSides: HostValues): Promise<Solution<Float32Array | Float64Array>>;
  /** Records a factorisation. The buffers are only read, and are not needed afterwards. */
  encodeFactor(encoder: GPUCommandEncoder, matrix: Diagonals<DeviceValues>): void;
  /** Records a solve that replaces the right-hand sides with the solutions. */
  encodeSolve(encoder: GPUCommandEncoder, values: DeviceValues): void;
  /** The statuses of the last solve that was submitted. */
  readStatus(): Promise<SystemStatus[]>;
  /** Frees the solver's buffers. */
  destroy(): void;
}
