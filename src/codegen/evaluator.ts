import { type ArrayEvaluator, arrayEvaluator, type Inputs } from "../formula/evaluate.ts";
import { liftParameters } from "../formula/parameters.ts";
import { type Input, inputName, recordTape } from "../formula/tape.ts";
import type { Expression } from "../formula/tree.ts";
import { compileOnce } from "./compile.ts";
import { lowerFormulas } from "./formulas.ts";
import { type KernelArray, ModuleBuilder } from "./module.ts";
import type { ModuleTree } from "./tree.ts";
import type { Real } from "./values.ts";

/** Interpreting this many instructions takes about as long as compiling does. */
const INSTRUCTIONS_BEFORE_COMPILING = 2 ** 19;
const BLOCK_POINTS = 1024;
const LANES = 2;

/**
 * `arrayEvaluator`, for formulas that a run evaluates again and again. Once that has shown, it compiles
 * them if it may; the bits stay the same. An input must be an array in every call, or in none.
 */
export function repeatedEvaluator(expressions: Expression[]): ArrayEvaluator {
  const { length } = recordTape(expressions).instructions;
  let evaluate = arrayEvaluator(expressions);
  let untilCompiling = INSTRUCTIONS_BEFORE_COMPILING;
  return (inputs, outputs, from = 0, to = outputs[0]?.length ?? 0) => {
    evaluate(inputs, outputs, from, to);
    untilCompiling -= length * (to - from);
    if (untilCompiling > 0) return;
    untilCompiling = Number.POSITIVE_INFINITY;
    evaluate = compiled(expressions, inputs) ?? evaluate;
  };
}

function compiled(expressions: Expression[], example: Inputs): ArrayEvaluator | null {
  const { formulas, parameters, key } = liftParameters(expressions);
  const names = recordTape(expressions).instructions.flatMap((step) =>
    step.kind === "input" ? [inputName(step.input)] : [],
  );
  const numbers = names.filter((name) => typeof example[name] === "number");
  const write = (): ModuleTree => writeEvaluator(formulas, parameters.length, names, numbers);
  const kernel = compileOnce(`evaluator ${numbers} ${key}`, write, { parameters });
  if (!kernel) return null;
  const { arrays, procedures } = kernel;
  const computed = expressions.map((_, k) => arrays[`result ${k}`]);

  return (inputs, outputs, from = 0, to = outputs[0].length) => {
    for (let start = from; start < to; start += BLOCK_POINTS) {
      const count = Math.min(BLOCK_POINTS, to - start);
      for (const name of names) {
        const input = inputs[name];
        if (typeof input === "number") arrays[name][0] = input;
        else arrays[name].set(count === input.length ? input : input.subarray(start, start + count));
      }
      procedures.run(Math.ceil(count / LANES));
      for (let k = 0; k < outputs.length; k++) outputs[k].set(computed[k].subarray(0, count), start);
    }
  };
}

/** The lanes take neighbouring points. The inputs that `numbers` names are the same at all. */
function writeEvaluator(
  formulas: Expression[],
  parameterCount: number,
  names: string[],
  numbers: string[],
): ModuleTree {
  const module = new ModuleBuilder(LANES);
  const block = (name: string): KernelArray => module.laneArray(name, BLOCK_POINTS / LANES);
  const results = formulas.map((_, k) => block(`result ${k}`));
  const parameters = module.sharedArray("parameters", parameterCount);
  const inputs = new Map(
    names.map((name) => [name, numbers.includes(name) ? module.sharedArray(name, 1) : block(name)]),
  );
  module.procedure("run", ["int"], null, (code, count) =>
    code.for(0, count, (i) => {
      const read = (input: Input): Real => {
        if (input.kind === "column" && input.table === "parameter") return parameters.get(input.index);
        const name = inputName(input);
        return (inputs.get(name) as KernelArray).get(numbers.includes(name) ? 0 : i);
      };
      for (const [k, value] of lowerFormulas(code, formulas, read, "exact").entries())
        results[k].set(i, value);
    }),
  );
  return module.tree;
}
