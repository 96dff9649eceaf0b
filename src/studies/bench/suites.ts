import type { FineShape } from "../../kernels/gpu/line/description.ts";

/** Those of the presets that are raced. */
export const WHOLE_STEPS = 2 ** 20;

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
  /** The size of the race that gives the score. */
  scored: { elements: number; steps: number; windows: number };
  /** The other races, each with as many of its rod's steps as the slowest method takes in `runTime`. */
  rods: { elements: number; windows: number; runTime: number };
  /** The window counts at which the driven rod's speed-up is measured. */
  scaling: number[];
  /** The race on a plane. It takes one mesh after another, until the next would take some method over `runTime`. */
  plate: { elements: number[]; windows: number; stepsPerWindow: number; runTime: number };
}

/** `small` is for software adapters, which compile for seconds and gain nothing from many windows. */
export type Suites = Record<"large" | "small", Suite>;

/** The `driven-rod` preset. Scores compare only as long as this stays as it is. */
const SCORED = { elements: 1024, steps: WHOLE_STEPS, windows: 128 };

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
      scored: SCORED,
      rods: { elements: 1024, windows: 128, runTime: 600 },
      scaling: [8, 32, 128, 512],
      plate: { elements: [16, 32, 64, 128, 256], windows: 64, stepsPerWindow: 32, runTime: 1500 },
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
      scored: SCORED,
      rods: { elements: 64, windows: 32, runTime: 400 },
      scaling: [8, 32, 128],
      plate: { elements: [8, 16], windows: 16, stepsPerWindow: 8, runTime: 600 },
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
      scored: SCORED,
      rods: { elements: 1024, windows: 128, runTime: 8000 },
      scaling: [4, 16, 64, 128, 256, 512, 1024, 4096],
      plate: { elements: [16, 32, 64, 128, 256], windows: 64, stepsPerWindow: 128, runTime: 15_000 },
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
      scored: SCORED,
      rods: { elements: 256, windows: 128, runTime: 3000 },
      scaling: [8, 32, 128, 512],
      plate: { elements: [8, 16, 32, 64], windows: 32, stepsPerWindow: 16, runTime: 6000 },
    },
  },
};
