// How the host sees the buffers of shaders/fine and shaders/scalar. layouts.test.ts checks all of it against the shaders.

/** The work of a block grows as the cube of this, and one more would not fit a scan in 16 KiB of workgroup memory. */
export const MOST_SPECIES = 4;

/** Where each field starts, given the fields' lengths in their order. */
export function offsets<Field extends string>(lengths: Record<Field, number>): Record<Field | "end", number> {
  let end = 0;
  const starts = Object.entries<number>(lengths).map(([field, length]) => {
    end += length;
    return [field, end - length];
  });
  return { ...Object.fromEntries(starts), end };
}

/** `Job` in job.wgsl, in 32-bit words. */
export const JOB = offsets({
  zero: 1,
  nodes: 1,
  slots: 1,
  firstWindow: 1,
  budget: 1,
  tolerance: 1,
  contraction: 1,
  varyingEnds: 1,
  robinCoefficients: 4,
  dirichlet: 2,
  batchSteps: 1,
});

/** Where `windows` starts in `DispatchParameters`: after the job, which is padded to a multiple of 16 bytes. */
export const JOB_BYTES = 16 * Math.ceil(JOB.end / 4);

/** The rows of `windows` in job.wgsl. Each of the formula's constants adds two. */
export const WINDOW_ROWS = offsets({ steps: 1, stepsBefore: 1, ends: 4, constants: 0 });

/** `Site` in mesh.wgsl, in words. Each column in x adds two. */
export const SITE = offsets({
  "factors.inversePivot": 1,
  "factors.forward": 1,
  "factors.mirroredBackward": 1,
  "factors.backward": 1,
  "element.conductance": 2,
  "element.drift": 2,
  "element.masses.capacity": 2,
  "element.masses.forcing": 2,
  "masses.capacity": 2,
  "masses.forcing": 2,
  columns: 0,
});

/** WGSL has no empty arrays, so a site has room for one column at least. */
export function storedColumns(columns: number): number {
  return Math.max(columns, 1);
}

/** The planes of `states` in states.wgsl. Each change adds one for each of its f32 parts. */
export const STATE_PLANES = offsets({ value: 2, changes: 0 });

/** `Packing` in packing.wgsl, in words. */
export const PACKING = offsets({
  zero: 1,
  isPacking: 1,
  entries: 1,
  nodes: 1,
  levels: 1,
  changes: 1,
  parts: 1,
  isDirect: 1,
  windowsPerTile: 1,
  windows: 0,
});

export const PACKING_BINDINGS = ["packing", "levels", "states"] as const;

/** `Recording` and `Records` in records.wgsl, in 32-bit words. There is room for a picture, snapshots and probes. */
export const RECORDING = offsets({ stepSet: 1, entrySet: 1, entryList: 1, columns: 1, values: 1 });
export const RECORDS = offsets({ count: 1, recordings: 3 * RECORDING.end, words: 0 });

/** `Report` in progress.wgsl. Each field holds one word for each window of a slot. */
export const REPORT = offsets({ stepsFinished: 1, budgetSpent: 1 });
/** What a window reports in place of the number of its finished steps. */
export const REPORT_FAILED = 0xffffffff;
export const REPORT_FAILED_AT_ONCE = 0xfffffffd;
export const REPORT_CUT_SHORT = 0xfffffffe;

/** A fine kernel's buffers, in the order of their bindings. */
export const BINDINGS = [
  "parameters",
  "mesh",
  "times",
  "states",
  "scratch",
  "records",
  "reports",
  "saved",
] as const;
