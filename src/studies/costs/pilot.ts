import { StepError } from "../../errors.ts";
import { elementCounts, isPlane } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { forecast } from "../../run/advice.ts";
import { planRun } from "../../run/plan.ts";
import type { Precision } from "../../stepping/engine.ts";
import { FITTED_STEPS, solveWhole, withParareal } from "./probes.ts";

/** The iteration count hardly depends on a mesh or a window finer than these. */
const PILOT = { elements: 96, planeElements: 24, stepsPerWindow: 48 };
/** The tolerance that one sweep in f32 and one in two-float can still reach. */
const F32_GAIN = 1e-6;

/**
 * The predicted rate rules out what cannot converge. It is that of the worst mode of the diffusion part,
 * though, so the count itself comes from a small copy of the run, which sees smooth data and reactions too.
 */
export async function countIterations(
  spec: Spec,
  signal?: AbortSignal,
  precision: Precision = "double",
): Promise<number | null> {
  const plan = planRun(spec);
  const { count, stepsPerWindow } = plan.windows;
  const { iterations: predicted, diffusionOnly, weakDiffusion } = forecast(plan).prediction;
  const untilExact = count <= spec.parareal.maxIterations ? count : null;
  if (predicted === null && !(weakDiffusion && spec.parareal.tolerance > 0)) return untilExact;

  const length = Math.min(
    stepsPerWindow,
    spec.parareal.coarse === "fitted" ? FITTED_STEPS : PILOT.stepsPerWindow,
  );
  // The pilot sweeps in float64. Under `adaptive`, the two sweeps of `fitted` become three.
  const fewest = precision === "adaptive" && spec.parareal.tolerance < F32_GAIN ? 3 : 1;
  const grid = { ...spec.grid, elements: pilotElements(spec, plan.space.cellPeclet), steps: count * length };
  try {
    const pilot = { ...withParareal(spec, { stepsPerWindow: length }), grid, output: undefined };
    const { status, iterations } = await solveWhole(pilot, { backend: "cpu", signal });
    if (status === "converged" || status === "stalled") return Math.max(iterations.length - 1, fewest);
    return diffusionOnly || predicted === null || predicted > spec.parareal.maxIterations ? null : predicted;
  } catch (error) {
    // The copy's longer steps may fail where the run's own would not.
    if (!(error instanceof StepError)) throw error;
    return predicted ?? untilExact;
  }
}

function pilotElements(spec: Spec, cellPeclet: number): Spec["grid"]["elements"] {
  const { elements, nodes } = spec.grid;
  // A `Spec` is typed as a line has it.
  if (isPlane(spec.problem))
    return elementCounts(spec).map((count) => Math.min(count, PILOT.planeElements)) as never;
  if (Array.isArray(nodes)) return elements;
  // A mesh too coarse for the advection would oscillate where the real one does not.
  return Math.min(elements, Math.max(PILOT.elements, Math.ceil(elements * cellPeclet)));
}
