import { emitJavaScript } from "./emit-javascript.ts";
import { emitWasm } from "./emit-wasm.ts";
import { type Executable, type Instance, instantiate } from "./instance.ts";
import { ModuleBuilder } from "./module.ts";
import { keepRecent } from "./recent.ts";
import type { ModuleTree } from "./tree.ts";

type Target = "wasm" | "javascript";

/** Engines refuse a WebAssembly function with 50,000 locals, and a JavaScript one would fill the stack. */
const MOST_LOCALS = 30_000;

interface Written {
  tree: ModuleTree;
  executables: Partial<Record<Target, Executable>>;
}

let allowed: Target[] | undefined;
const remembered = new Map<string, Written>();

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
  return instantiateFastest({ tree, executables: {} });
}

/** `compile`, for a module that `key` describes in full. It is written once, and each call gives a new instance. */
export function compileOnce(key: string, write: () => ModuleTree): Instance {
  const written = remembered.get(key) ?? { tree: write(), executables: {} };
  keepRecent(remembered, key, written);
  return instantiateFastest(written);
}

function instantiateFastest(written: Written): Instance {
  const [target] = allowedTargets();
  if (!target) throw new Error("code may not be generated here: ask canCompile() first");
  try {
    return instantiateFor(written, target);
  } catch (error) {
    // A WebAssembly memory reserves gigabytes of address space, which can run out.
    if (!(error instanceof RangeError && allowedTargets().includes("javascript"))) throw error;
    return instantiateFor(written, "javascript");
  }
}

function instantiateFor({ tree, executables }: Written, target: Target): Instance {
  executables[target] ??= emit(tree, target);
  const instance = instantiate(executables[target]);
  for (const [name, numbers] of Object.entries(tree.contents)) instance.arrays[name].set(numbers);
  return instance;
}
