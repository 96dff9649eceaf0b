import type { FineShape } from "../../backends/gpu/kernels/index.ts";

/** Those of the `long-run` preset. */
export const LONG_RUN_STEPS = 2 ** 20;

export const EFFORTS = ["quick", "full"] as const;
export type Effort = (typeof EFFORTS)[number];

/** What a benchmark measures. Times are in milliseconds. */
export interface Suite {
  effort: Effort;
  /** The timed runs of each measurement, after its warm-up. */
  rounds: number;
  /** Kernels are timed along a cross: every mesh at the centre's window count, and every window count on its mesh. */
  throughput: {
    centre: { nodes: number; windows: number };
    nodes: number[];
    windows: number[];
    /** A sweep gets as many steps as fill this time. */
    sweepTime: number;
    /** The kernels that are timed in two-float too, at the centre. */
    twoFloat: FineShape["kernel"][];
  };
  /** The size of the first race. */
  paper: { elements: number; steps: number; windows: number };
  /** The `long-run` preset, with as many of its steps as the slowest method takes in `runTime`. */
  longRun: { elements: number; windows: number; runTime: number };
  /** The window counts at which the long run's speed-up is measured. */
  scaling: number[];
}

/** `small` is for software adapters, which compile for seconds and gain nothing from many windows. */
export type Suites = Record<"large" | "small", Suite>;

const PAPER = { elements: 1000, steps: 2000, windows: 50 };

export const SUITES: Record<Effort, Suites> = {
  quick: {
    large: {
      effort: "quick",
      rounds: 3,
      throughput: {
        centre: { nodes: 1024, windows: 256 },
        nodes: [256, 1024, 4096],
        windows: [16, 256, 1024],
        sweepTime: 40,
        twoFloat: ["scan", "subgroup", "thomas"],
      },
      paper: PAPER,
      longRun: { elements: 1024, windows: 256, runTime: 600 },
      scaling: [4, 16, 64, 256, 1024],
    },
    small: {
      effort: "quick",
      rounds: 3,
      throughput: {
        centre: { nodes: 128, windows: 64 },
        nodes: [32, 128],
        windows: [8, 64],
        sweepTime: 50,
        twoFloat: ["thomas"],
      },
      paper: PAPER,
      longRun: { elements: 128, windows: 64, runTime: 400 },
      scaling: [16, 64, 256],
    },
  },
  full: {
    large: {
      effort: "full",
      rounds: 5,
      throughput: {
        centre: { nodes: 1024, windows: 256 },
        nodes: [64, 256, 1024, 4096, 16384],
        windows: [1, 4, 16, 64, 256, 1024, 4096],
        sweepTime: 150,
        twoFloat: ["scan", "subgroup", "thomas"],
      },
      paper: PAPER,
      longRun: { elements: 1024, windows: 256, runTime: 15_000 },
      scaling: [4, 16, 64, 128, 256, 512, 1024, 4096],
    },
    small: {
      effort: "full",
      rounds: 5,
      throughput: {
        centre: { nodes: 1024, windows: 64 },
        nodes: [64, 256, 1024],
        windows: [4, 16, 64, 256],
        sweepTime: 200,
        twoFloat: ["scan", "subgroup", "thomas"],
      },
      paper: PAPER,
      longRun: { elements: 1024, windows: 256, runTime: 3000 },
      scaling: [4, 16, 64, 256, 1024],
    },
  },
};
