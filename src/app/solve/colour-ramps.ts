import { interpolateInferno, interpolateViridis, interpolateYlGnBu } from "d3-scale-chromatic";

const STOPS = 33;

const ramp = (colour: (position: number) => string): string[] =>
  Array.from({ length: STOPS }, (_, stop) => colour(stop / (STOPS - 1)));

/** Evenly spaced CSS colours. */
export const RAMPS: Record<"inferno" | "viridis" | "yellowToBlue", string[]> = {
  inferno: ramp(interpolateInferno),
  viridis: ramp(interpolateViridis),
  yellowToBlue: ramp(interpolateYlGnBu),
};
