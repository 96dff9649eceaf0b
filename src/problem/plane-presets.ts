import { INSULATED, type NotedPreset } from "./general-presets.ts";
import type { Interval } from "./plane.ts";

const INSULATED_SIDES = { left: INSULATED, right: INSULATED, bottom: INSULATED, top: INSULATED };

/** Waves in unrelated directions, which look random and repeat over a side of `side`. */
function ripples(side: number, waves: [alongX: number, alongY: number][]): string {
  const term = ([m, n]: number[], phase: number): string =>
    `sin(2*pi*(${m}*x ${n < 0 ? "-" : "+"} ${Math.abs(n)}*y)${side === 1 ? "" : `/${side}`} + ${phase * phase})`;
  return waves.map(term).join(" + ");
}

function square(side: number, centre = side / 2): [Interval, Interval] {
  const span = (): Interval => [centre - side / 2, centre + side / 2];
  return [span(), span()];
}

/** The presets in two dimensions. Each has sixteen windows. */
export const planePresets = {
  torch: {
    title: "Moving torch",
    note: "A torch draws a figure of eight on a cooling plate, and its glowing trail spreads and fades.",
    problem: {
      domain: square(2.6, 0),
      endTime: 9.6,
      initial: "0",
      diffusion: "0.003",
      reaction: "-cooling*u",
      source: "8*exp(-((x - cos(t))^2 + (y - 0.7*sin(2*t))^2)/width^2)",
      ...INSULATED_SIDES,
      parameters: { cooling: 0.2, width: 0.1 },
    },
    grid: { elements: 96, steps: 800 },
    parareal: { stepsPerWindow: 50, tolerance: 1e-9 },
  },
  "allen-cahn-plane": {
    title: "Allen-Cahn on a plane",
    note: "Ripples separate into two phases, whose borders then straighten while small islands vanish.",
    problem: {
      domain: square(1),
      periodic: true,
      endTime: 32,
      initial: `0.1*(${ripples(1, [
        [3, 1],
        [1, -4],
        [5, 2],
        [2, 5],
        [4, -3],
        [1, 2],
        [6, -1],
      ])})`,
      diffusion: "width^2",
      reaction: "u - u^3",
      parameters: { width: 0.012 },
    },
    grid: { elements: 96, steps: 480 },
    parareal: { stepsPerWindow: 30, coarseSteps: 6, tolerance: 1e-9 },
  },
  spiral: {
    title: "Spiral wave",
    note: "Every point oscillates, more slowly near the centre, so the wave winds itself into a turning spiral.",
    problem: {
      domain: square(64, 0),
      endTime: 48,
      ...INSULATED_SIDES,
      initial: "tanh(x/3)",
      species: {
        u: { reaction: "u - (u^2 + v^2)*(u - twist*v)" },
        v: { initial: "tanh(y/3)", reaction: "v - (u^2 + v^2)*(v + twist*u)" },
      },
      parameters: { twist: 1.2 },
    },
    grid: { elements: 64, steps: 800 },
    parareal: { stepsPerWindow: 50, coarseSteps: 16, tolerance: 1e-9 },
  },
  "turing-spots": {
    title: "Turing spots",
    note: "Schnakenberg's two chemicals would rest if stirred. One diffuses faster, and ripples grow into spots.",
    problem: {
      domain: square(64),
      periodic: true,
      endTime: 16,
      initial: `a + b + 0.08*(${ripples(64, [
        [5, 1],
        [1, -6],
        [4, 4],
        [2, 5],
        [4, -3],
        [3, 2],
        [6, -2],
      ])})`,
      species: {
        u: {
          reaction: "a - u + u^2*v",
        },
        v: { initial: "b/(a + b)^2", diffusion: "ratio", reaction: "b - u^2*v" },
      },
      parameters: { a: 0.1, b: 0.9, ratio: 20 },
    },
    grid: { elements: 64, steps: 800 },
    parareal: { stepsPerWindow: 50, coarse: "ocp", coarseSteps: 20, tolerance: 1e-9 },
  },
  "gray-scott": {
    title: "Gray-Scott: a hard case",
    note: "Spots grow and divide, and magnify every small error: parareal needs three iterations for every four windows.",
    problem: {
      domain: square(0.64, 0),
      periodic: true,
      endTime: 1200,
      initial: "0.4*exp(-((x - 0.03)^2 + 2*(y + x/4)^2)/0.004)",
      species: {
        v: {
          diffusion: "1e-5",
          reaction: "u*v^2 - (feed + kill)*v",
        },
        u: {
          initial: "1 - 0.6*exp(-(x^2 + y^2)/0.004)",
          diffusion: "2e-5",
          reaction: "feed*(1 - u) - u*v^2",
        },
      },
      parameters: { feed: 0.03, kill: 0.06 },
    },
    grid: { elements: 64, steps: 800 },
    parareal: { stepsPerWindow: 50, coarseSteps: 10, tolerance: 1e-9 },
  },
} satisfies Record<string, NotedPreset>;
