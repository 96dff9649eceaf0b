// npm run lsoda-peer [-- NAME...]: races the CPU backend against SciPy's LSODA (banded) at equal error.
// PYTHON names an interpreter that has SciPy. It builds the library first, unless BUILT names a built folder.
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findPython, PYTHON_ENVIRONMENT } from "./python.js";
import { fail, ROOT } from "./setup.js";
import { buildOf, runtimeFor } from "./speed/runtimes.js";
import { median, startAnswering, startSolver } from "./speed/solver-process.js";

const ROUNDS = 7;
/** JavaScript is optimised only once it has run for about this many milliseconds. */
const WARM_UP = 1000;
/** Milliseconds. A run of LSODA that takes longer is timed only once. */
const LONGEST_REPEATED = 2000;
/** LSODA's tolerance moves by this factor until its errors lie on both sides of ours. */
const RUNG = Math.sqrt(10);
const TOLERANCES = { loosest: 1e-2, tightest: 1e-13 };

const folder = buildOf(process.env.BUILT);
const { presets } = await import(pathToFileURL(join(folder, "dist", "index.js")).href);
const rod = presets["driven-rod"];
const held = (value) => ({ left: { value }, right: { value } });
const brusselator = (steps) => ({
  peer: "brusselator",
  tolerance: 1e-8,
  least: 1,
  spec: {
    problem: {
      endTime: 6,
      diffusion: 0.02,
      species: {
        u: { initial: "1 + sin(2*pi*x)", reaction: "1 + u^2*v - 4*u", ...held(1) },
        v: { initial: 3, reaction: "3*u - u^2*v", ...held(3) },
      },
    },
    grid: { elements: 500, steps, scheme: "fd" },
    parareal: { stepsPerWindow: steps, order: 5, guess: "initial" },
  },
});

/** `tolerance` is where LSODA's search starts, and `least` how many times as fast our warm run is meant to be. */
const RACES = {
  "short-rod": {
    peer: "rod",
    tolerance: 1e-7,
    least: 7,
    spec: {
      problem: { ...rod.problem, left: { type: "neumann", value: "sin(3000*t + 400*t^2) + sin(1777*t)" } },
      grid: { ...rod.grid, steps: 2 ** 17 },
      parareal: { ...rod.parareal, stepsPerWindow: 2 ** 11 },
    },
  },
  "long-run": { peer: "case-b", tolerance: 1e-7, spec: presets["long-run"] },
  "brusselator-300": brusselator(300),
  "brusselator-1200": brusselator(1200),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RACES);
if (!names.every((name) => Object.hasOwn(RACES, name)))
  fail(`The races are ${Object.keys(RACES).join(", ")}.`);
const lsoda = startAnswering([findPython(), join(ROOT, "scripts", "lsoda-peer.py")], PYTHON_ENVIRONMENT);
const rootMeanSquare = (values) => Math.hypot(...values) / Math.sqrt(values.length);
const finalOf = ({ species }) => Object.values(species).flat();

/** Case (b) has an exact solution. For the others the mesh is common ground, so only the step's error counts. */
async function expectedState(solver, spec, { x }) {
  if (spec.problem.exact) return x.map((at) => Math.sin(Math.PI * at) * (Math.cos(2) + Math.cos(8)));
  const grid = { ...spec.grid, steps: 4 * spec.grid.steps };
  const parareal = { ...spec.parareal, stepsPerWindow: 4 * spec.parareal.stepsPerWindow, tolerance: 1e-12 };
  return finalOf(await solver.ask({ spec: { ...spec, grid, parareal }, options: { backend: "cpu" } }));
}

/** The loosest tolerance that reaches `wanted`, and the share of its steps that would just do so. */
async function matchError(integrate, start, wanted) {
  let trial = await integrate(start);
  const loosens = trial.error <= wanted;
  for (;;) {
    const tolerance = loosens ? trial.tolerance * RUNG : trial.tolerance / RUNG;
    if (tolerance < TOLERANCES.tightest) fail(`LSODA comes no closer than ${trial.error}: the two disagree.`);
    if (tolerance > TOLERANCES.loosest) return { ...trial, share: 1 };
    const next = await integrate(tolerance);
    if (next.error <= wanted !== loosens) {
      const [passing, failing] = loosens ? [trial, next] : [next, trial];
      const between = Math.log(wanted / passing.error) / Math.log(failing.error / passing.error);
      return { ...passing, share: (failing.steps / passing.steps) ** between };
    }
    trial = next;
  }
}

async function race({ peer, tolerance, spec }) {
  const solver = startSolver(folder, runtimeFor("system"));
  const solve = () => solver.ask({ spec, options: { backend: "cpu" } });
  const cold = await solve();
  const expected = await expectedState(solver, spec, cold);
  const errorOf = (final) => rootMeanSquare(final.map((value, i) => value - expected[i]));
  const error = errorOf(finalOf(cold));
  const integrate = async (tolerance) => {
    const answer = await lsoda.ask({
      problem: peer,
      elements: spec.grid.elements,
      tolerance,
      size: cold.scale,
    });
    return { ...answer, tolerance, error: errorOf(answer.final) };
  };
  const matched = await matchError(integrate, tolerance, error);
  for (let spent = cold.timings.total; spent < WARM_UP; ) spent += (await solve()).timings.total;
  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push((await solve()).timings.total);
    const repeated = matched.milliseconds > LONGEST_REPEATED ? matched : await integrate(matched.tolerance);
    theirs.push(matched.share * repeated.milliseconds);
  }
  solver.close();
  const method = cold.windows === 1 ? "sequential" : `parareal in ${cold.windows} windows`;
  return { method, error, matched, peerTime: median(theirs), cold: cold.timings.total, warm: median(ours) };
}

console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}; medians of ${ROUNDS}`,
);
for (const name of names) {
  const { spec, least } = RACES[name];
  const { method, error, matched, peerTime, cold, warm } = await race(RACES[name]);
  const against = (time) => `${time.toFixed(1)} ms, ${(peerTime / time).toPrecision(3)} times LSODA's speed`;
  const isMet = peerTime / warm >= (least ?? 0);
  console.log(`\n${name}, to an error of ${error.toExponential(1)}`);
  console.log(
    `  LSODA (SciPy ${matched.scipy}): ${Math.round(matched.share * matched.steps)} steps, ${peerTime.toFixed(1)} ms`,
  );
  console.log(`  ours, ${method}: ${spec.grid.steps} steps\n    cold ${against(cold)}`);
  console.log(`    warm ${against(warm)}${least ? `; at least ${least}: ${isMet ? "met" : "MISSED"}` : ""}`);
  if (!isMet) process.exitCode = 1;
}
lsoda.close();
