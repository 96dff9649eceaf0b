import { adoptDevice, requestGpu } from "../../devices/gpu/device.ts";
import { BackendError } from "../../errors.ts";
import { kernelFor } from "../../kernels/cpu/sweeper.ts";
import { threadCount } from "../../kernels/cpu/threads/pool.ts";
import type { MeshedProblem } from "../../space/meshed-problem.ts";
import type { Result, SolveOptions } from "../result.ts";
import type { WindowSettings } from "./converge.ts";

/** Costs are counted in a kernel's arithmetic operations, of which a core does about this many a millisecond. */
const OPERATIONS_PER_MILLISECOND = 4e6;
/** Of starting workers and fitting a coarse propagator; and of opening a GPU and compiling its shaders. */
const OVERHEADS = { cpu: 2e8, gpu: 4e9 };
/** Two windows in the lanes of a vector take about this share of the time of one after the other. */
const IN_LANES = 0.6;
/** The sweeps of a problem with a fixed matrix, which `fitted` all but solves, and a guess at any other's. */
const SWEEPS = { fixed: 2, other: 4 };
/** An adapter with hardware of its own is taken for this many cores, until one of its runs has been timed. */
const CORES_OF_A_GPU = 24;
const WINDOWS = { perThread: 16, leastOnCpu: 32, onGpu: 512, ofShortRun: 48 };
/** Windows shorter than this, between switches, spend their time on starting steps. */
const FEWEST_STEPS_BETWEEN_SWITCHES = 512;

export interface RunSize {
  space: MeshedProblem;
  steps: number;
  switches: number;
  /** Of stepping it in sequence. */
  sequentialCost: number;
}

/** How parareal should run, if it is expected to be quicker than stepping in sequence on the CPU; otherwise null. */
export async function planParareal(
  { space, steps, switches, sequentialCost }: RunSize,
  options: SolveOptions,
): Promise<WindowSettings | null> {
  const kernel = kernelFor(space);
  if (
    sequentialCost < OVERHEADS.cpu ||
    steps < FEWEST_STEPS_BETWEEN_SWITCHES * Math.max(switches, 8) ||
    !kernel
  )
    return null;
  const threads = await threadCount(options.threads);
  const sweeps = space.hasFixedJacobian && !space.y ? SWEEPS.fixed : SWEEPS.other;
  const sweep = steps * kernel.stepCost;
  const sweepOnCpu = (sweep * (kernel.lanes > 1 ? IN_LANES : 1)) / threads;
  const onCpu = OVERHEADS.cpu + sweeps * sweepOnCpu;
  const onGpu = OVERHEADS.gpu + (sweeps * sweep) / CORES_OF_A_GPU;
  const isForced = options.backend === "gpu";
  const takesGpu =
    isForced ||
    (options.backend !== "cpu" && onGpu < Math.min(onCpu, sequentialCost) && (await hasHardware(options)));
  if (!takesGpu && onCpu >= sequentialCost) return null;

  const isSlower = ({ backend, timings, spec, iterations }: Result): boolean =>
    backend === "cpu" ||
    (timings.fine + timings.transfer) * OPERATIONS_PER_MILLISECOND >
      (sweepOnCpu * (iterations.length - 1) * spec.grid.steps) / steps;
  const affordable = Math.ceil(sequentialCost / (takesGpu ? sweep / CORES_OF_A_GPU : sweepOnCpu));
  return {
    isLong: true,
    windows: takesGpu ? WINDOWS.onGpu : Math.max(WINDOWS.leastOnCpu, WINDOWS.perThread * threads),
    mostIterations: Math.min(Math.max(affordable, sweeps + 2), 24),
    persists: isForced,
    backend: (last) => (isForced ? "gpu" : takesGpu && !(last && isSlower(last)) ? "auto" : "cpu"),
  };
}

/** For a run that has windows only because they or the GPU were asked for. */
export function shortRun({ backend = "auto" }: SolveOptions): WindowSettings {
  return {
    isLong: false,
    windows: WINDOWS.ofShortRun,
    mostIterations: 16,
    persists: true,
    backend: () => backend,
  };
}

/** A software adapter shares the CPU's cores, and is slower on them than the CPU's own kernels. */
async function hasHardware({ device }: SolveOptions): Promise<boolean> {
  try {
    return !(device ? adoptDevice(device) : await requestGpu()).adapter.software;
  } catch (error) {
    if (error instanceof BackendError) return false;
    throw error;
  }
}
