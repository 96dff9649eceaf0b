import type { SpecInput } from "./spec.ts";

/** Every preset says how many elements it has, and how it starts. */
export type Preset = SpecInput & {
  problem: { initial: string | number };
  grid: { elements: number; steps: number };
  parareal: { stepsPerWindow: number };
};

export interface PresetNote {
  title: string;
  note: string;
}

/** As it is written down: its note, and its spec but for the version. */
export type NotedPreset = PresetNote & Pick<Preset, "problem" | "grid" | "parareal" | "output">;

export const INSULATED = { type: "neumann", value: "0" } as const;

/** The presets that go beyond the paper's equation. */
export const generalPresets = {
  "insulated-wall": {
    title: "Insulated wall",
    note: "Three cold days on brick, mineral wool and plaster, each with its own conductivity and heat capacity, in SI units.",
    problem: {
      domain: [0, 0.32],
      endTime: 259200,
      initial: "288",
      capacity: "x < 0.2 ? 1.5e6 : x < 0.3 ? 4e4 : 9e5",
      diffusion: "x < 0.2 ? 0.8 : x < 0.3 ? wool : 0.25",
      left: { type: "robin", value: "25*(278 + swing*sin(2*pi*t/86400))", coefficient: 25 },
      right: { type: "robin", value: "8*293", coefficient: 8 },
      parameters: { swing: 8, wool: 0.04 },
    },
    grid: { elements: 160, steps: 1440 },
    parareal: { stepsPerWindow: 60, coarseSteps: 4 },
  },
  "radiating-ball": {
    title: "Radiating steel ball",
    note: "A ball at 1200 K cools by radiation, while its conductivity and heat capacity change with the temperature.",
    problem: {
      geometry: "sphere",
      domain: [0, 0.05],
      endTime: 600,
      initial: "1200",
      capacity: "3.6e6 + 900*u",
      diffusion: "54 - 0.02*u",
      right: { type: "neumann", value: "emissivity*5.67e-8*(300^4 - u^4)" },
      parameters: { emissivity: 0.8 },
    },
    grid: { elements: 100, steps: 960 },
    parareal: { stepsPerWindow: 40, coarseSteps: 2 },
  },
  "burgers-ring": {
    title: "Burgers on a ring",
    note: "A sine wave steepens into a shock that travels round the ring, and its mean never changes.",
    problem: {
      domain: [0, 2 * Math.PI],
      periodic: true,
      endTime: 4,
      initial: "0.5 + sin(x)",
      diffusion: "nu",
      flux: "u^2/2",
      parameters: { nu: 0.05 },
    },
    grid: { elements: 192, steps: 960 },
    parareal: { stepsPerWindow: 40, coarseSteps: 4 },
  },
  "porous-medium": {
    title: "Porous medium",
    note: "Gas spreads with a diffusion that vanishes where there is none, so its edge moves at a finite speed, known exactly.",
    problem: {
      domain: [-2.5, 2.5],
      endTime: 1,
      initial: "max(1 - x^2, 0)",
      diffusion: "2*max(u, 0)",
      exact: "max(1 - x^2/(1 + 12*t)^(2/3), 0)/(1 + 12*t)^(1/3)",
      left: { ...INSULATED },
      right: { ...INSULATED },
    },
    grid: { elements: 200, steps: 960, scheme: "fd" },
    parareal: { stepsPerWindow: 40, coarseSteps: 4 },
  },
  brusselator: {
    title: "Brusselator",
    note: "Two chemicals feed each other and settle into an oscillation, held steady at the ends.",
    problem: {
      endTime: 16,
      initial: "3",
      diffusion: "0.02",
      species: {
        u: {
          initial: "1 + sin(2*pi*x)",
          reaction: "A + u^2*v - (B + 1)*u",
          left: { value: "A" },
          right: { value: "A" },
        },
        v: { reaction: "B*u - u^2*v", left: { value: "B/A" }, right: { value: "B/A" } },
      },
      parameters: { A: 1, B: 3 },
    },
    grid: { elements: 96, steps: 1280, scheme: "fd" },
    parareal: { stepsPerWindow: 40, coarseSteps: 2 },
  },
  "nerve-pulse": {
    title: "Nerve pulse",
    note: "FitzHugh-Nagumo: a voltage spike runs along an axon, followed by a recovery that does not diffuse.",
    problem: {
      domain: [0, 80],
      endTime: 128,
      initial: "0",
      left: { ...INSULATED },
      right: { ...INSULATED },
      species: {
        v: { initial: "exp(-x^2/25)", reaction: "v*(1 - v)*(v - threshold) - w" },
        w: { diffusion: "0", reaction: "epsilon*(v - 2*w)" },
      },
      parameters: { threshold: 0.1, epsilon: 0.005 },
    },
    grid: { elements: 128, steps: 1280, scheme: "fd" },
    parareal: { stepsPerWindow: 40, coarseSteps: 4 },
  },
  chemotaxis: {
    title: "Chemotaxis",
    note: "Keller-Segel: cells climb the gradient of a signal that they make themselves, and gather in clumps.",
    problem: {
      domain: [0, 4],
      endTime: 16,
      initial: "1",
      diffusion: "0.1",
      left: { ...INSULATED },
      right: { ...INSULATED },
      species: {
        n: { initial: "1 + 0.1*cos(pi*x) + 0.05*cos(3*pi*x/4)", flux: "chi*n*c_x" },
        c: { reaction: "n - c" },
      },
      parameters: { chi: 0.3 },
    },
    grid: { elements: 128, steps: 960 },
    parareal: { stepsPerWindow: 40, coarseSteps: 2 },
  },
} satisfies Record<string, NotedPreset>;
