// Times sequential CPU stepping of the heat equation on a plane against SciPy's sparse LU, factored once.
// The two take turns within one run, and must agree. PYTHON names an interpreter that has SciPy.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { join } from "node:path";
import { createServer } from "vite";
import { findPython, PYTHON_ENVIRONMENT } from "./python.js";
import { fail, ROOT } from "./setup.js";
import { median } from "./speed/solver-process.js";

const ELEMENTS = 128;
const STEPS = 400;
/** a tau / h^2 */
const STIFFNESS = 1;
const ROUNDS = 5;
const AGREEMENT = 1e-11;
const INITIAL_STATES = {
  "a box": "0.25 < x < 0.6 and 0.3 < y < 0.8",
  "a smooth mode": "sin(pi*x)*sin(2*pi*y)",
};

const python = findPython();
const server = { middlewareMode: true, ws: false, watch: null };
const vite = await createServer({ root: ROOT, server, optimizeDeps: { noDiscovery: true } });
const load = (path) => vite.ssrLoadModule(`/src/${path}.ts`);
const { createCpuSweeper } = await load("kernels/cpu/sweeper");
const { stepSequentially } = await load("parareal/sequential");
const { planRun } = await load("run/plan");
const { parseSpec } = await load("problem/spec");
const { Yielder } = await load("yielder");

function stepWithSciPy(initial) {
  const input = JSON.stringify({ elements: ELEMENTS, steps: STEPS, stiffness: STIFFNESS, initial });
  const options = { input, env: PYTHON_ENVIRONMENT, encoding: "utf8" };
  const peer = spawnSync(python, [join(ROOT, "scripts/splu-peer.py")], options);
  if (peer.status !== 0) fail(peer.stderr);
  return JSON.parse(peer.stdout);
}

async function race(initial) {
  const side = [0, 1];
  const plan = planRun(
    parseSpec({
      problem: { domain: [side, side], endTime: (STEPS * STIFFNESS) / ELEMENTS ** 2, initial },
      grid: { elements: ELEMENTS, steps: STEPS },
      parareal: { stepsPerWindow: STEPS, start: "constant" },
    }),
  );
  const sweeper = createCpuSweeper(plan, 1);
  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const peer = stepWithSciPy(Array.from(plan.space.initialState()));
    const started = performance.now();
    const { edges } = await stepSequentially(plan, sweeper, new Yielder());
    const own = performance.now() - started;
    const gap = edges.state(1).reduce((most, value, i) => Math.max(most, Math.abs(value - peer.final[i])), 0);
    if (!(gap < AGREEMENT)) fail(`The two sides differ by ${gap}: they do not solve the same problem.`);
    rounds.push({ own, peer: peer.stepping, scipy: peer.scipy });
  }
  // The first round warms up, and is not counted.
  return rounds.slice(1);
}

const races = [];
for (const [name, initial] of Object.entries(INITIAL_STATES)) races.push([name, await race(initial)]);
await vite.close();

console.log(`${cpus()[0]?.model}, Node ${process.versions.node}, SciPy ${races[0][1][0].scipy}`);
console.log(
  `${ELEMENTS} x ${ELEMENTS} elements, ${STEPS} BDF2 steps, one thread, medians of ${ROUNDS} rounds\n`,
);
for (const [name, rounds] of races) {
  const [own, peer] = ["own", "peer"].map((side) =>
    (median(rounds.map((times) => times[side])) / STEPS).toFixed(3),
  );
  const ratio = median(rounds.map((times) => times.peer / times.own));
  console.log(
    `From ${name}: ${own} ms a step against sparse LU's ${peer} ms, ${ratio.toFixed(2)} times as fast`,
  );
  if (ratio < 1) process.exitCode = 1;
}
