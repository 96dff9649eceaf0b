import { emitJavaScript } from "./emit-javascript.ts";
import { emitWasm } from "./emit-wasm.ts";
import { type Executable, type Instance, instantiate } from "./instance.ts";
import { ModuleBuilder } from "./module.ts";
import type { ModuleTree } from "./tree.ts";

type Target = "wasm" | "javascript";

/** Engines refuse a WebAssembly function with 50,000 locals, and a JavaScript one would fill the stack. */
const MOST_LOCALS = 30_000;

let allowed: Target[] | undefined;

/**
 * The targets that can run here, the fastest first. An engine may lack WebAssembly or its vectors, and a
 * Content-Security-Policy or a flag may forbid either target, or both.
 */
export function allowedTargets(): Target[] {
  allowed ??= (["wasm", "javascript"] as const).filter((target) => {
    const probe = new ModuleBuilder(2);
    probe.procedure("double", ["real"], "real", (code, value) => code.return(value.plus(value)));
    try {
      return instantiate(emit(probe.tree, target)).procedures.double(1) === 2;
    } catch {
      return false;
    }
  });
  return allowed;
}

/** Whether `compile` can work here, and on this module if one is given. If not, the caller needs a way without it. */
export function canCompile(tree?: ModuleTree): boolean {
  const fits =
    !tree || tree.procedures.every(({ locals }) => locals.length * Math.ceil(tree.lanes / 2) <= MOST_LOCALS);
  return fits && allowedTargets().length > 0;
}

export function emit(tree: ModuleTree, target: Target): Executable {
  const code = target === "wasm" ? emitWasm(tree) : emitJavaScript(tree);
  const { contents: _, ...layout } = tree;
  return { ...layout, code, procedures: tree.procedures.map(({ name }) => name) };
}

/** A module for the calling thread: WebAssembly SIMD where there is that, and otherwise JavaScript. */
export function compile(tree: ModuleTree): Instance {
  const instance = instantiateFastest(tree);
  for (const [name, numbers] of Object.entries(tree.contents)) instance.arrays[name].set(numbers);
  return instance;
}

function instantiateFastest(tree: ModuleTree): Instance {
  const [target] = allowedTargets();
  if (!target) throw new Error("code may not be generated here: ask canCompile() first");
  try {
    return instantiate(emit(tree, target));
  } catch (error) {
    // A WebAssembly memory reserves gigabytes of address space, which can run out.
    if (!(error instanceof RangeError && allowedTargets().includes("javascript"))) throw error;
    return instantiate(emit(tree, "javascript"));
  }
}
