// How the host sees the buffers of shaders/plane. layouts.test.ts checks all of it against the shaders.
import { MOST_SPECIES, offsets } from "../layouts.ts";

/** 4^8 times the lowest eigenvalue is as far as an f32 solve is of use. */
export const DEEPEST_DAMPING = 8;

/** The structs of job.wgsl, in 32-bit words. */
export const SPECIES = offsets({
  conductances: 4,
  dirichletSides: 1,
  lowestEigenvalue: 1,
  deepest: 1,
  firstCycle: 1,
});

export const JOB = offsets({
  zero: 1,
  tolerance: 1,
  contraction: 1,
  mostShifts: 1,
  nodes: 2,
  tiles: 2,
  isPeriodic: 2,
  timeColumns: 1,
  batchSteps: 1,
  firstWindow: 1,
  // And two words of padding.
  deepest: 3,
  species: MOST_SPECIES * SPECIES.end,
  cycles: MOST_SPECIES * (DEEPEST_DAMPING + 1) * 4,
});

export const PROGRESS = offsets({
  stage: 1,
  step: 1,
  steps: 1,
  stepsBefore: 1,
  predictorLength: 1,
  lastMiss: 1,
  stiffness: 1,
  damping: 1,
  rounds: 1,
  lastCorrection: 1,
  // And a word of padding.
  passes: 2,
  correction: MOST_SPECIES,
  lastSize: MOST_SPECIES,
});

export const FINDINGS = offsets({ correction: MOST_SPECIES, size: MOST_SPECIES, stiffness: 1, hasFault: 1 });

export const STAGE = { OPENING: 0, CORRECTING: 1, FINISHED: 2, FAILED: 3 };

const SHARED = { job: 0, progress: 1 };
const AT_NODES = { ...SHARED, findings: 2, states: 3 };
const FORMULA_INPUTS = { spaceColumns: 6, windowValues: 7, times: 8 };

/** The kernels in the order of a pass, each with its buffers' bindings. */
export const BINDINGS = {
  open: { ...AT_NODES, records: 5, ...FORMULA_INPUTS },
  residual: { ...AT_NODES, field: 4, reactionSolves: 5, ...FORMULA_INPUTS },
  solveX: { ...SHARED, field: 4, factorsX: 6, terms: 7 },
  solveY: { ...SHARED, field: 4, factorsY: 6, terms: 7 },
  correct: { ...AT_NODES, field: 4, reactionSolves: 5 },
  judge: { ...SHARED, findings: 2 },
};

export type KernelName = keyof typeof BINDINGS;
