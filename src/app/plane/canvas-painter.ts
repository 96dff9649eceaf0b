import type { Palette } from "../solve/palettes.ts";
import { bilinear, type Painter, type Tile } from "./clips.ts";

/** A tile is coloured at this many pixels a mesh interval at most. The browser stretches it the rest of the way. */
const PIXELS_AN_INTERVAL = 5;

/** What field.wgsl draws, on a 2D canvas. */
export function createCanvasPainter(canvas = document.createElement("canvas")): Painter {
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const scratch = document.createElement("canvas");
  return {
    canvas,
    draw(tiles, palette, density) {
      context.resetTransform();
      context.clearRect(0, 0, canvas.width, canvas.height);
      context.scale(density, density);
      for (const tile of tiles) {
        const image = colour(tile, palette);
        if (scratch.width !== image.width || scratch.height !== image.height)
          [scratch.width, scratch.height] = [image.width, image.height];
        scratch.getContext("2d")?.putImageData(image, 0, 0);
        context.drawImage(scratch, tile.box.left, tile.box.top, tile.box.width, tile.box.height);
      }
    },
    dispose() {},
  };
}

function colour(tile: Tile, palette: Palette): ImageData {
  const { columns, rows } = tile.clip;
  const pixelsFor = (length: number, nodes: number): number =>
    Math.max(1, Math.min(Math.round(length), PIXELS_AN_INTERVAL * (nodes - 1)));
  const [width, height] = [pixelsFor(tile.box.width, columns), pixelsFor(tile.box.height, rows)];
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const shades = shadesOf(tile);
  for (let down = 0, pixel = 0; down < height; down++) {
    const y = (1 - (down + 0.5) / height) * (rows - 1);
    const row = Math.floor(y);
    for (let across = 0; across < width; across++, pixel++) {
      const x = ((across + 0.5) / width) * (columns - 1);
      const column = Math.floor(x);
      const shade = bilinear(shades, row * columns + column, columns, x - column, y - row);
      pixels[pixel] = Number.isNaN(shade) ? palette.missing : palette.pixels[(shade + 0.5) | 0];
    }
  }
  return image;
}

/** At each node, at the tile's moment. */
function shadesOf({ clip: { columns, rows, texels }, moment }: Tile): Float32Array {
  const shades = new Float32Array(columns * rows);
  const share = moment % 1;
  let [early, late] = [Math.floor(moment), Math.ceil(moment)].map((frame) => 2 * frame * shades.length);
  for (let node = 0; node < shades.length; node++, early += 2, late += 2) {
    const isMissing = texels[early + 1] > 0 || texels[late + 1] > 0;
    shades[node] = isMissing ? Number.NaN : texels[early] + share * (texels[late] - texels[early]);
  }
  return shades;
}
