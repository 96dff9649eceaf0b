import { compileOnce, range } from "../../codegen/index.ts";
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
  const write = (): ReturnType<typeof writeKernel> =>
    writeKernel(kernel as TunedKernel, KEPT_CHANGES + 1, 1, true);
  const instance = kernel && compileOnce(`variable ${kernel.key}`, write, tablesOf(kernel, space.size));
  if (!instance) return plainVariableStepper(space);

  const { arrays, procedures } = instance;
  const [state, ...differences] = range(KEPT_CHANGES + 1).map((level) =>
    arrays[`level${level}`].subarray(0, space.size),
  );
  let steps = 0;
  return {
    name: kernel.name,
    stepCost: kernel.stepCost + CONTROL_COST * space.size,
    state,
    differences,
    change: arrays.stepChange.subarray(0, space.size),
    attempt(time, formula) {
      arrays.time.fill(time);
      for (const name in formula) arrays[name].set(formula[name]);
      const tables = kernel.tablesFor?.(formula);
      for (const name in tables) arrays[name].set(tables[name]);
      procedures.prepare?.();
      return procedures.attempt() === 0;
    },
    accept() {
      procedures.accept();
      if (++steps % STEPS_PER_FLUSH === 0) procedures.flush();
    },
  };
}
