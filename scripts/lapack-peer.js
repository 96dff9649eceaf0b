// Times the CPU backend against LAPACK through SciPy, on the first 32 windows of the preset long-run.
// The two take turns within one run, and must agree. PYTHON names an interpreter that has SciPy.
import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { createServer } from "vite";
import { findPython, PYTHON_ENVIRONMENT } from "./python.js";
import { fail } from "./setup.js";
import { median } from "./speed/solver-process.js";

const WINDOWS = 32;
const ROUNDS = 9;
/** The peer's textbook form of BDF2 loses about a rounding error a step. */
const AGREEMENT = 1e-9;

const path = (name) => fileURLToPath(new URL(name, import.meta.url));
const python = findPython();

const vite = await createServer({
  root: path(".."),
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
});
const { createCpuSweeper } = await vite.ssrLoadModule("/src/kernels/cpu/sweeper.ts");
const { Yielder } = await vite.ssrLoadModule("/src/yielder.ts");
const { planRun } = await vite.ssrLoadModule("/src/run/plan.ts");
const { presets } = await vite.ssrLoadModule("/src/problem/presets.ts");
const { parseSpec } = await vite.ssrLoadModule("/src/problem/spec.ts");

const preset = presets["long-run"];
const plan = planRun(parseSpec({ ...preset, parareal: { ...preset.parareal, start: "constant" } }));
const {
  history,
  space: { system },
  windows: { timeStep },
} = plan;
const steps = plan.windows.edge(WINDOWS);
const starts = new Float64Array(WINDOWS * history.length);
const [alone, together] = [createCpuSweeper(plan, 1), createCpuSweeper(plan)];
const common = { arithmetic: "double", frames: null, yielder: new Yielder() };

function stepWithLapack() {
  const input = JSON.stringify({ steps, timeStep, initial: Array.from(history.subarray(0, system.nodes)) });
  const peer = spawnSync(python, [path("lapack-peer.py")], {
    input,
    env: PYTHON_ENVIRONMENT,
    encoding: "utf8",
  });
  if (peer.status !== 0) fail(peer.stderr);
  return JSON.parse(peer.stdout);
}

async function stepSequentially() {
  const levels = history.slice();
  for (let n = 0; n < WINDOWS; n++) {
    starts.set(levels, n * history.length);
    await alone.sweep({ ...common, first: n, end: n + 1, levels });
  }
  return levels;
}

async function sweep(sweeper) {
  const levels = starts.slice();
  await sweeper.sweep({ ...common, first: 0, end: WINDOWS, levels });
  return levels.subarray(-history.length);
}

const contenders = {
  "sequential stepping": stepSequentially,
  "fine sweep, 1 thread": () => sweep(alone),
  [`fine sweep, ${availableParallelism()} threads`]: () => sweep(together),
};
const rounds = [];
let largestGap = 0;
let peer;
// The first round warms up, and is not counted.
for (let round = 0; round <= ROUNDS; round++) {
  peer = stepWithLapack();
  const times = { "LAPACK stepping": peer.stepping, "dpttrs alone": peer.solving };
  for (const [name, run] of Object.entries(contenders)) {
    const started = performance.now();
    const levels = await run();
    times[name] = performance.now() - started;
    largestGap = Math.max(largestGap, ...peer.final.map((value, i) => Math.abs(value - levels[i])));
  }
  if (round > 0) rounds.push(times);
}
await vite.close();

console.log(`${cpus()[0]?.model}, Node ${process.versions.node}, SciPy ${peer.scipy}`);
console.log(
  `${system.nodes} nodes, ${steps} steps, medians of ${ROUNDS} rounds; ${together.engine.kernel}\n`,
);
console.log(`${"".padEnd(24)}ns per node and step   throughput against LAPACK stepping (range)`);
for (const name of Object.keys(rounds[0])) {
  const cost = (1e6 * median(rounds.map((times) => times[name]))) / (steps * system.nodes);
  const ratios = rounds.map((times) => times["LAPACK stepping"] / times[name]);
  const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((ratio) =>
    ratio.toFixed(2),
  );
  console.log(`${name.padEnd(24)}${cost.toFixed(2).padStart(20)}   ${middle} (${least} to ${most})`);
}
console.log(`\nThe final states differ from the peer's by at most ${largestGap.toExponential(1)}.`);
if (!(largestGap < AGREEMENT)) fail("That is too much: the two sides do not solve the same problem.");
