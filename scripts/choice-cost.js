// npm run choice-cost [-- TOLERANCE... --cpu-time]: times driven-rod with a tolerance alone on the CPU, against the
// best fixed settings at equal error. It builds the library first, unless BUILT names a built folder.
// The reference and the search's runs are kept in .cache/choice-cost: delete that folder to search afresh.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { program } from "commander";
import { fail, ROOT } from "./setup.js";
import {
  errorOf,
  MACHINE,
  readTolerance,
  shareOfSteps,
  solveReference,
  startRacer,
  warmUp,
} from "./speed/equal-error.js";
import { buildOf } from "./speed/runtimes.js";
import { median } from "./speed/solver-process.js";

/** Our warm time may be this many times that of the best fixed settings. */
const TARGET = 1.3;
const ROUNDS = 3;
const CACHE = join(ROOT, ".cache", "choice-cost");
const REFERENCE = { order: 6, steps: 2 ** 22, windows: 128, tolerance: 1e-10 };
const ORDERS = [6, 5, 4];
/** The search finds the steps with the first of each, and then tries the others in turn. */
const VARIATIONS = { tolerance: [1e-8, 1e-3, 0.9], windows: [32, 8, 128] };
/** Step counts lie on a ladder, so that the cached runs serve again when our error changes. */
const LADDER = { start: 2 ** 18, rungsToDouble: 4, multiple: 128 };

program
  .argument("[tolerances...]", "1e-3 and 1e-5, unless some are given")
  .option("--cpu-time", "count the processor time of all threads, for a busy machine")
  .parse();
const tolerances = program.args.length > 0 ? program.args.map(readTolerance) : [1e-3, 1e-5];
const clock = program.opts().cpuTime ? "cpu" : "wall";
const folder = buildOf(process.env.BUILT);
const { presets } = await import(pathToFileURL(join(folder, "dist", "index.js")).href);
const { problem, grid } = presets["driven-rod"];
const mesh = { elements: grid.elements, scheme: grid.scheme };

function fixedSpec({ order, steps, windows, tolerance }) {
  const iteration = windows === 1 ? { guess: "initial" } : { coarse: "fitted", tolerance };
  return {
    problem,
    grid: { ...mesh, steps },
    parareal: { order, stepsPerWindow: steps / windows, ...iteration },
  };
}

async function cached(key, compute) {
  const file = join(
    CACHE,
    `${createHash("sha256").update(JSON.stringify(key)).digest("hex").slice(0, 16)}.json`,
  );
  if (!existsSync(file)) {
    const value = await compute();
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(file, JSON.stringify(value));
  }
  return JSON.parse(readFileSync(file, "utf8"));
}

const reference = await cached(fixedSpec(REFERENCE), () => solveReference(folder, fixedSpec(REFERENCE)));
const searcher = startRacer(folder);

/** The search ranks by processor time, which other work on the machine disturbs least. */
function tryFixed(settings) {
  return cached([fixedSpec(settings), REFERENCE], async () => {
    const { result, profiles, times } = await searcher.solve(fixedSpec(settings));
    return { ...settings, status: result.status, error: errorOf(profiles, reference), cost: times.cpu };
  });
}

/** The run on the lowest rung that reaches `wanted`, with the share of its steps that would just do so. */
async function fewestSteps(order, wanted) {
  const { start, rungsToDouble, multiple } = LADDER;
  const runOn = (rung) => {
    const steps = multiple * Math.round((start * 2 ** (rung / rungsToDouble)) / multiple);
    if (steps > REFERENCE.steps) fail(`The reference is too coarse to judge an error of ${wanted}.`);
    return tryFixed({ order, steps, windows: VARIATIONS.windows[0], tolerance: VARIATIONS.tolerance[0] });
  };
  let rung = Math.ceil((rungsToDouble * Math.log2((await runOn(0)).error / wanted)) / order);
  while ((await runOn(rung)).error > wanted) rung++;
  while ((await runOn(rung - 1)).error <= wanted) rung--;
  const passing = await runOn(rung);
  return { ...passing, share: shareOfSteps(passing, await runOn(rung - 1), wanted) };
}

/** The best settings in windows, and the same steps in one window. */
async function finalists(wanted) {
  const byOrder = [];
  for (const order of ORDERS) byOrder.push(await fewestSteps(order, wanted));
  let [best] = byOrder.toSorted((a, b) => a.share * a.cost - b.share * b.cost);
  const { order, steps, share, error } = best;
  // The iteration may add a tenth to the error, which under 3% more steps would make up.
  const isAccurate = (run) => run.status === "converged" && run.error <= 1.1 * error;
  // A looser tolerance is never slower, so it needs no timing.
  for (const tolerance of VARIATIONS.tolerance) {
    const run = await tryFixed({ order, steps, windows: best.windows, tolerance });
    if (isAccurate(run)) best = { ...run, share };
  }
  for (const windows of VARIATIONS.windows) {
    const run = await tryFixed({ order, steps, windows, tolerance: best.tolerance });
    if (isAccurate(run) && run.cost < best.cost) best = { ...run, share };
  }
  return [best, { ...best, windows: 1 }];
}

async function enter(spec, share = 1) {
  const racer = startRacer(folder);
  const { result, profiles, times } = await warmUp(racer, spec);
  return {
    spec,
    share,
    racer,
    result,
    error: errorOf(profiles, reference),
    first: share * times[clock],
    rounds: [],
  };
}

function describeFixed({ spec: { grid, parareal }, result, share }) {
  const iteration = `${result.windows} windows, fitted, tolerance ${parareal.tolerance}, ${result.iterations.length - 1} iterations`;
  const way = result.windows === 1 ? "one window" : iteration;
  return `BDF${parareal.order}, ${grid.steps} steps, ${way}, ${result.status}; charged for ${share.toFixed(2)} of its time`;
}

const figures = ({ error, rounds, first }) =>
  `error ${error.toExponential(1)}, warm ${median(rounds).toFixed(0)} ms, first run ${first.toFixed(0)} ms`;

console.log(`${MACHINE}; medians of ${ROUNDS} in ${clock} time`);
for (const tolerance of tolerances) {
  const ours = await enter({ problem, grid: { ...mesh, tolerance } });
  const rivals = [];
  for (const settings of await finalists(ours.error))
    rivals.push(await enter(fixedSpec(settings), settings.share));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { racer, spec, share, rounds } of [ours, ...rivals])
      rounds.push(share * (await racer.solve(spec)).times[clock]);
  }
  for (const { racer } of [ours, ...rivals]) racer.close();

  const converged = rivals.filter(({ result }) => result.status === "converged");
  if (converged.length === 0) fail("No fixed settings converged.");
  const warm = median(ours.rounds) / Math.min(...converged.map(({ rounds }) => median(rounds)));
  const first = ours.first / Math.min(...converged.map((rival) => rival.first));
  console.log(`\nTolerance ${tolerance.toExponential()}\n  ${ours.result.chosen.why}\n    ${figures(ours)}`);
  for (const rival of rivals) console.log(`  By hand: ${describeFixed(rival)}\n    ${figures(rival)}`);
  console.log(`  Our time over the best: warm ${warm.toFixed(2)}, first run ${first.toFixed(2)}`);
  console.log(`  Warm, at most ${TARGET}: ${warm <= TARGET ? "met" : "MISSED"}`);
  if (warm > TARGET) process.exitCode = 1;
}
searcher.close();
