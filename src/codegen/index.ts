export type { Code, Variable } from "./code.ts";
export {
  allowedTargets,
  canCompile,
  compile,
  compileOnce,
  emit,
  type Written,
  writeOnce,
} from "./compile.ts";
export { repeatedEvaluator } from "./evaluator.ts";
export { costOfFormulas, lowerFormulas } from "./formulas.ts";
export { type Executable, type Instance, instantiate } from "./instance.ts";
export { type KernelArray, ModuleBuilder } from "./module.ts";
export { type ModuleTree, range } from "./tree.ts";
export { type Flag, type Int, type IntLike, type Mask, Real, type RealLike } from "./values.ts";
