import { emitJavaScript } from "./emit-javascript.ts";
import { emitWasm } from "./emit-wasm.ts";
import { type Executable, type Instance, instantiate } from "./instance.ts";
import { ModuleBuilder } from "./module.ts";
import type { ModuleTree } from "./tree.ts";

export type Target = "wasm" | "javascript";

/** Engines refuse a WebAssembly function with more locals. */
const MOST_WASM_LOCALS = 50_000;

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

/** Whether `compile` can work. If not, the caller needs a way that generates no code. */
export function canCompile(): boolean {
  return allowedTargets().length > 0;
}

/** The fastest target that can run this module here. */
export function targetFor({ lanes, procedures }: ModuleTree): Target | undefined {
  const fitsWasm = procedures.every(({ locals }) => locals.length * Math.ceil(lanes / 2) <= MOST_WASM_LOCALS);
  return allowedTargets().find((target) => target !== "wasm" || fitsWasm);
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
  const target = targetFor(tree);
  if (!target) throw new Error("code may not be generated here: ask canCompile() first");
  try {
    return instantiate(emit(tree, target));
  } catch (error) {
    // A WebAssembly memory reserves gigabytes of address space, which can run out.
    if (!(error instanceof RangeError && allowedTargets().includes("javascript"))) throw error;
    return instantiate(emit(tree, "javascript"));
  }
}
