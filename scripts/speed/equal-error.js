// What races at equal error share: runs on the CPU, their times, and their errors against a reference.
import { availableParallelism, cpus } from "node:os";
import { fail } from "../setup.js";
import { runtimeFor } from "./runtimes.js";
import { startSolver } from "./solver-process.js";

/** JavaScript is optimised only once it has run for about this many milliseconds. */
const WARM_UP = 1000;
/** A species' range is read from this many profiles after the initial one. */
const SNAPSHOTS = 32;

/**
 * @typedef {{ wall: number, cpu: number }} Times in milliseconds; `cpu` sums all threads
 * @typedef {{ result: any, profiles: number[][], times: Times }} Run
 * @typedef {{ x: number[], profiles: number[][], ranges: number[] }} Reference
 * @typedef {{ solve: (spec: object) => Promise<Run>, close: () => void }} Racer
 */

export const MACHINE = `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}`;

/**
 * A build's CPU backend in a fresh process.
 * @param {string} folder
 * @returns {Racer}
 */
export function startRacer(folder) {
  const { ask, close } = startSolver(folder, runtimeFor("system"));
  return {
    async solve(spec) {
      const result = await ask({ spec, options: { backend: "cpu" } });
      const times = { wall: result.timings.total, cpu: result.cpuTime };
      return { result, profiles: Object.values(result.species), times };
    },
    close,
  };
}

/**
 * @param {Racer} racer
 * @param {object} spec
 * @returns {Promise<Run>} the first run, which is followed by as many as warm the racer up
 */
export async function warmUp(racer, spec) {
  const first = await racer.solve(spec);
  const busyTime = ({ times }) => Math.min(times.wall, times.cpu);
  for (let spent = busyTime(first); spent < WARM_UP; ) spent += busyTime(await racer.solve(spec));
  return first;
}

/**
 * @param {string} folder
 * @param {{ problem: { endTime: number }, grid: object }} spec with far finer steps than the race's
 * @returns {Promise<Reference>}
 */
export async function solveReference(folder, spec) {
  const times = Array.from({ length: SNAPSHOTS + 1 }, (_, k) => (spec.problem.endTime * k) / SNAPSHOTS);
  const racer = startRacer(folder);
  const { result, profiles } = await racer.solve({ ...spec, output: { times } });
  racer.close();
  if (result.status !== "converged") fail(`The reference run ended as ${result.status}.`);
  const ranges = Object.keys(result.species).map((name) => {
    const values = result.snapshots.flatMap(({ species }) => species[name]).sort((a, b) => a - b);
    return values.at(-1) - values[0];
  });
  return { x: result.x, profiles, ranges };
}

/**
 * @param {number[][]} profiles
 * @param {Reference} reference
 * @returns {number} the root mean square at the end time, as a share of the range, in the worst species
 */
export function errorOf(profiles, reference) {
  const errors = reference.profiles.map((expected, species) => {
    const gaps = expected.map((value, node) => profiles[species][node] - value);
    return Math.hypot(...gaps) / Math.sqrt(gaps.length) / reference.ranges[species];
  });
  return Math.max(...errors);
}

/**
 * The share of a run's steps that would just reach `wanted`, were the error a power of the steps.
 * @param {{ steps: number, error: number }} passing
 * @param {{ steps: number, error: number }} failing
 * @param {number} wanted
 * @returns {number}
 */
export function shareOfSteps(passing, failing, wanted) {
  const between = Math.log(wanted / passing.error) / Math.log(failing.error / passing.error);
  return Math.min((failing.steps / passing.steps) ** between, 1);
}

/**
 * @param {string} text
 * @returns {number}
 */
export function readTolerance(text) {
  const tolerance = Number(text);
  return tolerance >= 1e-8 && tolerance <= 1e-2
    ? tolerance
    : fail(`A tolerance is a number from 1e-8 to 1e-2, not ${text}.`);
}
