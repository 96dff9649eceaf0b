import { type ArrayEvaluator, arrayEvaluator, type Inputs } from "../formula/evaluate.ts";
import { inputName, recordTape } from "../formula/tape.ts";
import type { Expression } from "../formula/tree.ts";
import { canCompile, compile } from "./compile.ts";
import { lowerFormulas } from "./formulas.ts";
import { type KernelArray, ModuleBuilder } from "./module.ts";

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

/** The lanes take neighbouring points. */
function compiled(expressions: Expression[], example: Inputs): ArrayEvaluator | null {
  const module = new ModuleBuilder(LANES);
  const block = (name: string): KernelArray => module.laneArray(name, BLOCK_POINTS / LANES);
  const results = expressions.map((_, k) => block(`result ${k}`));
  const names: string[] = [];
  module.procedure("run", ["int"], null, (code, count) =>
    code.for(0, count, (i) => {
      const read = (name: string) => {
        names.push(name);
        return typeof example[name] === "number" ? module.sharedArray(name, 1).get(0) : block(name).get(i);
      };
      const values = lowerFormulas(code, expressions, (input) => read(inputName(input)), "exact");
      for (const [k, value] of values.entries()) results[k].set(i, value);
    }),
  );
  if (!canCompile(module.tree)) return null;
  const { arrays, procedures } = compile(module.tree);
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
