// npm run lsoda-peer [-- PRESET... --tolerance 1e-5 --whole --cpu-time]: races a tolerance alone on the CPU against
// SciPy's banded LSODA, at equal error on each line preset's mesh.
// PYTHON names an interpreter that has SciPy. It builds the library first, unless BUILT names a built folder.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { program } from "commander";
import { findPython, PYTHON_ENVIRONMENT } from "./python.js";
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
import { median, startAnswering } from "./speed/solver-process.js";

/** How many times LSODA's speed our warm runs are meant to have: on each preset, and in the geometric mean. */
const TARGETS = { each: 1, mean: 5 };
/** The two take turns for the most rounds, or for the fewest once those have taken this many milliseconds. */
const ROUNDS = { fewest: 3, most: 9, patience: 2000 };
/** In milliseconds: how long each way of running LSODA is timed for, to find the quickest. */
const TIME_FOR_A_WAY = 100;
/** LSODA's tolerance moves by this factor until its errors lie on both sides of ours. */
const RUNG = Math.sqrt(10);
const LSODA_TOLERANCES = { loosest: 1e-1, tightest: 1e-14 };
const REFERENCE_STEP_TOLERANCE = 1e-12;
/** At a tolerance so much tighter, LSODA must come within this share of our error of the reference, or within rounding. */
const AGREEMENT = { tightening: 300, share: 1 / 4, rounding: 1e-10 };
/** Racing these to their ends takes minutes. */
const END_TIMES = { "driven-rod": 1 / 8, "radiating-rod": 1 / 8, "weather-wall": 30 * 86400 };

program
  .argument("[presets...]", "every line preset, unless some are named")
  .option("--tolerance <share>", "what we are asked for", readTolerance, 1e-5)
  .option("--whole", "race the rods and the weather wall to their ends")
  .option("--cpu-time", "count the processor time of all threads, for a busy machine")
  .parse();
const { tolerance, whole, cpuTime } = program.opts();
const endTimes = whole ? {} : END_TIMES;
const clock = cpuTime ? "cpu" : "wall";
const folder = buildOf(process.env.BUILT);
const { presets } = await import(pathToFileURL(join(folder, "dist", "index.js")).href);
const lines = Object.keys(presets).filter((name) => !Array.isArray(presets[name].problem.domain?.[0]));
const names = program.args.length > 0 ? program.args : lines;
if (!names.every((name) => lines.includes(name))) fail(`The line presets are ${lines.join(", ")}.`);
const lsoda = startAnswering([findPython(), join(ROOT, "scripts", "lsoda-peer.py")], PYTHON_ENVIRONMENT);

async function integrate(way, tolerance, reference) {
  const { profiles, steps, times } = await lsoda.ask({ way, tolerance });
  const error = profiles ? errorOf(profiles, reference) : Number.POSITIVE_INFINITY;
  return { way, tolerance, steps, time: times[clock], error };
}

/** LSODA's loosest run that reaches `wanted`, with the share of its steps that would just do so. */
async function matchError(way, start, wanted, reference) {
  let trial = await integrate(way, start, reference);
  const loosens = trial.error <= wanted;
  for (;;) {
    const tolerance = loosens ? trial.tolerance * RUNG : trial.tolerance / RUNG;
    if (tolerance < LSODA_TOLERANCES.tightest || tolerance > LSODA_TOLERANCES.loosest)
      return { ...trial, share: 1, isEqual: false };
    const next = await integrate(way, tolerance, reference);
    if (next.error <= wanted !== loosens) {
      const [passing, failing] = loosens ? [trial, next] : [next, trial];
      return { ...passing, share: shareOfSteps(passing, failing, wanted), isEqual: true };
    }
    // Close to rounding LSODA gives up, and then its last whole run is the best that it can do.
    if (!Number.isFinite(next.error) && Number.isFinite(trial.error) && trial.tolerance < 1e-10)
      return { ...trial, share: 1, isEqual: false };
    trial = next;
  }
}

async function quickestMatch(ways, wanted, reference) {
  const matches = [];
  for (const way of ways) {
    const start = matches[0]?.tolerance ?? Math.max(wanted, 1e-11);
    const match = await matchError(way, start, wanted, reference);
    // One timing of a brief run is too noisy to choose a way by.
    for (let spent = match.time; spent < TIME_FOR_A_WAY; spent += match.time)
      match.time = Math.min(match.time, (await integrate(way, match.tolerance, reference)).time);
    matches.push(match);
  }
  return matches.toSorted((a, b) => a.share * a.time - b.share * b.time)[0];
}

