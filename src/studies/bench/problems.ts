import { isPlane } from "../../problem/plane.ts";
import { presets } from "../../problem/presets.ts";
import { parseSpec, type Spec } from "../../problem/spec.ts";
import { opening } from "../costs/probes.ts";
import { WHOLE_STEPS } from "./suites.ts";

/** The presets that a benchmark races. */
export const RODS = ["driven-rod", "radiating-rod"] as const;
export type Rod = (typeof RODS)[number];

/** The paper's case (b), whose solution is as large at the end as at the start. */
export function caseB(elements: number, steps: number, windows: number, tolerance: number = 1e-10): Spec {
  return parseSpec({
    problem: presets["long-run"].problem,
    grid: { elements, steps },
    parareal: { stepsPerWindow: Math.ceil(steps / windows), tolerance },
  });
}

/** The presets on a line that take no more than a second or so, by name. */
export function smallPresets(): [string, Spec][] {
  return Object.entries(presets)
    .map(([name, preset]): [string, Spec] => [name, parseSpec(preset)])
    .filter(([, { problem, grid }]) => !isPlane(problem) && grid.steps < WHOLE_STEPS);
}

export function wholeRod(rod: Rod): Spec {
  return parseSpec(presets[rod]);
}

/** A rod's first steps. They keep their length, since longer ones would not follow the chirp. */
export function cutRod(rod: Rod, elements: number, steps: number, windows: number): Spec {
  const whole = wholeRod(rod);
  return opening({ ...whole, grid: { ...whole.grid, elements } }, windows, Math.ceil(steps / windows));
}

/** The Brusselator between fixed ends, or a cubic reaction of one species that is like it. */
export function brusselator(species: 1 | 2, elements: number, steps: number, windows: number): Spec {
  const held = (value: number): object => ({ left: { value }, right: { value } });
  const u = { initial: "1 + sin(2*pi*x)", reaction: "1 + u^2*v - 4*u", ...held(1) };
  const v = { initial: 3, reaction: "3*u - u^2*v", ...held(3) };
  const alone = { ...u, reaction: "1 + u^2*(4 - u) - 4*u" };
  return parseSpec({
    problem: { endTime: 6, diffusion: 0.02, ...(species === 2 ? { species: { u, v } } : alone) },
    grid: { elements, steps, scheme: "fd" },
    parareal: { stepsPerWindow: Math.ceil(steps / windows) },
  });
}

/** The plate's step, in which its source turns by about a tenth of a radian. */
const PLATE_STEP = 1 / 512;

/**
 * A square plate with cold edges, heated at a spot by a source that flickers. Its side is 1 unless `side` is given:
 * one that grows with the elements keeps a tau / h^2.
 */
export function drivenPlate(elements: number, steps: number, windows: number, side: number = 1): Spec {
  return parseSpec({
    problem: {
      domain: [
        [0, side],
        [0, side],
      ],
      endTime: steps * PLATE_STEP,
      parameters: { side },
      diffusion: 0.1,
      initial: 0,
      source: "exp(-30*((x/side - 0.35)^2 + (y/side - 0.6)^2))*(1 + 10*sin(50*t + 3*sin(7*t)))",
    },
    grid: { elements, steps },
    parareal: { stepsPerWindow: Math.ceil(steps / windows), tolerance: 1e-9 },
  });
}
