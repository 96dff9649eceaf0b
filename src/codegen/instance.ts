import { FUNCTIONS } from "../formula/runtime.ts";
import type { ModuleTree } from "./tree.ts";

/** A module's code for one target. It is plain data, so it can be posted to a worker. */
export interface Executable extends Omit<ModuleTree, "contents" | "procedures"> {
  /** JavaScript, or a WebAssembly module. */
  code: string | Uint8Array<ArrayBuffer>;
  /** Their names. */
  procedures: string[];
}

/** A module that is ready to run, with a memory of its own. */
export interface Instance {
  lanes: number;
  arrays: Record<string, Float64Array>;
  procedures: Record<string, (...operands: number[]) => number>;
}

const WASM_PAGE_BYTES = 2 ** 16;

let scriptCount = 0;

const modules = new WeakMap<Uint8Array, WebAssembly.Module>();

/** Instances of one module share its machine code, once the engine has optimised it. */
function moduleOf(code: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (!modules.has(code)) modules.set(code, new WebAssembly.Module(code));
  return modules.get(code) as WebAssembly.Module;
}

export function instantiate(executable: Executable): Instance {
  const { code, lanes, bytes } = executable;
  const functions = executable.functions.map((name) => FUNCTIONS[name]);
  const viewsOf = (buffer: ArrayBuffer): Float64Array[] =>
    executable.arrays.map(({ offset, length, width }) => new Float64Array(buffer, offset, length * width));
  let views: Float64Array[];
  let entries: Record<number, unknown>;
  if (typeof code === "string") {
    views = viewsOf(new ArrayBuffer(bytes));
    // An engine that has seen the same text before shares its code, and no longer folds the arrays into it.
    entries = new Function("arrays", "functions", `${code}// ${scriptCount++}`)(views, functions);
  } else {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / WASM_PAGE_BYTES) });
    const imports = { host: { memory }, functions: Object.fromEntries(functions.entries()) };
    views = viewsOf(memory.buffer);
    entries = new WebAssembly.Instance(moduleOf(code), imports).exports;
  }
  return {
    lanes,
    arrays: Object.fromEntries(executable.arrays.map(({ name }, k) => [name, views[k]])),
    procedures: Object.fromEntries(executable.procedures.map((name, k) => [name, entries[k]])),
  } as Instance;
}
