import type { NotedPreset } from "../general-presets.ts";

const SECONDS_AN_HOUR = 3600;
const HOURS_A_YEAR = 8760;

/** Warm and cold spells, as waves with periods in days that share no multiple, and amplitudes in degrees. */
const SPELLS = [
  { period: 3.7, amplitude: 1.6 },
  { period: 6.1, amplitude: 2.2 },
  { period: 13.3, amplitude: 2.4 },
  { period: 29.9, amplitude: 1.8 },
];

/** Made-up hourly air temperatures of a temperate year, in °C to a logger's one decimal, from 1 January. */
function syntheticWeather(): number[][] {
  const wave = (turns: number): number => Math.cos(2 * Math.PI * turns);
  return Array.from({ length: HOURS_A_YEAR + 1 }, (_, hour) => {
    const day = hour / 24;
    // Coldest on 20 January, and warmest at three in the afternoon, the more so in summer.
    const summer = -wave((day - 19) / 365);
    const daily = (3.5 + 1.5 * summer) * wave(day - 15 / 24);
    const spells = SPELLS.reduce(
      (sum, { period, amplitude }) => sum + amplitude * wave(day / period + period),
      0,
    );
    // Adding 0 turns -0, which JSON lacks, into 0.
    return [hour * SECONDS_AN_HOUR, Math.round(10 * (10 + 9 * summer + daily + spells)) / 10 + 0];
  });
}

/** The worked example of docs/data.md: brick, mineral wool and plaster, from the outside in. */
export const weatherWall = {
  title: "A wall through a year",
  note: "A table of hourly weather (synthetic, not measured) drives a layered wall; a probe follows its inside surface.",
  problem: {
    domain: [0, 0.32],
    endTime: HOURS_A_YEAR * SECONDS_AN_HOUR,
    initial: "x < 0.2 ? 2 : x < 0.3 ? 2 + 170*(x - 0.2) : 19",
    capacity: "x < 0.2 ? 1.5e6 : x < 0.3 ? 4e4 : 9e5",
    diffusion: "x < 0.2 ? 0.8 : x < 0.3 ? wool : 0.25",
    left: { type: "robin", value: "25*outdoor(t)", coefficient: 25 },
    right: { type: "robin", value: "8*room", coefficient: 8 },
    tables: { outdoor: { points: syntheticWeather() } },
    parameters: { wool: 0.04, room: 20 },
  },
  grid: { elements: 64, steps: 6 * HOURS_A_YEAR },
  parareal: { stepsPerWindow: 720, coarse: "fitted" },
  output: { probes: [0.32], every: 6 },
} satisfies NotedPreset;
