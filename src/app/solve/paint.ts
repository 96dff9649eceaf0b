import type { Scale } from "../ui/scale.ts";
import { indexAtMost } from "./frames.ts";
import type { Frame } from "./messages.ts";
import type { Palette } from "./palettes.ts";

/** Finer than a picture's data in both directions; the browser stretches it to the plot. */
const IMAGE = { width: 640, height: 320 };

/**
 * For each of `count` places along an axis, the sample before it and its share of the way to the next.
 * `placeOf` gives a share of the axis: by default a pixel's centre.
 */
export function locate(
  samples: Float64Array,
  count: number,
  placeOf = (index: number): number => (index + 0.5) / count,
): { before: Uint32Array; share: Float64Array } {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const places = Float64Array.from({ length: count }, (_, i) => first + placeOf(i) * (last - first));
  const before = Uint32Array.from(places, (place) =>
    Math.min(indexAtMost(samples, place), samples.length - 2),
  );
  const share = places.map(
    (place, i) => (place - samples[before[i]]) / (samples[before[i] + 1] - samples[before[i]]),
  );
  return { before, share };
}

/**
 * `data` as an image, with time across and x upward. Both may be sampled unevenly, so each pixel is
 * interpolated at its true place. A window's edge has two rows of one time, so the jumps stay sharp.
 */
export function paint(
  { x, times }: Frame,
  data: ArrayLike<number>,
  scale: Scale,
  palette: Palette,
): HTMLCanvasElement {
  const { width, height } = IMAGE;
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const [rows, columns] = [locate(times, width), locate(x, height)];
  const lowest = scale.value(0);
  const shades = new Float64Array(x.length);
  for (let across = 0; across < width; across++) {
    const later = rows.share[across];
    for (let i = 0, at = rows.before[across] * x.length; i < x.length; i++, at++) {
      const value = data[at] * (1 - later) + data[at + x.length] * later;
      const position = value < lowest ? 0 : scale.position(value);
      shades[i] = Math.max(0, Math.min(1, position)) * (palette.pixels.length - 1);
    }
    for (let up = 0; up < height; up++) {
      const i = columns.before[up];
      const shade = Math.round(shades[i] + columns.share[up] * (shades[i + 1] - shades[i]));
      pixels[(height - 1 - up) * width + across] = Number.isNaN(shade)
        ? palette.missing
        : palette.pixels[shade];
    }
  }
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [width, height];
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}
