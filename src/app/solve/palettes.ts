import { interpolateInferno, interpolateViridis, interpolateYlGnBu } from "d3-scale-chromatic";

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

function palette(colour: (position: number) => string, edge: string): Palette {
  const context = new OffscreenCanvas(SHADES + 1, 1).getContext("2d", {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  for (let shade = 0; shade <= SHADES; shade++) {
    context.fillStyle = shade < SHADES ? colour(shade / (SHADES - 1)) : "#888888";
    context.fillRect(shade, 0, 1, 1);
  }
  const pixels = new Uint32Array(context.getImageData(0, 0, SHADES + 1, 1).data.buffer);
  return { colour, pixels: pixels.subarray(0, SHADES), missing: pixels[SHADES], edge };
}

export const SOLUTION_PALETTE = palette(interpolateInferno, "#ffffff40");

/** The smaller the error, the nearer it is to the page in lightness. */
export const ERROR_PALETTES = {
  light: palette(interpolateYlGnBu, "#7f8f9f55"),
  dark: palette(interpolateViridis, "#7f8f9f55"),
};