async function race(name) {
  const { problem: given, grid } = presets[name];
  const problem = { ...given, endTime: endTimes[name] ?? given.endTime };
  // Left open, the sampling of a rough problem would be `average`, and the two would solve different equations.
  const mesh = { elements: grid.elements, scheme: "fd", sampling: "point" };
  const control = { tolerance: REFERENCE_STEP_TOLERANCE };
  const reference = await solveReference(folder, { problem, grid: { ...mesh, control } });
  const spec = { problem, grid: { ...mesh, tolerance } };
  const racer = startRacer(folder);
  const first = await warmUp(racer, spec);
  const error = errorOf(first.profiles, reference);

  const { ways, scipy } = await lsoda.ask({
    preset: name,
    problem,
    x: reference.x,
    ranges: reference.ranges,
  });
  const match = await quickestMatch(ways, error, reference);
  const tightest = Math.max(Math.min(match.tolerance, error) / AGREEMENT.tightening, 1e-13);
  const { error: gap } = await integrate(match.way, tightest, reference);
  const agrees = gap <= Math.max(AGREEMENT.share * error, AGREEMENT.rounding);

  const [ours, theirs, deadline] = [[], [], performance.now() + ROUNDS.patience];
  while (ours.length < (performance.now() < deadline ? ROUNDS.most : ROUNDS.fewest)) {
    ours.push((await racer.solve(spec)).times[clock]);
    theirs.push(match.share * (await integrate(match.way, match.tolerance, reference)).time);
  }
  racer.close();
  const times = { lsoda: median(theirs), warm: median(ours), first: first.times[clock] };
  return { name, chosen: first.result.chosen, error, match, gap, agrees, scipy, times };
}

const lead = ({ times }, run) => times.lsoda / times[run];
const meanLead = (races, run) =>
  Math.exp(races.reduce((sum, race) => sum + Math.log(lead(race, run)), 0) / races.length);

const COLUMNS = {
  error: ({ error }) => error.toExponential(1),
  steps: ({ chosen }) => chosen.steps,
  windows: ({ chosen }) => chosen.windows,
  "warm ms": ({ times }) => times.warm.toFixed(1),
  "first ms": ({ times }) => times.first.toFixed(1),
  "| LSODA: error": ({ match }) => match.error.toExponential(1),
  " steps": ({ match }) => Math.round(match.share * match.steps),
  ms: ({ times }) => times.lsoda.toFixed(1),
  "gap when tight": ({ gap }) => gap.toExponential(1),
  "| lead: warm": (race) => lead(race, "warm").toFixed(2),
  first: (race) => lead(race, "first").toFixed(2),
};

function printRow(name, cellOf, notes) {
  const cells = Object.keys(COLUMNS).map((title) =>
    String(cellOf(title)).padStart(Math.max(title.length, 7)),
  );
  console.log([name.padEnd(15), ...cells, notes.filter(Boolean).join("; ")].join(" "));
}

console.log(`${MACHINE}; tolerance ${tolerance.toExponential()}; medians of ${clock} time`);
printRow("preset", (title) => title, []);
const races = [];
for (const name of names) {
  const raced = await race(name);
  races.push(raced);
  printRow(name, (title) => COLUMNS[title](raced), [
    raced.match.way,
    name in endTimes && `to t = ${endTimes[name]}`,
    !raced.match.isEqual && "no tolerance gives LSODA an equal error",
    !raced.agrees && "THE TWO DISAGREE",
    lead(raced, "warm") <= TARGETS.each && "BEHIND",
  ]);
}
lsoda.close();

const [warm, first] = ["warm", "first"].map((run) => meanLead(races, run));
const isMet = warm >= TARGETS.mean && races.every((race) => race.agrees && lead(race, "warm") > TARGETS.each);
console.log(
  `\nGeometric means against SciPy ${races[0].scipy}: warm ${warm.toFixed(2)}, first run ${first.toFixed(2)}`,
);
console.log(`Warm, ahead on each and ${TARGETS.mean} times as fast in the mean: ${isMet ? "met" : "MISSED"}`);
if (!isMet) process.exitCode = 1;
