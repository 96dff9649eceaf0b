// The half of gallery.js that runs in the browser, with the page's own colours.
import { colourAxis, profile } from "../src/app/solve/frames.ts";
import { paint } from "../src/app/solve/paint.ts";
import { SOLUTION_PALETTE } from "../src/app/solve/palettes.ts";
import { createScale, extent } from "../src/app/ui/scale.ts";
import { presets } from "../src/problem/presets.ts";
import { solve } from "../src/run/solve.ts";

const SIZE = { width: 400, height: 200 };
const QUALITY = 0.85;
const SAMPLES = { line: { columns: 160, rows: 384 }, plane: { columns: 200, rows: 16 } };

export const NAMES = Object.keys(presets);

/**
 * @param {string} name a preset's
 * @returns {Promise<string>} its first species as a WebP data URL
 */
export async function picture(name) {
  const spec = presets[name];
  const onPlane = Array.isArray(spec.problem.domain?.[0]);
  let last;
  await solve(spec, {
    backend: "cpu",
    picture: SAMPLES[onPlane ? "plane" : "line"],
    onIteration: (iteration) => {
      last = iteration.picture;
    },
  });
  const [low, high] = extent([last.values]);
  const frame = { ...last, low, high };
  const scale = createScale(colourAxis(frame, [low, high]), [], false);
  const images = onPlane ? moments(frame, scale) : [paint(frame, frame.values, scale, SOLUTION_PALETTE)];

  const canvas = Object.assign(document.createElement("canvas"), SIZE);
  const width = SIZE.width / images.length;
  for (const [i, image] of images.entries())
    canvas
      .getContext("2d")
      .drawImage(image, i * (width + 2), 0, width - 2 * (images.length - 1), SIZE.height);
  return canvas.toDataURL("image/webp", QUALITY);
}

/**
 * A plane midway and at the end. `paint` runs along its rows, so it is given the columns as rows.
 * @returns {HTMLCanvasElement[]}
 */
function moments(frame, scale) {
  const { x, y, times } = frame;
  return [times.length >> 1, times.length - 1].map((row) => {
    const field = profile(frame, row);
    const turned = field.map((_, at) => field[(at % y.length) * x.length + Math.floor(at / y.length)]);
    return paint({ times: x, x: y }, turned, scale, SOLUTION_PALETTE);
  });
}
