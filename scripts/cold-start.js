// npm run cold-start -- [BUILD] [--adapter NAME] [--rounds N]
// Times a process's first run on the GPU, in `adaptive` and in `double`, each in a new process.
// BUILD is a git revision or a folder that holds a built dist/; the working tree unless given.
//   --adapter  swiftshader (unless given), lavapipe or system
import { parseArgs } from "node:util";
import { fail } from "./setup.js";
import { buildOf, runtimeFor } from "./speed/runtimes.js";
import { median, startSolver } from "./speed/solver-process.js";
import { WORKLOADS } from "./speed/workloads.js";

const LARGEST_SETUP_SHARE = 1 / 3;
const LEAST_SPEED_UP = 2;

/** The paper's case (b), as `bench --check adaptive` times it warm. */
const spec = {
  problem: WORKLOADS["gpu-run-adaptive"].spec.problem,
  grid: { elements: 1024, steps: 2 ** 15 },
  parareal: { stepsPerWindow: 2 ** 9, tolerance: 1e-11 },
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { adapter: { type: "string", default: "swiftshader" }, rounds: { type: "string", default: "1" } },
});
const rounds = Number(flags.rounds);
if (!Number.isInteger(rounds) || rounds < 1) fail("--rounds takes a whole number from 1.");
const { runtime, env } = runtimeFor(flags.adapter);
const folder = buildOf(positionals[0]);

/**
 * @param {string} precision
 * @returns {Promise<{ setup: number, total: number }>} the timings
 */
async function firstRun(precision) {
  // Mesa would otherwise keep compiled shaders on disk for the next process.
  const solver = startSolver(folder, { runtime, env: { ...env, MESA_SHADER_CACHE_DISABLE: "true" } });
  const { status, sweeps, timings } = await solver.ask({ spec, options: { backend: "gpu", precision } });
  solver.close();
  if (status !== "converged") fail(`The run in ${precision} ended as ${status}.`);
  const counts = Object.entries(sweeps).map(([arithmetic, count]) => `${count} ${arithmetic}`);
  console.log(
    `${precision}: ${timings.total.toFixed(0)} ms, of which set-up ${timings.setup.toFixed(0)} ms; sweeps: ${counts.join(", ")}`,
  );
  return timings;
}

const runs = [];
for (let round = 0; round < rounds; round++)
  runs.push([await firstRun("adaptive"), await firstRun("double")]);
const share = median(runs.map((pair) => Math.max(...pair.map(({ setup, total }) => setup / total))));
const speedUp = median(runs.map(([adaptive, double]) => double.total / adaptive.total));
console.log(`Largest share of set-up: ${share.toFixed(2)} (target: under ${LARGEST_SETUP_SHARE.toFixed(2)})`);
console.log(`Time of double / time of adaptive: ${speedUp.toFixed(2)} (target: at least ${LEAST_SPEED_UP})`);
if (share >= LARGEST_SETUP_SHARE || speedUp < LEAST_SPEED_UP) fail("A target was missed.");
