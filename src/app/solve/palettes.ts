import { RAMPS } from "./colour-ramps.ts";

/** A colour map whose lightness is monotonic, so that it reads without colour vision. */
export interface Palette {
  colour(position: number): string;
  /** The colours in order, as `ImageData` holds them. */
  pixels: Uint32Array;
  /** Where there is no value. */
  missing: number;
  /** For the windows' edges. */
  edge: string;
}

const SHADES = 256;

function palette(ramp: string[], edge: string): Palette {
  const context = new OffscreenCanvas(SHADES + 1, 1).getContext("2d", {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  const gradient = context.createLinearGradient(0.5, 0, SHADES - 0.5, 0);
  for (const [stop, colour] of ramp.entries()) gradient.addColorStop(stop / (ramp.length - 1), colour);
  context.fillStyle = gradient;
  context.fillRect(0, 0, SHADES, 1);
  context.fillStyle = "#888888";
  context.fillRect(SHADES, 0, 1, 1);
  const { data } = context.getImageData(0, 0, SHADES + 1, 1);
  const pixels = new Uint32Array(data.buffer);
  const colour = (position: number): string => {
    const at = 4 * Math.round((SHADES - 1) * Math.max(0, Math.min(1, position || 0)));
    return `rgb(${data.subarray(at, at + 3).join()})`;
  };
  return { colour, pixels: pixels.subarray(0, SHADES), missing: pixels[SHADES], edge };
}

export const SOLUTION_PALETTE = palette(RAMPS.inferno, "#ffffff40");

/** The smaller the error, the nearer it is to the page in lightness. */
export const ERROR_PALETTES = {
  light: palette(RAMPS.yellowToBlue, "#7f8f9f55"),
  dark: palette(RAMPS.viridis, "#7f8f9f55"),
};
