import { createCpuSweeper } from "../../kernels/cpu/sweeper.ts";
import { PlainSweeper } from "../../kernels/plain.ts";
import type { RunPlan } from "../../parareal/plan.ts";
import { stepSequentially } from "../../parareal/sequential.ts";
import { isPlane } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { planRun } from "../../run/plan.ts";
import { distance, norm } from "../../space/norms.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import type { Yielder } from "../../yielder.ts";
import { opening, withParareal } from "../costs/probes.ts";

/** The plain stepper takes about a quarter of a second over so many nodes and steps. */
const MOST_PLAIN_WORK = { line: 2 ** 23, plane: 2 ** 18 };
/** The solution's size is its largest norm at so many times. */
const SAMPLED_TIMES = 64;

/** The error of a state at the end time, relative to the solution's size. */
export type Judge = (final: Float64Array) => number;

/**
 * Judges by the plain float64 stepper, which shares no code with a tuned kernel. A run that is too long for it
 * is stepped by the CPU's kernel, whose own error over the first steps then counts against every result.
 */
export async function createJudge(spec: Spec, yielder: Yielder): Promise<Judge> {
  const work = MOST_PLAIN_WORK[isPlane(spec.problem) ? "plane" : "line"];
  // Fewer would all be starting steps, which no kernel takes.
  const plainSteps = Math.max(Math.ceil(work / planRun(spec).space.size), 2 * spec.parareal.order);
  const plain = (plan: RunPlan): Propagator => new PlainSweeper(plan);
  if (spec.grid.steps <= plainSteps) return (await stepThrough(spec, plain, yielder)).judge;
  const start = opening(spec, 1, plainSteps);
  const { judge: judgeStart } = await stepThrough(start, plain, yielder);
  const kernelError = judgeStart((await stepThrough(start, createCpuSweeper, yielder)).final);
  const { judge } = await stepThrough(spec, createCpuSweeper, yielder);
  return (final) => Math.max(judge(final), kernelError);
}

async function stepThrough(
  spec: Spec,
  createSweeper: (plan: RunPlan) => Propagator,
  yielder: Yielder,
): Promise<{ final: Float64Array; judge: Judge }> {
  const stepsPerWindow = Math.max(Math.ceil(spec.grid.steps / SAMPLED_TIMES), spec.parareal.order);
  const plan = planRun(withParareal(spec, { stepsPerWindow }));
  const { space, windows } = plan;
  const edges = (await stepSequentially(plan, createSweeper(plan), yielder))?.edges;
  if (!edges) return { final: new Float64Array(space.size).fill(Number.NaN), judge: () => Number.NaN };
  const scale = Math.max(...Array.from({ length: windows.count + 1 }, (_, n) => norm(space, edges.at(n))));
  const expected = edges.at(windows.count);
  return { final: expected, judge: (final) => distance(space, final, expected) / scale };
}
