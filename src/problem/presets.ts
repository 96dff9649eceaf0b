import {
  generalPresets,
  INSULATED,
  type NotedPreset,
  type Preset,
  type PresetNote,
} from "./general-presets.ts";
import { planePresets } from "./plane-presets.ts";
import { weatherWall } from "./tables/weather-preset.ts";

function caseB(): Preset["problem"] {
  return {
    endTime: 2,
    initial: "2*sin(pi*x)",
    source: "sin(pi*x)*(pi^2*cos(t) - sin(t) + pi^2*cos(4*t) - 4*sin(4*t))",
    exact: "sin(pi*x)*(cos(t) + cos(4*t))",
  };
}

function paperFisher(c: number): Omit<NotedPreset, keyof PresetNote> {
  return {
    problem: {
      domain: [-1, 1],
      endTime: 2,
      initial: "cos(pi*x/2)",
      reaction: "c*u*(1 - u)",
      source: "cos(pi*x/2)*(pi^2/4*cos(t) - sin(t) - c*cos(t)*(1 - cos(pi*x/2)*cos(t)))",
      exact: "cos(pi*x/2)*cos(t)",
      parameters: { c },
    },
    grid: { elements: 2000, steps: 2000 },
    parareal: { stepsPerWindow: 40, guess: "initial" },
  };
}

/** The chirp turns by up to 0.07 radians a step, so that no step can be spared. */
function drivenRod(
  terms: Pick<Preset["problem"], "reaction" | "parameters">,
): Omit<NotedPreset, keyof PresetNote> {
  return {
    problem: {
      endTime: 2,
      initial: "0",
      diffusion: "0.01",
      left: { type: "neumann", value: "sin(24000*t + 3200*t^2) + sin(14216*t)" },
      right: { ...INSULATED },
      ...terms,
    },
    grid: { elements: 1024, steps: 2 ** 20, scheme: "fd" },
    parareal: { stepsPerWindow: 2 ** 13, order: 4, coarse: "fitted" },
  };
}

const noted = {
  "moving-source": {
    title: "Moving heat source",
    note: "A torch sweeps along a cooling rod, faster than the coarse step can follow.",
    problem: {
      domain: [-1.5, 1.5],
      endTime: 8,
      initial: "0",
      diffusion: "0.1",
      reaction: "-u",
      source: "3*exp(-beta*(x - sin(omega*t))^2)",
      parameters: { omega: 2.8, beta: 20 },
    },
    grid: { elements: 160, steps: 320 },
    parareal: { stepsPerWindow: 20 },
  },
  "paper-a": {
    title: "Paper, case (a)",
    note: "A step spreads under the heat equation: rough data, where the choice of update matters most.",
    problem: { endTime: 2, initial: "x < 0.5" },
    grid: { elements: 1000, steps: 2000 },
    parareal: { stepsPerWindow: 40, guess: "coarse" },
  },
  "paper-b": {
    title: "Paper, case (b)",
    note: "A smooth, forced solution, known exactly: the iteration soon passes the discretisation error.",
    problem: caseB(),
    grid: { elements: 1000, steps: 2000 },
    parareal: { stepsPerWindow: 40, guess: "coarse" },
  },
  "fisher-1": {
    title: "Paper, Fisher-KPP with c = 1",
    note: "A mild nonlinear reaction: convergence is much as for the heat equation.",
    ...paperFisher(1),
  },
  "fisher-4": {
    title: "Paper, Fisher-KPP with c = 4",
    note: "The same solution under a reaction four times as strong.",
    ...paperFisher(4),
  },
  "fisher-front": {
    title: "Travelling Fisher front",
    note: "A population invades empty ground as a wave of known shape and speed.",
    problem: {
      domain: [-10, 30],
      endTime: 10,
      initial: "(1 + exp(sqrt(r/6)*x))^-2",
      reaction: "r*u*(1 - u)",
      exact: "(1 + exp(sqrt(r/6)*x - 5*r*t/6))^-2",
      left: { type: "dirichlet", value: "(1 + exp(-10*sqrt(r/6) - 5*r*t/6))^-2" },
      right: { type: "dirichlet", value: "(1 + exp(30*sqrt(r/6) - 5*r*t/6))^-2" },
      parameters: { r: 1 },
    },
    grid: { elements: 256, steps: 640 },
    parareal: { stepsPerWindow: 20 },
  },
  "allen-cahn": {
    title: "Allen-Cahn",
    note: "Small ripples separate into two phases, and the thinnest layers then collapse.",
    problem: {
      endTime: 8,
      initial: "0.2*cos(5*pi*x) + 0.15*cos(2*pi*x) + 0.1*cos(9*pi*x)",
      diffusion: "epsilon^2",
      reaction: "u - u^3",
      left: { ...INSULATED },
      right: { ...INSULATED },
      parameters: { epsilon: 0.025 },
    },
    grid: { elements: 256, steps: 640 },
    parareal: { stepsPerWindow: 40 },
  },
  "two-layer-wall": {
    title: "Two-layer wall",
    note: "Two days of outdoor temperature soak into two layers of different diffusivity, in metres, seconds and kelvins.",
    problem: {
      domain: [0, 0.3],
      endTime: 172800,
      initial: "288",
      diffusion: "x < 0.2 ? 5e-7 : 1.2e-7",
      left: { type: "dirichlet", value: "288 + swing*sin(2*pi*t/86400)" },
      right: { type: "robin", value: "5e-6*293", coefficient: 5e-6 },
      parameters: { swing: 10 },
    },
    grid: { elements: 240, steps: 960 },
    parareal: { stepsPerWindow: 60 },
  },
  advection: {
    title: "Advection-dominated pulse",
    note: "A pulse travels with little diffusion: parareal struggles, and needs about as many iterations as windows.",
    problem: {
      endTime: 0.8,
      initial: "exp(-((x - 0.1)/0.025)^2)",
      diffusion: "0.001",
      advection: "speed",
      right: { ...INSULATED },
      parameters: { speed: 1 },
    },
    grid: { elements: 512, steps: 640 },
    parareal: { stepsPerWindow: 40 },
  },
  ...generalPresets,
  ...planePresets,
  "weather-wall": weatherWall,
  "long-run": {
    title: "Long run",
    note: "Case (b) with a million steps in 256 windows: far more than it needs, for timing a GPU.",
    problem: caseB(),
    grid: { elements: 1024, steps: 2 ** 20 },
    parareal: { stepsPerWindow: 2 ** 12 },
  },
  "driven-rod": {
    title: "Driven rod",
    note: "A fast chirp shakes one end for a million steps, all of them needed: the race that parareal can win.",
    ...drivenRod({}),
  },
  "radiating-rod": {
    title: "Radiating rod",
    note: "The driven rod in a furnace: it warms until it radiates as much as it receives.",
    ...drivenRod({ reaction: "r*(1 - u^4)", parameters: { r: 1 } }),
  },
} satisfies Record<string, NotedPreset>;

export type PresetName = keyof typeof noted;

function ofEach<Part>(take: (preset: NotedPreset) => Part): Record<PresetName, Part> {
  const parts = Object.entries(noted).map(([name, preset]) => [name, take(preset)]);
  return Object.fromEntries(parts);
}

/** Ready-made runs, each a spec for `solve`. */
export const presets: Record<PresetName, Preset> = ofEach(({ title, note, ...spec }) => ({
  version: 1,
  ...spec,
}));

/** What each preset shows. */
export const presetNotes: Record<PresetName, PresetNote> = ofEach(({ title, note }) => ({ title, note }));
