import { isSettled, LARGEST_VALUE, MAX_NEWTON_PASSES, SETTLING } from "../../stepping/newton.ts";
import { EliminationCode, type Shape } from "./elimination-code.ts";

/** The bodies of a `Kernel`'s two procedures, for one window, and the functions that they call. */
export interface StepCode {
  prepare: string;
  step: string;
  helpers: string;
}

export function stepCode(shape: Shape): StepCode {
  return shape.terms.linear ? linearStep(shape) : newtonStep(shape);
}

/** The arrays of a window's state and of the differences behind it. */
export function levelNames(order: number): string[] {
  return Array.from({ length: order }, (_, level) => (level === 0 ? "state" : `difference${level}`));
}

/** One solve finishes the step, so the outward pass commits it. A fixed matrix is factored once. */
function linearStep(shape: Shape): StepCode {
  const { fixedSlope } = shape.terms;
  const solve = new EliminationCode(shape, !fixedSlope);
  return {
    prepare: fixedSlope ? preamble(shape) + new EliminationCode(shape, true).inward() : "",
    step: `
      ${preamble(shape)}
      ${solve.inward()}
      ${solve.outward(commit(shape, `${solve.guess} + correction`))}
      ${imposeEnds(shape)}`,
    helpers: tabulation(shape, solve.guess),
  };
}

/** `BdfStepper`'s Newton iteration. */
function newtonStep(shape: Shape): StepCode {
  const { nodes, order } = shape;
  const solve = new EliminationCode(shape, true);
  const update = `
    const z = change[node] + correction;
    change[node] = z;
    moved += Math.abs(correction);
    size += Math.abs(state[node]) + Math.abs(z);`;
  const helpers = `
    const SETTLING = ${JSON.stringify(SETTLING)};
    const isSettled = ${isSettled};
    ${tabulation(shape, solve.guess)}
    function correct() {
      ${preamble(shape)}
      ${solve.inward()}
      let moved = 0, size = 0;
      ${solve.outward(update)}
      return size < ${LARGEST_VALUE} ? moved / (size || 1) : NaN;
    }
    function largest(values) {
      return values.reduce((size, value) => Math.max(size, Math.abs(value)), 0);
    }
    function hasLeapt() {
      for (let node = 0; node < ${nodes}; node++) if (inversePivot[node] < 0) return largest(change) > largest(state);
      return false;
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
    }`;
  const step = `
    if (!(${order > 1 ? "solveFrom(difference1) || " : ""}solveFrom(null))) return "failed";
    for (let node = 0; node < ${nodes}; node++) { ${commit(shape, "change[node]")} }
    ${imposeEnds(shape)}`;
  return { prepare: "", step, helpers };
}

/** A costly formula gets a loop of its own: its calls would evict the recurrences from the registers. */
function tabulation(shape: Shape, guess: string): string {
  if (!shape.isTabulated) return "";
  return `
    function tabulate() {
      ${readClock(shape)}
      for (let node = 0; node < ${shape.nodes}; node++) {
        const trial = state[node] + ${guess};
        ${shape.forcing}
        forcings[node] = g;
        ${shape.terms.fixedSlope ? "" : "slopes[node] = slope;"}
      }
    }`;
}

function preamble(shape: Shape): string {
  return `
    ${shape.isTabulated ? "tabulate();" : ""}
    const dt = scalars[0], flux = scalars[1], leakLeft = scalars[2], leakRight = scalars[3];
    ${readClock(shape)}`;
}

function readClock({ terms }: Shape): string {
  const names = ["valueLeft", "valueRight", ...terms.time.map((_, index) => `time${index}`)];
  return names.map((name, index) => `const ${name} = clock[${index}];`).join("\n");
}

/** Adds the step's change to the state at `node`, and makes it the newest difference. */
function commit({ order }: Shape, change: string): string {
  const differences = levelNames(order).slice(1);
  const shifts = differences.map(
    (name, k) => `${name}[node] = ${k > 0 ? `${differences[k - 1]}[node]` : "z"};`,
  );
  return `
    const z = ${change};
    state[node] += z;
    ${shifts.reverse().join("\n")}`;
}

function imposeEnds({ nodes, dirichlet }: Shape): string {
  return [0, nodes - 1]
    .map((node, end) => (dirichlet[end] ? `state[${node}] = clock[${end}];` : ""))
    .join("\n");
}
