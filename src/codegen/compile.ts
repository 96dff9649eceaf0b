import { emitJavaScript } from "./emit-javascript.ts";
import { emitWasm } from "./emit-wasm.ts";
import { type Executable, type Instance, instantiate } from "./instance.ts";
import { ModuleBuilder } from "./module.ts";
import { keepRecent } from "./recent.ts";
import type { ModuleTree } from "./tree.ts";

type Target = "wasm" | "javascript";

/** Engines refuse a WebAssembly function with 50,000 locals, and a JavaScript one would fill the stack. */
const MOST_LOCALS = 30_000;
const MOST_REMEMBERED = 32;

/** A module's code for the fastest target. */
export interface Written {
  executable: Executable;
  /** The same for the same code. */
  fingerprint: string;
  contents: ModuleTree["contents"];
}

let allowed: Target[] | undefined;
const remembered = new Map<string, Written | null>();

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

export function emit(tree: ModuleTree, target: Target): Executable {
  const code = target === "wasm" ? emitWasm(tree) : emitJavaScript(tree);
  const { contents: _, ...layout } = tree;
  return { ...layout, code, procedures: tree.procedures.map(({ name }) => name) };
}

/** Whether code may be generated here, and for this module if one is given. If not, the caller needs a way without it. */
export function canCompile(tree?: ModuleTree): boolean {
  const fits =
    !tree || tree.procedures.every(({ locals }) => locals.length * Math.ceil(tree.lanes / 2) <= MOST_LOCALS);
  return fits && allowedTargets().length > 0;
}

/** The code of a module that `key` describes in full, which is written once. Null if it cannot be compiled. */
export function writeOnce(key: string, write: () => ModuleTree): Written | null {
  const written = remembered.has(key) ? (remembered.get(key) as Written | null) : writeAnew(write);
  keepRecent(remembered, key, written, MOST_REMEMBERED);
  return written;
}

function writeAnew(write: () => ModuleTree): Written | null {
  const tree = canCompile() ? write() : null;
  if (!tree || !canCompile(tree)) return null;
  const executable = emit(tree, allowedTargets()[0]);
  const fingerprint = `${JSON.stringify(executable.arrays)} ${executable.code}`;
  // Modules that differ only in their tables' contents share one executable, and so its machine code.
  const twin = [...remembered.values()].find((other) => other?.fingerprint === fingerprint);
  return { executable: twin?.executable ?? executable, fingerprint, contents: tree.contents };
}

/** A new instance, for the calling thread, of the module that `writeOnce` gives. `tables` fill the arrays of their names. */
export function compileOnce(
  key: string,
  write: () => ModuleTree,
  tables?: Record<string, Float64Array>,
): Instance | null {
  return instanceOf(writeOnce(key, write), write, tables);
}

/** Likewise for a module that is not kept, and that `canCompile`. */
export function compile(tree: ModuleTree): Instance {
  const write = (): ModuleTree => tree;
  return instanceOf(writeAnew(write), write) as Instance;
}

function instanceOf(
  written: Written | null,
  write: () => ModuleTree,
  tables?: Record<string, Float64Array>,
): Instance | null {
  if (!written) return null;
  let instance: Instance;
  try {
    instance = instantiate(written.executable);
  } catch (error) {
    // A WebAssembly memory reserves gigabytes of address space, which can run out.
    if (!(error instanceof RangeError)) throw error;
    if (!allowedTargets().includes("javascript")) return null;
    instance = instantiate(emit(write(), "javascript"));
  }
  for (const [name, numbers] of Object.entries({ ...written.contents, ...tables }))
    instance.arrays[name].set(numbers);
  return instance;
}
