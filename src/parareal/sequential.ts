import { StepError } from "../errors.ts";
import { BdfStepper } from "../numerics/bdf-stepper.ts";
import type { Fault } from "../numerics/newton.ts";
import { maxNorm, vectors } from "../numerics/system.ts";
import { brief } from "../problem/model.ts";
import type { Yielder } from "../yielder.ts";
import { Starter } from "./starter.ts";
import { States } from "./states.ts";
import type { FineSweeper, Plan } from "./sweeper.ts";

export interface Reference {
  /** The state at every edge. */
  edges: States;
  frames: Float64Array | null;
}

/** Plain time stepping: the windows one after another, on any backend. Null if a step fails. */
export async function stepSequentially(
  plan: Plan,
  sweeper: FineSweeper,
  yielder: Yielder,
  onProgress?: (fraction: number) => void,
): Promise<Reference | null> {
  const { model, windows, layout } = plan;
  const { nodes } = model.system;
  const edges = new States(windows.count + 1, 1, nodes);
  const frames = layout && new Float64Array(layout.rows * layout.columns);
  const arithmetic = sweeper.engine.precision === "single" ? "single" : "double";
  const starter = new Starter(plan);
  const levels = model.history.slice();
  edges.at(0).set(levels.subarray(0, nodes));
  for (let n = 0; n < windows.count; n++) {
    if (starter.start(n, levels, frames)) return null;
    const report = (fraction: number): void => onProgress?.((n + fraction) / windows.count);
    const { failed } = await sweeper.sweep({
      first: n,
      end: n + 1,
      levels,
      arithmetic,
      frames,
      yielder,
      onProgress: report,
    });
    if (failed.length > 0) return null;
    edges.at(n + 1).set(levels.subarray(0, nodes));
    if (yielder.due()) await yielder.pause().then(() => report(1));
  }
  return { edges, frames };
}

/**
 * A step may fail merely because an early iterate is poor. Stepping sequentially in float64 tells
 * whether the problem itself is at fault, and if so throws a StepError that says where.
 */
export async function diagnose(plan: Plan, yielder: Yielder): Promise<void> {
  const { model, windows } = plan;
  const starter = new Starter(plan);
  const stepper = new BdfStepper(model.system, windows.order, model.timeStep);
  const levels = model.history.slice();
  for (let n = 0; n < windows.count; n++) {
    const failure = starter.start(n, levels, null);
    if (failure) throw explain(plan, failure.fault, failure.step, n, levels.subarray(0, model.system.nodes));
    stepper.load(levels);
    for (let step = windows.edge(n) + windows.startingSteps(n) + 1; step <= windows.edge(n + 1); step++) {
      const fault = stepper.step(step * model.timeStep);
      if (fault) throw explain(plan, fault, step, n, stepper.state);
      if (yielder.due()) await yielder.pause();
    }
    stepper.store(levels);
  }
}

function explain(
  { model, windows }: Plan,
  fault: Fault,
  step: number,
  window: number,
  state: Float64Array,
): StepError {
  const { system, timeStep } = model;
  const time = step * timeStep;
  const place = `t = ${brief(time)}, in window ${window + 1} of ${windows.count}`;
  const [values, slopes] = vectors(system, 2);
  system.forcing.values(state, time, values);
  system.forcing.slopes(state, time, slopes);
  const largest = maxNorm(state);
  const peak = state.findIndex((value) => Math.abs(value) === largest);
  const feedsItself = values[peak] * state[peak] >= 0 && timeStep * slopes[peak] > 0.05;

  if (fault === "non-finite" && !feedsItself) {
    const end = system.ends.find(({ value }) => !Number.isFinite(value(time)));
    const node = values.findIndex((value) => !Number.isFinite(value));
    const culprit = end
      ? `The ${end.node === 0 ? "left" : "right"} end's value is not finite`
      : `The reaction or source is not finite${node < 0 ? "" : ` for x = ${brief(model.x[node])}, u = ${brief(state[node])}`}`;
    const remedy = "Guard the formula there, as in sqrt(max(u, 0)) or t > 0 ? sin(t)/t : 1";
    return new StepError(`${culprit} in the step to ${place}. ${remedy}.`, fault, time, window + 1);
  }
  if (fault === "newton" && !feedsItself) {
    const remedy = "Raise grid.steps, or smooth the reaction where it jumps or has no value";
    return new StepError(`Newton's method failed at ${place}. ${remedy}.`, fault, time, window + 1);
  }
  const remedy = "End the run before that time or, if the solution should stay bounded, raise grid.steps";
  const message = `Blow-up at ${place}: |u| has reached ${largest.toPrecision(3)} and its growth outruns the step. ${remedy}.`;
  return new StepError(message, "blow-up", time, window + 1);
}
