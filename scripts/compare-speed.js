// npm run compare-speed -- BEFORE [AFTER] [--only WORD]... [--adapter NAME] [--rounds N] [--cold] [--gains]
// Times two versions side by side. Each is a git revision or a folder that holds a built dist/; AFTER is the
// working tree unless given. It fails if AFTER is over 10% slower, or if the two disagree on a solution.
//   --only     keeps the workloads whose names hold WORD
//   --adapter  lavapipe (unless given), swiftshader or system, for the gpu workloads
//   --cold     times first runs, each in a new process
//   --gains    BEFORE is version 0.1.0: also demands the gains that are promised over it
import { parseArgs } from "node:util";
import { fail } from "./setup.js";
import { buildOf, runtimeFor } from "./speed/runtimes.js";
import { median, startSolver } from "./speed/solver-process.js";
import { WORKLOADS } from "./speed/workloads.js";

const ALLOWED_SLOWDOWN = 1.1;
/** The first compiles, and the second may still tune. */
const WARM_UP_ROUNDS = 2;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", multiple: true, default: [""] },
    adapter: { type: "string", default: "lavapipe" },
    rounds: { type: "string", default: "5" },
    cold: { type: "boolean" },
    gains: { type: "boolean" },
  },
});
const rounds = Number(flags.rounds);
const names = Object.keys(WORKLOADS).filter((name) => flags.only.some((word) => name.includes(word)));
if (positionals.length === 0) fail("Name the version to compare with: a git revision or a built folder.");
if (!Number.isInteger(rounds) || rounds < 1) fail("--rounds takes a whole number from 1.");
if (names.length === 0) fail(`--only matches none of ${Object.keys(WORKLOADS).join(", ")}.`);
const folders = [buildOf(positionals[0]), buildOf(positionals[1])];

/** The two versions take turns, so that a machine that gets busy slows both alike. */
async function compare(solvers, { spec, options, timed }) {
  const pairs = [];
  for (let round = flags.cold ? 0 : -WARM_UP_ROUNDS; round < rounds; round++) {
    const pair = [await solvers[0].ask({ spec, options }), await solvers[1].ask({ spec, options })];
    if (round >= 0) pairs.push(pair);
  }
  const [before, after] = pairs.at(-1);
  const gaps = before.final.map((value, node) => value - after.final[node]);
  return {
    times: [0, 1].map((side) => median(pairs.map((pair) => timed(pair[side].timings)))),
    ratios: pairs.map(([before, after]) => timed(before.timings) / timed(after.timings)),
    gap: Math.hypot(...gaps) / Math.sqrt(gaps.length) / before.scale,
  };
}

/** A solver that starts a process for each question. */
function forgetfulSolver(folder, runtime) {
  return {
    ask(request) {
      const solver = startSolver(folder, runtime);
      return solver.ask(request).finally(solver.close);
    },
    close() {},
  };
}

const printRow = ([name, ...cells]) =>
  console.log(name.padEnd(24) + cells.map((cell, column) => cell.padStart(column === 2 ? 22 : 11)).join(""));
printRow(["workload", "before, ms", "after, ms", "speed-up (range)", "at least", "differ by", "met"]);
for (const backend of ["cpu", "gpu"]) {
  const chosen = names.filter((name) => WORKLOADS[name].options.backend === backend);
  if (chosen.length === 0) continue;
  const runtime = runtimeFor(backend === "cpu" ? "system" : flags.adapter);
  const solvers = folders.map((folder) => (flags.cold ? forgetfulSolver : startSolver)(folder, runtime));
  for (const name of chosen) {
    const { gain, agreement } = WORKLOADS[name];
    const { times, ratios, gap } = await compare(solvers, WORKLOADS[name]);
    const bound = (flags.gains && gain) || 1 / ALLOWED_SLOWDOWN;
    const isMet = median(ratios) >= bound && gap <= agreement;
    const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((ratio) =>
      ratio.toFixed(2),
    );
    const figures = [
      `${middle} (${least} to ${most})`,
      bound.toFixed(2),
      gap.toExponential(0),
      isMet ? "yes" : "NO",
    ];
    printRow([name, ...times.map((time) => time.toFixed(1)), ...figures]);
    if (!isMet) process.exitCode = 1;
  }
  for (const solver of solvers) solver.close();
}
