import { JS_PRELUDE } from "../../formula/javascript.ts";
import type { Expression } from "../../formula/tree.ts";
import { isSettled, LARGEST_VALUE, MAX_NEWTON_PASSES } from "../../numerics/newton.ts";
import { EliminationCode, type Shape, times } from "./elimination-code.ts";
import { clockCode, forcingCode } from "./forcing-code.ts";

/** Smaller values are set to zero now and then, before they decay into the slow subnormal range. */
const NEGLIGIBLE = 1e-270;

/**
 * The body of a function that returns a `Kernel`; `ends` are the two boundary values, in t.
 * Its arrays are constants of a closure made once, which lets the compiler treat their addresses and
 * lengths as constants too.
 */
export function kernelCode(shape: Shape, ends: Expression[]): string {
  const { nodes, order, lanes, terms } = shape;
  const timed = [...ends, ...terms.timeFormulas];
  const tables = ["lower", "upper", ...terms.space.map((_, k) => `spaceTable${k}`)];
  const levels = Array.from({ length: lanes }, (_, lane) => levelNames(order, lane));
  const arrays = [
    ...tables,
    ...levels.flatMap((names, lane) => [...names, `reduced${lane}`]),
    "inversePivot",
    "backward",
    ...(terms.fixedSlope ? ["forward"] : []),
    ...(terms.linear ? [] : ["change"]),
    ...(shape.isTabulated ? ["forcing", "slopes"] : []),
  ];
  // Arrays a multiple of 4 KB apart would compete for the same cache sets.
  const stride = 512 * Math.ceil(nodes / 512) + 40;
  return `"use strict";
    ${JS_PRELUDE}
    const memory = new Float64Array(${arrays.length * stride});
    ${arrays.map((name, k) => `const ${name} = memory.subarray(${k * stride}, ${k * stride + nodes});`).join("\n")}
    const scalars = new Float64Array(4), clock = new Float64Array(${lanes * timed.length});

    function setTime(lane, t) {
      const at = lane * ${timed.length};
      ${clockCode(timed)}
    }
    function largest(values) {
      let size = 0;
      for (let node = 0; node < ${nodes}; node++) size = Math.max(size, Math.abs(values[node]));
      return size;
    }
    function flush() {
      for (let node = 0; node < ${nodes}; node++) {
        ${levels.flatMap((names) => names.map((name) => `if (Math.abs(${name}[node]) < ${NEGLIGIBLE}) ${name}[node] = 0;`)).join("\n")}
      }
    }
    ${shape.isTabulated ? tabulation(shape) : ""}
    ${terms.linear ? linearStep(shape) : newtonStep(shape)}

    return {
      tables: [scalars, ${tables}],
      lanes: [${levels.map((names) => `[${names}]`)}],
      isSound: (values) => largest(values) < ${LARGEST_VALUE},
      prepare, setTime, step, flush,
    };`;
}

function levelNames(order: number, lane: number): string[] {
  return Array.from({ length: order }, (_, k) => (k === 0 ? `state${lane}` : `difference${k}_${lane}`));
}

/** One solve finishes the step, so the outward pass commits it. A fixed matrix is factored once. */
function linearStep(shape: Shape): string {
  const { fixedSlope } = shape.terms;
  const solve = new EliminationCode(shape, !fixedSlope);
  const factor = new EliminationCode({ ...shape, lanes: 1 }, true);
  return `
    function prepare() {
      ${fixedSlope ? preamble(shape, true) + factor.inward() : ""}
    }
    function step() {
      ${preamble(shape, !fixedSlope)}
      ${solve.inward()}
      ${solve.outward((lane) => commit(shape, lane, `${solve.guess(lane)} + correction`))}
      ${imposeEnds(shape)}
      return true;
    }`;
}

/** `BdfStepper`'s Newton iteration, for one lane. Windows differ in their passes, so they cannot share a loop. */
function newtonStep(shape: Shape): string {
  const solve = new EliminationCode(shape, true);
  const update = (): string => `
    const z = change[node] + correction;
    change[node] = z;
    moved += Math.abs(correction);
    size += Math.abs(state0[node]) + Math.abs(z);`;
  return `
    const isSettled = ${isSettled};
    function prepare() {}
    function correct() {
      ${preamble(shape, true)}
      ${solve.inward()}
      let moved = 0, size = 0;
      ${solve.outward(update)}
      return size < ${LARGEST_VALUE} ? moved / (size || 1) : NaN;
    }
    function hasLeapt() {
      let isIndefinite = false;
      for (let node = 0; node < ${shape.nodes}; node++) if (inversePivot[node] < 0) isIndefinite = true;
      return isIndefinite && largest(change) > largest(state0);
    }
    function solveFrom(guess) {
      if (guess) change.set(guess);
      else change.fill(0);
      for (let pass = 0, previous = Infinity; pass < ${MAX_NEWTON_PASSES}; pass++) {
        const relative = correct();
        if (Number.isNaN(relative)) break;
        if (isSettled(pass, relative, previous)) return !hasLeapt();
        previous = relative;
      }
      return false;
    }
    function step() {
      if (!(${shape.order > 1 ? "solveFrom(difference1_0) || " : ""}solveFrom(null))) return false;
      for (let node = 0; node < ${shape.nodes}; node++) { ${commit(shape, 0, "change[node]")} }
      ${imposeEnds(shape)}
      return true;
    }`;
}

/** A costly formula gets a loop of its own: its calls would evict the recurrences from the registers. */
function tabulation(shape: Shape): string {
  const { terms } = shape;
  const code = new EliminationCode(shape, false);
  const loop = (name: string, withSlope: boolean): string => `
    function ${name}() {
      ${readClock(shape)}
      for (let node = 0; node < ${shape.nodes}; node++) {
        const trial = state0[node] + ${code.guess(0)};
        ${code.columns()}
        ${forcingCode(terms, 0, withSlope)}
        forcing[node] = g;
        ${withSlope ? "slopes[node] = slope;" : ""}
      }
    }`;
  return loop("tabulateWithSlopes", true) + (terms.fixedSlope ? loop("tabulate", false) : "");
}

function preamble(shape: Shape, factors: boolean): string {
  return `
    ${shape.isTabulated ? (factors ? "tabulateWithSlopes();" : "tabulate();") : ""}
    const dt = scalars[0], flux = scalars[1], leak0 = scalars[2], leak1 = scalars[3];
    ${readClock(shape)}`;
}

function readClock({ lanes, terms }: Shape): string {
  const names = ["end0", "end1", ...terms.time.map((_, k) => `time${k}`)];
  return times(lanes, (lane) =>
    times(names.length, (k) => `const ${names[k]}_${lane} = clock[${lane * names.length + k}];`),
  );
}

/** Adds the step's change to the state at `node`, and makes it the newest difference. */
function commit({ order }: Shape, lane: number, change: string): string {
  const [state, ...differences] = levelNames(order, lane).map((name) => `${name}[node]`);
  const shifts = differences.map((entry, k) => `${entry} = ${differences[k - 1] ?? "z"};`);
  return `const z = ${change};
    ${state} += z;
    ${shifts.reverse().join("\n")}`;
}

function imposeEnds({ nodes, lanes, dirichlet, terms }: Shape): string {
  const impose = (lane: number, end: number): string =>
    dirichlet[end]
      ? `state${lane}[${end * (nodes - 1)}] = clock[${lane * (2 + terms.time.length) + end}];`
      : "";
  return times(lanes, (lane) => impose(lane, 0) + impose(lane, 1));
}
