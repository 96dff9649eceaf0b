/** What is drawn around a field and over it. */
import { type NamedAxis, reading } from "../solve/axes.ts";
import type { Palette } from "../solve/palettes.ts";
import { drawLabel } from "../ui/chart.ts";
import { formatNumber } from "../ui/format.ts";
import type { Scale } from "../ui/scale.ts";
import type { Box, Nodes } from "./clips.ts";
import type { Pen, Point } from "./FieldFigure.tsx";

const GRADIENT_STOPS = 32;
/** The least pixels from one tick of a bar to the next. */
const TICK_SPACING = { upright: 36, level: 56 };
const WIDEST_TICK = 33;

export function drawColourBar(pen: Pen, bar: Box, scale: Scale, palette: Palette): void {
  const { context, theme } = pen;
  const { left, top, width, height } = bar;
  const isUpright = height > width;
  const gradient = isUpright
    ? context.createLinearGradient(0, top + height, 0, top)
    : context.createLinearGradient(left, 0, left + width, 0);
  for (let stop = 0; stop <= GRADIENT_STOPS; stop++)
    gradient.addColorStop(stop / GRADIENT_STOPS, palette.colour(stop / GRADIENT_STOPS));
  context.fillStyle = gradient;
  context.fillRect(left, top, width, height);
  context.fillStyle = theme.muted;
  const most = Math.max(2, isUpright ? height / TICK_SPACING.upright : width / TICK_SPACING.level);
  for (const { position, label } of scale.ticks(most)) {
    if (isUpright) {
      drawLabel(pen, label, left + width + 4, top + (1 - position) * height, "left", WIDEST_TICK);
      continue;
    }
    const align = position < 0.05 ? "left" : position > 0.95 ? "right" : "center";
    drawLabel(pen, label, left + position * width, top + height + 11, align);
  }
}

/** The ends of both intervals. Those of y are turned upright, to leave a phone's width to the field. */
export function drawAxes(pen: Pen, box: Box, nodes: Nodes, axis: NamedAxis): void {
  const { context, theme } = pen;
  const drawEnds = (name: keyof Nodes, length: number, offset: number): void => {
    const [from, to] = [nodes[name][0], nodes[name][nodes[name].length - 1]];
    drawLabel(pen, formatNumber(from, 4), 0, offset, "left", length / 3);
    drawLabel(pen, `${name} = ${reading(axis, to, 4)}`, length, offset, "right", length / 1.6);
  };
  context.save();
  context.fillStyle = theme.muted;
  context.translate(box.left, box.top + box.height);
  drawEnds("x", box.width, 10);
  context.rotate(-Math.PI / 2);
  drawEnds("y", box.height, -9);
  context.restore();
}

/** White on a dark halo, to show on any colour. */
export function drawRing({ context }: Pen, { left, top }: Point, radiusX: number, radiusY = radiusX): void {
  context.beginPath();
  context.ellipse(left, top, radiusX, radiusY, 0, 0, 2 * Math.PI);
  [context.strokeStyle, context.lineWidth] = ["#00000088", 3.5];
  context.stroke();
  [context.strokeStyle, context.lineWidth] = ["#ffffff", 1.5];
  context.stroke();
}

/** A word in the middle of a field that has nothing else to show. */
export function drawNote(pen: Pen, { left, top, width, height }: Box, text: string): void {
  pen.context.fillStyle = pen.theme.ink;
  drawLabel(pen, text, left + width / 2, top + height / 2, "center", width - 6);
}
