import { compileOnce } from "../codegen/index.ts";
import { planeKernel } from "../kernels/cpu/plane/index.ts";
import { tablesOf, writeKernel } from "../kernels/cpu/programs.ts";
import { parseSpec } from "../problem/spec.ts";
import { Plane } from "../space/plane/plane.ts";
import { equalSteps } from "../stepping/step-formula.ts";

/** The kernel's procedures whose calls are counted: a step of Newton, a pass, and a shift of a cycle. */
const COUNTED = ["newtonPass", "correct", "halfPass0"];

function withCounts(kernel) {
  const write = (module, levels) => {
    const counts = module.sharedArray("counts", COUNTED.length);
    const procedure = module.procedure.bind(module);
    module.procedure = (name, types, result, body) =>
      procedure(name, types, result, (code, ...operands) => {
        const index = COUNTED.indexOf(name);
        if (index >= 0) counts.set(index, counts.get(index).plus(1));
        body(code, ...operands);
      });
    kernel.write(module, levels);
  };
  return { ...kernel, write };
}

/** Takes all of a spec's BDF2 steps in the plane's kernel, from a constant history. The counts are means over the steps. */
export function countSteps(spec, tolerance = undefined) {
  const space = new Plane(parseSpec(spec));
  const kernel = planeKernel(space.equation);
  const { steps } = spec.grid;
  const step = equalSteps(2, spec.problem.endTime / steps);
  if (tolerance) step.tolerance[0] = tolerance;
  const tables = { ...tablesOf(kernel, space.size), ...step, ...kernel.tablesFor(step) };
  const write = () => writeKernel(withCounts(kernel), 2, 1);
  const { arrays, procedures } = compileOnce(`counted ${kernel.key}`, write, tables);
  arrays.level0.set(space.initialState());
  for (let taken = 1; taken <= steps; taken++) {
    arrays.time.fill((taken * spec.problem.endTime) / steps);
    procedures.step();
  }
  const [newtonSteps, passes, shifts] = arrays.counts.map((count) => count / steps);
  return { state: arrays.level0.slice(0, space.size), newtonSteps, passes, shifts };
}
