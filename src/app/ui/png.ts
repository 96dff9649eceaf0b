import { download } from "./download.ts";
import { drawSwatch, type LegendEntry, SWATCH } from "./Legend.tsx";
import type { Theme } from "./theme.ts";

const MARGIN = 14;
const LINE = 20;

interface Details {
  title: string;
  legend: LegendEntry[];
  theme: Theme;
  /** A layer under the plot, of its size. */
  beneath?: HTMLCanvasElement;
}

/** Saves a plot on its theme's background, with the title and legend that the page sets in HTML. */
export function downloadPng(
  name: string,
  plot: HTMLCanvasElement,
  { title, legend, theme, beneath }: Details,
): void {
  const { clientWidth: width, clientHeight: height } = plot;
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const legendFont = `12px ${theme.font}`;

  context.font = legendFont;
  let [x, y] = [0, LINE + height];
  const places = legend.map((entry) => {
    const length = SWATCH.width + 20 + context.measureText(entry.label ?? "").width;
    if (x > 0 && x + length > width) [x, y] = [0, y + LINE];
    x += length;
    return { entry, x: x - length, y: y + 6 };
  });

  const density = plot.width / width;
  canvas.width = (width + 2 * MARGIN) * density;
  canvas.height = (y + (legend.length > 0 ? LINE : 0) + 2 * MARGIN) * density;
  context.fillStyle = theme.surface;
  context.fillRect(0, 0, canvas.width, canvas.height);
  for (const layer of beneath ? [beneath, plot] : [plot])
    context.drawImage(layer, Math.round(MARGIN * density), Math.round((MARGIN + LINE) * density));
  context.scale(density, density);
  context.translate(MARGIN, MARGIN);
  context.fillStyle = theme.ink;
  context.textBaseline = "middle";
  context.font = `600 14px ${theme.font}`;
  context.fillText(title, 0, 7, width);
  context.font = legendFont;
  for (const place of places) {
    context.save();
    context.translate(place.x, place.y);
    drawSwatch(context, place.entry, theme);
    context.fillText(place.entry.label ?? "", SWATCH.width + 6, SWATCH.height / 2);
    context.restore();
  }
  // `toBlob` encodes in idle time, for which Chromium can wait several seconds.
  const binary = atob(canvas.toDataURL("image/png").split(",")[1]);
  download(name, new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))], { type: "image/png" }));
}
