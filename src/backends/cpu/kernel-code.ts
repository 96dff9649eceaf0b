import { JS_PRELUDE } from "../../formula/javascript.ts";
import { LARGEST_VALUE } from "../../stepping/newton.ts";
import type { Shape } from "./elimination-code.ts";
import { clockCode } from "./forcing-code.ts";
import { levelNames, stepCode } from "./step-code.ts";
import { vectorise } from "./vectorise.ts";
import { type Storage, wasmModule } from "./wasm-module.ts";

/** Smaller values are set to zero now and then, before they decay into the slow subnormal range. */
const NEGLIGIBLE = 1e-270;

/**
 * A thread's vector kernels share one memory, since a process can reserve only about a hundred.
 * In pages of 64 KB: room for any order on the largest mesh, with a dozen tables in x. Untouched pages cost nothing.
 */
export const MEMORY_PAGES = 256;

interface Extent extends Storage {
  entries: number;
}

/** Where a kernel's arrays lie. Each lane has its own entry in those that belong to a window. */
function layOut(shape: Shape, lanes: 1 | 2): { arrays: Map<string, Extent>; bytes: number } {
  const { nodes, order, terms, ends, isTabulated } = shape;
  const arrays = new Map<string, Extent>();
  let bytes = 0;
  const add = (names: string[], width: 1 | 2, entries: number): void => {
    for (const name of names) {
      arrays.set(name, { offset: bytes, width, entries });
      // Arrays a multiple of 4 KB apart would compete for the same cache sets.
      bytes += 4096 * Math.ceil((8 * width * entries) / 4096) + 320;
    }
  };
  add(["scalars"], 1, 4);
  add(["clock"], lanes, ends.length + terms.time.length);
  add([...tableNames(shape), "inversePivot", "backward"], 1, nodes);
  add([...levelNames(order), "reduced"], lanes, nodes);
  if (terms.fixedSlope) add(["forward"], 1, nodes);
  if (!terms.linear) add(["change"], lanes, nodes);
  if (isTabulated) add(["forcings"], lanes, nodes);
  return { arrays, bytes };
}

function tableNames({ terms }: Shape): string[] {
  return ["lower", "upper", "slopes", ...terms.space.map((_, index) => `space${index}`)];
}

export function fitsVectorMemory(shape: Shape): boolean {
  return layOut(shape, 2).bytes <= MEMORY_PAGES * 2 ** 16;
}

/**
 * The body of a function of a `thread` that returns a `Kernel`: JavaScript for one lane, and around a
 * WebAssembly module for two. Its arrays are constants of a closure made once, which lets an engine
 * treat their addresses and lengths as constants too.
 */
export function kernelCode(shape: Shape, lanes: 1 | 2): string {
  const { nodes, order, terms, ends } = shape;
  const { arrays, bytes } = layOut(shape, lanes);
  const eachLevel = (code: (name: string, level: number) => string, from: number = 0): string =>
    levelNames(order).map(code).slice(from).join("\n");
  const view = ([name, { offset, width, entries }]: [string, Extent]): string =>
    `const ${name} = new Float64Array(buffer, ${offset}, ${width * entries});`;
  return `"use strict";
    ${JS_PRELUDE}
    ${lanes === 1 ? scalarProcedures(shape, bytes) : vectorProcedures(shape, arrays)}
    ${Array.from(arrays, view).join("\n")}

    function setTime(lane, t) {
      ${clockCode([...ends, ...terms.timeFormulas], lanes)}
    }
    function flush() {
      for (let at = 0; at < ${lanes * nodes}; at++) {
        ${eachLevel((name) => `if (Math.abs(${name}[at]) < ${NEGLIGIBLE}) ${name}[at] = 0;`)}
      }
    }
    function load(lane, levels, asDifferences) {
      for (let node = 0, at = lane; node < ${nodes}; node++, at += ${lanes}) {
        ${eachLevel((_, level) => `const level${level} = levels[${level * nodes} + node];`)}
        state[at] = level0;
        ${eachLevel((name, level) => `${name}[at] = asDifferences ? level${level} : level${level - 1} - level${level};`, 1)}
      }
    }
    function store(lane, levels, asDifferences) {
      let isSound = true;
      for (let node = 0, at = lane; node < ${nodes}; node++, at += ${lanes}) {
        let value = (levels[node] = state[at]);
        if (!(Math.abs(value) < ${LARGEST_VALUE})) isSound = false;
        ${eachLevel((name, level) => `levels[${level * nodes} + node] = asDifferences ? ${name}[at] : (value -= ${name}[at]);`, 1)}
      }
      return isSound;
    }
    return {
      lanes: ${lanes},
      tables: [scalars, ${tableNames(shape)}],
      state, prepare, load, store, setTime, step, flush,
    };`;
}

function scalarProcedures(shape: Shape, bytes: number): string {
  const { prepare, step, helpers } = stepCode(shape);
  return `
    const buffer = new ArrayBuffer(${bytes});
    ${helpers}
    function prepare() { ${prepare} }
    function step() { ${step} }`;
}

function vectorProcedures(shape: Shape, arrays: Map<string, Storage>): string {
  const { prepare, step } = stepCode(shape);
  const bytes = wasmModule([vectorise("prepare", prepare, arrays), vectorise("step", step, arrays)]);
  return `
    const { buffer } = (thread.memory ??= new WebAssembly.Memory({ initial: ${MEMORY_PAGES} }));
    const module = new WebAssembly.Module(new Uint8Array([${bytes}]));
    const { prepare, step } = new WebAssembly.Instance(module, { thread }).exports;`;
}
