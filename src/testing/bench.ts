import type { Suite, Suites } from "../studies/bench/suites.ts";

const suite: Suite = {
  effort: "quick",
  rounds: 1,
  throughput: {
    centre: { nodes: 33, windows: 8 },
    nodes: [33],
    windows: [2, 8],
    sweepTime: 0,
    twoFloat: ["thomas"],
  },
  paper: { elements: 32, steps: 200, windows: 10 },
  longRun: { elements: 32, windows: 16, runTime: 0 },
  scaling: [4, 16, 64],
};

/** Every part of a benchmark, at sizes that no clock decides. */
export const TINY_SUITES: Suites = { large: suite, small: suite };
