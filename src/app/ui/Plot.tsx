import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type uPlot from "uplot";
import { type Curve, createChart, type Scene, type Surface, surfaceOf } from "./chart.ts";
import { Figure } from "./Figure.tsx";
import { formatNumber } from "./format.ts";
import { Legend, legendEntries } from "./Legend.tsx";
import { Raised } from "./Raised.tsx";
import { type Axis, createScale } from "./scale.ts";
import { useTheme } from "./theme.ts";

export type { Axis, Curve, Surface };

export interface PlotProps {
  title: string;
  /** Follows the title, in lighter type. */
  subtitle?: string;
  /** For a screen reader, where the axes' labels do not say what is drawn. */
  description?: string;
  curves: readonly Curve[];
  x: Axis;
  y: Axis;
  /** In CSS pixels, axes included. By default the style sheet's `--plot-height`. */
  height?: number;
  /** Offers the plot as `NAME.png`. */
  fileName?: string;
  /** More buttons beside the title. */
  actions?: ComponentChildren;
  /** False where several plots share one `Legend`. */
  legend?: boolean;
  grid?: boolean;
  rightMargin?: number;
  class?: string;
  /** Draws beneath the curves. */
  under?: (surface: Surface) => void;
  /** The text under the pointer; by default the nearest point's values. */
  describe?: (x: number, y: number) => string;
  /** A click or drag, in data coordinates. */
  onPick?: (x: number, y: number) => void;
  children?: ComponentChildren;
}

/** A titled plot that follows its container's size, the theme and the screen's density. */
export function Plot(props: PlotProps): JSX.Element {
  const { title, subtitle, curves, x, y, height, fileName, grid = true, rightMargin = 16, onPick } = props;
  const theme = useTheme();
  const host = useRef<HTMLDivElement>(null);
  const chart = useRef<uPlot | null>(null);
  const fitted = curves.filter(({ guide }) => !guide);
  const next: Scene = {
    curves,
    x: createScale(
      x,
      fitted.map((curve) => curve.x),
      false,
    ),
    y: createScale(
      y,
      fitted.map((curve) => curve.y),
      true,
    ),
    logY: y.log ?? false,
    under: props.under,
  };
  const scene = useRef(next);
  scene.current = next;
  const [zoom, setZoom] = useState(1);
  const frame = { theme, xLabel: x.label, yLabel: y.label, grid, rightMargin, zoom };

  useLayoutEffect(() => {
    // In a task of its own: a view's first charts together would hold up the page.
    const timer = setTimeout(() => {
      chart.current?.destroy();
      chart.current = createChart(host.current as HTMLElement, frame, () => scene.current);
    });
    return () => clearTimeout(timer);
  }, [theme, x.label, y.label, grid, rightMargin, zoom]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ target }]) => {
      const { clientWidth: width, clientHeight: height } = target;
      setZoom(Number(getComputedStyle(target).getPropertyValue("--plot-zoom")) || 1);
      if (width !== chart.current?.width || height !== chart.current.height)
        chart.current?.setSize({ width, height });
    });
    observer.observe(host.current as HTMLElement);
    return () => {
      observer.disconnect();
      chart.current?.destroy();
    };
  }, []);
  useLayoutEffect(() => {
    if (chart.current?.status === 1) chart.current.redraw(true, true);
  });

  const locate = (event: MouseEvent): Spot | null => {
    if (!chart.current || !host.current) return null;
    const surface = surfaceOf(chart.current, frame, scene.current);
    const box = host.current.getBoundingClientRect();
    const [left, top] = [(event.clientX - box.left) / zoom, (event.clientY - box.top) / zoom];
    const across = (left - surface.left) / surface.width;
    const up = 1 - (top - surface.top) / surface.height;
    if (!(across >= 0 && across <= 1 && up >= 0 && up <= 1)) return null;
    return { surface, zoom, left, top, x: scene.current.x.value(across), y: scene.current.y.value(up) };
  };
  const pick = (event: MouseEvent): void => {
    const spot = locate(event);
    if (spot) onPick?.(spot.x, spot.y);
  };
  const heading = subtitle ? `${title} ${subtitle}` : title;
  const description = props.description ?? (x.label && y.label && `${y.label} against ${x.label}`);
  const save = async (): Promise<void> => {
    const { downloadPng } = await import("./png.ts");
    const details = { title: heading, legend: legendEntries(curves), theme };
    if (chart.current) downloadPng(`${fileName}.png`, chart.current.ctx.canvas, details);
  };

  return (
    <Figure
      title={title}
      subtitle={subtitle}
      class={props.class}
      actions={props.actions}
      onSave={fileName ? save : undefined}
    >
      <div
        class={height ? "plot-area sized" : "plot-area"}
        style={height ? { "--height": `${height}px` } : undefined}
      >
        <div
          ref={host}
          class={onPick ? "plot-host pickable" : "plot-host"}
          role="img"
          aria-label={description ? `${heading}: ${description}` : heading}
          onPointerUp={(event) => event.pointerType === "touch" && pick(event)}
          onPointerDown={(event) => event.pointerType !== "touch" && event.button === 0 && pick(event)}
          onPointerMove={(event) => event.pointerType !== "touch" && event.buttons === 1 && pick(event)}
        />
        <Readout host={host} locate={locate} plot={props} />
      </div>
      {props.legend !== false && curves.some(({ label }) => label) && <Legend curves={curves} />}
      {props.children}
    </Figure>
  );
}

interface Spot {
  surface: Surface;
  zoom: number;
  left: number;
  top: number;
  x: number;
  y: number;
}

interface ReadoutProps {
  host: { current: HTMLElement | null };
  locate: (event: MouseEvent) => Spot | null;
  plot: PlotProps;
}

/** Has its own state, so that moving the pointer does not redraw the plot. */
function Readout({ host, locate, plot }: ReadoutProps): JSX.Element | null {
  const [pointer, setPointer] = useState<PointerEvent | null>(null);
  useEffect(() => {
    host.current?.addEventListener("pointermove", setPointer);
    host.current?.addEventListener("pointerleave", () => setPointer(null));
  }, []);
  const spot = pointer && locate(pointer);
  const reading =
    spot && (plot.describe ? { ...spot, text: plot.describe(spot.x, spot.y) } : nearest(spot, plot));
  if (!spot || !reading?.text) return null;
  const { left, top, text } = reading;
  const across = (left - spot.surface.left) / spot.surface.width;
  return (
    <div class="readout" style={{ left: `${left * spot.zoom}px`, top: `${top * spot.zoom}px` }}>
      <div style={{ translate: `${-100 * across}% calc(-100% - 12px)` }}>
        <Raised text={text} />
      </div>
    </div>
  );
}

function nearest(spot: Spot, plot: PlotProps): { left: number; top: number; text: string } | null {
  let best = null;
  let shortest = 40;
  for (const curve of plot.curves.filter(({ guide }) => !guide)) {
    for (let i = 0; i < curve.x.length; i++) {
      const value = curve.y[i] ?? Number.NaN;
      const [left, top] = [spot.surface.toX(curve.x[i]), spot.surface.toY(value)];
      const distance = Math.hypot(left - spot.left, top - spot.top);
      if (!(distance < shortest)) continue;
      shortest = distance;
      const text = `${plot.x.label ?? "x"} = ${formatNumber(curve.x[i] / (plot.x.unit ?? 1), 4)}\n${curve.label ?? plot.y.label ?? "y"}: ${formatNumber(value, 4)}`;
      best = { left, top, text };
    }
  }
  return best;
}
