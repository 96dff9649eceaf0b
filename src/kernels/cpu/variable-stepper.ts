import { compileOnce, type ModuleTree } from "../../codegen/index.ts";
import type { Discretisation } from "../../space/discretisation.ts";
import { KEPT_CHANGES, plainVariableStepper, type VariableStepper } from "../../stepping/variable-stepper.ts";
import type { TunedKernel } from "./kernel.ts";
import { tablesOf, writeKernel } from "./programs.ts";
import { kernelFor } from "./sweeper.ts";
import { STEPS_PER_FLUSH } from "./threads/task.ts";

/** In arithmetic operations an entry, beyond a sweep's step: a new matrix, the longer history, and the error's estimate. */
const CONTROL_COST = 60;

/** The quickest stepper for steps of any length and order, on the calling thread. */
export function createVariableStepper(space: Discretisation): VariableStepper {
  const kernel = kernelFor(space);
  const write = (): ModuleTree => writeKernel(kernel as TunedKernel, KEPT_CHANGES + 1, 1, true);
  const instance = kernel && compileOnce(`variable ${kernel.key}`, write, tablesOf(kernel, space.size));
  if (!instance) return plainVariableStepper(space);

  const { arrays, procedures } = instance;
  const { weights, guess, tolerance, prediction, compared, time } = arrays;
  const { prepare, attempt, compare, accept, flush } = procedures;
  const formula = { weights, guess, tolerance };
  let steps = 0;
  return {
    name: kernel.name,
    stepCost: kernel.stepCost + CONTROL_COST * space.size,
    state: arrays.level0.subarray(0, space.size),
    formula,
    prediction,
    attempt(end) {
      time[0] = time[time.length - 1] = end;
      if (kernel.tablesFor)
        for (const [name, table] of Object.entries(kernel.tablesFor(formula))) arrays[name].set(table);
      prepare?.();
      return attempt() === 0;
    },
    compare(from, to) {
      compare(from, to);
      return compared;
    },
    accept() {
      accept();
      if (++steps % STEPS_PER_FLUSH === 0) flush();
    },
  };
}
