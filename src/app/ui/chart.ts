import uPlot from "uplot";
import { splitExponents } from "./format.ts";
import type { Scale, Tick } from "./scale.ts";
import { inkFor, type Theme } from "./theme.ts";

export interface Curve {
  /** Curves without a label stay out of the legend; curves that share a label share an entry. */
  label?: string;
  x: ArrayLike<number>;
  /** Null or NaN breaks the line. On a log axis, zero is drawn as a triangle on the lower edge. */
  y: ArrayLike<number | null>;
  /** A CSS colour; by default the theme's muted ink. */
  colour?: string;
  /** In CSS pixels; 0 draws only the markers. */
  width?: number;
  dash?: number[];
  marker?: "circle" | "ring" | "square" | "diamond";
  opacity?: number;
  /** A reference line: it neither stretches the axes nor answers the pointer. */
  guide?: boolean;
}

/** The plotting area, for drawing beneath the curves. In CSS pixels, before the frame's zoom. */
export interface Surface {
  context: CanvasRenderingContext2D;
  theme: Theme;
  left: number;
  top: number;
  width: number;
  height: number;
  toX(value: number): number;
  toY(value: number): number;
}

/** What may change without a new chart. */
export interface Scene {
  curves: readonly Curve[];
  x: Scale;
  y: Scale;
  logY: boolean;
  under?: (surface: Surface) => void;
}

/** What may not. */
export interface Frame {
  theme: Theme;
  xLabel?: string;
  yLabel?: string;
  grid: boolean;
  rightMargin: number;
  /** Enlarges type, lines and margins, as for the back of a lecture hall. */
  zoom: number;
}

const TICK_FONT_SIZE = 12;
const CHARACTER_WIDTH = 6.5;
export const DEFAULT_WIDTH = 1.75;

/** Canvas paths lose precision far outside the canvas. */
const near = (position: number): number => Math.max(-1e3, Math.min(1e3, position));

