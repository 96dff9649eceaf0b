import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { drawLabel } from "../ui/chart.ts";
import { Plot, type Surface } from "../ui/Plot.tsx";
import { type Axis, createScale, type Scale } from "../ui/scale.ts";
import { type NamedAxes, reading } from "./axes.ts";
import { indexAtMost, nearestIndex, windowEdges } from "./frames.ts";
import type { Frame } from "./messages.ts";
import { paint } from "./paint.ts";
import type { Palette } from "./palettes.ts";

const BAR = { gap: 10, width: 10, margin: 62 };
/** Closer edges would hide the picture. */
const LEAST_EDGE_SPACING = 4;

export interface Probe {
  x: number;
  t: number;
}

interface HeatMapProps {
  title: string;
  subtitle: string;
  actions?: ComponentChildren;
  field: "values" | "errors";
  frame: Frame;
  /** Shows where `frame` is not yet revealed. */
  previous: Frame | null;
  /** How far each window's fine steps have got, from 0 to 1. */
  reveal: number;
  colours: Axis;
  axes: NamedAxes;
  palette: Palette;
  probe: Probe;
  onProbe: (probe: Probe) => void;
  /** Drawn over the picture. */
  annotate?: (surface: Surface) => void;
}

export function HeatMap(props: HeatMapProps): JSX.Element {
  const {
    title,
    subtitle,
    field,
    frame,
    previous,
    reveal,
    colours,
    axes,
    palette,
    probe,
    onProbe,
    annotate,
  } = props;
  const isError = field === "errors";
  const scale = createScale(colours, [], false);
  const imageOf = useMemo(() => {
    const images = new WeakMap<Frame, HTMLCanvasElement>();
    return (source: Frame): HTMLCanvasElement => {
      const image = images.get(source) ?? paint(source, source[field] ?? [], scale, palette);
      images.set(source, image);
      return image;
    };
  }, [field, palette, JSON.stringify(colours)]);
  const edges = useMemo(() => windowEdges(frame), [frame]);
  const { x, times } = frame;

  const under = (surface: Surface): void => {
    const { context, left, top, width, height } = surface;
    const draw = (source: Frame): void => context.drawImage(imageOf(source), left, top, width, height);
    const spacious = width / edges.length > LEAST_EDGE_SPACING;
    context.save();
    if (previous && reveal < 1 && spacious) {
      draw(previous);
      clipToRevealed(surface, edges, reveal);
    }
    draw(frame);
    context.restore();
    drawEdges(surface, edges, palette.edge);
    annotate?.(surface);
    drawProbe(surface, probe);
    drawColourBar(surface, scale, palette);
  };

  const describe = (t: number, position: number): string => {
    const [row, index] = [nearestIndex(times, t), nearestIndex(x, position)];
    const value = frame[field]?.[row * x.length + index] ?? Number.NaN;
    const place = `t = ${reading(axes.t, times[row], 4)}, x = ${reading(axes.x, x[index], 4)}`;
    const finding = Number.isNaN(value)
      ? "the steps failed here"
      : `${isError ? "error" : frame.name} = ${reading(axes.u, value, isError ? 2 : 5)}`;
    return `${finding}\n${place}\nwindow ${indexAtMost(frame.firstRows, row) + 1} · click to probe`;
  };

  return (
    <Plot
      title={title}
      subtitle={subtitle}
      actions={props.actions}
      class={`map-${field}`}
      fileName={`parareal-${title.toLowerCase()}`}
      curves={[]}
      x={{ ...axes.t, range: [0, times[times.length - 1]] }}
      y={{ ...axes.x, range: [x[0], x[x.length - 1]] }}
      grid={false}
      rightMargin={BAR.margin}
      under={under}
      describe={describe}
      onPick={(t, position) => onProbe({ t, x: position })}
    />
  );
}

function clipToRevealed({ context, top, height, toX }: Surface, edges: Float64Array, reveal: number): void {
  context.beginPath();
  for (let n = 1; n < edges.length; n++) {
    const from = toX(edges[n - 1]);
    context.rect(from, top, (toX(edges[n]) - from) * reveal, height);
  }
  context.clip();
}

/** Lines where there is room; else ticks along the top, thinned to fit. */
export function drawEdges(
  { context, theme, top, width, height, toX }: Surface,
  edges: Float64Array,
  colour: string,
): void {
  const stride = Math.ceil((edges.length * LEAST_EDGE_SPACING) / width);
  const hasRoom = width / edges.length > 2 * LEAST_EDGE_SPACING;
  for (let n = 0; n < edges.length; n += Math.max(1, stride)) {
    const at = Math.round(toX(edges[n])) - 0.5;
    context.fillStyle = theme.muted;
    context.fillRect(Math.floor(at), top - 4, 1, 4);
    context.fillStyle = colour;
    if (hasRoom && n > 0 && n < edges.length - 1) context.fillRect(Math.floor(at), top, 1, height);
  }
}

/** White on a dark halo, to show on any colour. */
function drawProbe({ context, left, top, width, height, toX, toY }: Surface, probe: Probe): void {
  const [x, y] = [Math.round(toX(probe.t)) + 0.5, Math.round(toY(probe.x)) + 0.5];
  const lines = new Path2D(`M${left} ${y}h${width}M${x} ${top}v${height}`);
  const ring = new Path2D();
  ring.arc(x, y, 4.5, 0, 2 * Math.PI);
  for (const [colour, thickness] of [
    ["#00000055", 2.5],
    ["#ffffff", 1],
  ] as const) {
    context.strokeStyle = colour;
    context.lineWidth = thickness;
    context.setLineDash([3, 4]);
    context.stroke(lines);
    context.lineWidth = thickness + 1;
    context.setLineDash([]);
    context.stroke(ring);
  }
}

function drawColourBar(surface: Surface, scale: Scale, palette: Palette): void {
  const { context, theme, top, height } = surface;
  const left = surface.left + surface.width + BAR.gap;
  const gradient = context.createLinearGradient(0, top + height, 0, top);
  for (let stop = 0; stop <= 32; stop++) gradient.addColorStop(stop / 32, palette.colour(stop / 32));
  context.fillStyle = gradient;
  context.fillRect(left, top, BAR.width, height);
  for (const { position, label } of scale.ticks(Math.max(2, height / 36))) {
    const y = top + (1 - position) * height;
    // A notch, since a tick before a number reads as a minus sign.
    context.fillStyle = theme.surface;
    if (Math.abs(position - 0.5) < 0.49)
      context.fillRect(left + BAR.width / 2, Math.round(y - 0.5), BAR.width / 2, 1);
    context.fillStyle = theme.muted;
    drawLabel(surface, label, left + BAR.width + 5, y, "left", BAR.margin - BAR.gap - BAR.width - 5);
  }
}
