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
  scored: { elements: 32, steps: 1024, windows: 8 },
  rods: { elements: 32, windows: 4, runTime: 0 },
  scaling: [4, 8, 64],
  plate: { elements: [4, 8, 4096], windows: 4, stepsPerWindow: 4, runTime: 0 },
};

/** Every part of a benchmark, at sizes that no clock decides. */
export const TINY_SUITES: Suites = { large: suite, small: suite };