export function createChart(host: HTMLElement, frame: Frame, scene: () => Scene): uPlot {
  const { zoom } = frame;
  const layer = (draw: (surface: Surface) => void) => (chart: uPlot) => {
    chart.ctx.save();
    chart.ctx.scale(uPlot.pxRatio * zoom, uPlot.pxRatio * zoom);
    chart.ctx.setLineDash([]);
    draw(surfaceOf(chart, frame, scene()));
    chart.ctx.restore();
  };
  const xTicks = (chart: uPlot): Tick[] =>
    scene().x.ticks(Math.max(3, (chart.width / zoom - 60 - frame.rightMargin) / 48));
  const yTicks = (chart: uPlot): Tick[] => scene().y.ticks(Math.max(2, (chart.height / zoom - 50) / 26));
  const labels = (chart: uPlot): void =>
    layer((area) => drawTickLabels(area, xTicks(chart), yTicks(chart)))(chart);
  const unit = { time: false, range: (): uPlot.Range.MinMax => [0, 1] };
  // One series draws every curve: each has abscissae of its own, and they come and go during a run.
  const paths = (chart: uPlot): null => {
    for (const curve of scene().curves) layer((area) => drawCurve(area, curve, scene().logY))(chart);
    return null;
  };
  const corners = [0, 1];
  return new uPlot(
    {
      mode: 2,
      width: host.clientWidth,
      height: host.clientHeight,
      padding: [8 * zoom, frame.rightMargin * zoom, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      select: { show: false, left: 0, top: 0, width: 0, height: 0 },
      scales: { x: unit, y: unit },
      axes: [
        axis(frame, frame.xLabel, xTicks, () => 23),
        axis(
          frame,
          frame.yLabel,
          yTicks,
          (chart) =>
            10 +
            CHARACTER_WIDTH * Math.max(0, ...yTicks(chart).map(({ label }) => Math.max(3, label.length))),
        ),
      ],
      series: [{}, { facets: [{ scale: "x" }, { scale: "y" }], paths }],
      hooks: {
        drawAxes: [labels, layer((area) => scene().under?.(area))],
      },
    },
    [null, [corners, corners]] as unknown as uPlot.AlignedData,
    host,
  );
}

function axis(
  { theme, grid, zoom }: Frame,
  label: string | undefined,
  ticks: (chart: uPlot) => Tick[],
  size: (chart: uPlot) => number,
): uPlot.Axis {
  return {
    label,
    size: (chart) => size(chart) * zoom,
    labelSize: 18 * zoom,
    space: 1,
    labelFont: `${Math.round((TICK_FONT_SIZE + 1) * zoom)}px ${theme.font}`,
    stroke: theme.muted,
    grid: { show: grid, stroke: theme.grid, width: 1 },
    ticks: { stroke: grid ? theme.grid : theme.muted, width: 1, size: 4 * zoom },
    splits: (chart) => ticks(chart).map(({ position }) => position),
    values: (_, splits) => splits.map(() => null),
  };
}

function drawTickLabels(surface: Surface, across: Tick[], up: Tick[]): void {
  const { context, theme, left, top, width, height } = surface;
  context.fillStyle = theme.muted;
  let taken = Number.NEGATIVE_INFINITY;
  for (const { position, label } of across) {
    const [centre, half] = [left + position * width, (CHARACTER_WIDTH * label.length) / 2];
    if (centre - half < taken) continue;
    drawLabel(surface, label, centre, top + height + 14, "center");
    taken = centre + half + 2;
  }
  for (const { position, label } of up)
    drawLabel(surface, label, left - 7, top + (1 - position) * height, "right");
}

/** Raises an exponent itself: many fonts lack some superscript digits, and borrow ones that do not match. */
export function drawLabel(
  { context, theme }: Pick<Surface, "context" | "theme">,
  text: string,
  x: number,
  y: number,
  align: "left" | "center" | "right",
  room = Number.POSITIVE_INFINITY,
): void {
  const parts = splitExponents(text).map((part, index) => {
    const raised = index % 2;
    context.font = `${TICK_FONT_SIZE - 2.5 * raised}px ${theme.font}`;
    return { part, font: context.font, rise: 4.5 * raised, length: context.measureText(part).width };
  });
  const whole = parts.reduce((sum, { length }) => sum + length, 0);
  const squeeze = Math.min(1, room / whole);
  let at = x - whole * squeeze * { left: 0, center: 0.5, right: 1 }[align];
  context.textAlign = "left";
  context.textBaseline = "middle";
  for (const { part, font, rise, length } of parts) {
    context.font = font;
    context.fillText(part, at, y - rise, length * squeeze);
    at += length * squeeze;
  }
}

export function surfaceOf({ ctx, bbox }: uPlot, { theme, zoom }: Frame, scene: Scene): Surface {
  const [left, top, width, height] = [bbox.left, bbox.top, bbox.width, bbox.height].map(
    (length) => length / uPlot.pxRatio / zoom,
  );
  return {
    context: ctx,
    theme,
    left,
    top,
    width,
    height,
    toX: (value) => left + near(scene.x.position(value)) * width,
    toY: (value) => top + (1 - near(scene.y.position(value))) * height,
  };
}

function drawCurve(surface: Surface, curve: Curve, logY: boolean): void {
  const { context, theme, left, top, width, height, toX, toY } = surface;
  const line = new Path2D();
  const marks = new Path2D();
  const zeros = new Path2D();
  const drawable = (i: number): boolean => !Number.isNaN(toX(curve.x[i]) + toY(curve.y[i] ?? Number.NaN));
  let joined = false;
  for (let i = 0; i < curve.x.length; i++) {
    const x = toX(curve.x[i]);
    const y = toY(curve.y[i] ?? Number.NaN);
    const wasJoined: boolean = joined;
    joined = !Number.isNaN(x + y);
    if (!joined) continue;
    line[wasJoined ? "lineTo" : "moveTo"](x, y);
    if (x < left - 1 || x > left + width + 1 || y < top - 1 || y > top + height + 1) continue;
    if (logY && curve.y[i] === 0) addMarker(zeros, "zero", x, y);
    else if (curve.marker || !(wasJoined || drawable(i + 1)))
      addMarker(marks, curve.marker ?? "circle", x, y);
  }

  context.globalAlpha = curve.opacity ?? 1;
  context.lineJoin = "round";
  context.strokeStyle = inkFor(curve.colour, theme);
  if (curve.width !== 0) {
    context.save();
    context.beginPath();
    context.rect(left, top - 1, width, height + 2);
    context.clip();
    context.lineWidth = curve.width ?? DEFAULT_WIDTH;
    context.setLineDash(curve.dash ?? []);
    context.stroke(line);
    context.restore();
  }
  paintMarkers(context, marks, curve.marker === "ring" ? theme.surface : context.strokeStyle);
  paintMarkers(context, zeros, theme.surface);
}

export function paintMarkers(context: CanvasRenderingContext2D, markers: Path2D, fill: string): void {
  context.setLineDash([]);
  context.lineWidth = 1.4;
  context.fillStyle = fill;
  context.fill(markers);
  context.stroke(markers);
}

const OUTLINES = {
  square: [-2.3, -2.3, 2.3, -2.3, 2.3, 2.3, -2.3, 2.3],
  diamond: [0, -3.2, 3.2, 0, 0, 3.2, -3.2, 0],
  zero: [-4, -6, 4, -6, 0, 1],
};

export function addMarker(
  path: Path2D,
  shape: NonNullable<Curve["marker"]> | "zero",
  x: number,
  y: number,
): void {
  if (shape === "circle" || shape === "ring") {
    const radius = shape === "ring" ? 3 : 2.4;
    path.moveTo(x + radius, y);
    path.arc(x, y, radius, 0, 2 * Math.PI);
    return;
  }
  const corners = OUTLINES[shape];
  for (let i = 0; i <= corners.length; i += 2) {
    path[i === 0 ? "moveTo" : "lineTo"](
      x + corners[i % corners.length],
      y + corners[(i + 1) % corners.length],
    );
  }
}
