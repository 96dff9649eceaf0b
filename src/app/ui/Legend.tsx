import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { addMarker, type Curve, DEFAULT_WIDTH, paintMarkers } from "./chart.ts";
import { inkFor, type Theme, useTheme } from "./theme.ts";

export type LegendEntry = Omit<Curve, "x" | "y">;

export const SWATCH = { width: 22, height: 12 };

/** The first curve of each label. */
export function legendEntries(curves: readonly LegendEntry[]): LegendEntry[] {
  return curves.filter(({ label }, i) => label && curves.findIndex((other) => other.label === label) === i);
}

export function drawSwatch(context: CanvasRenderingContext2D, entry: LegendEntry, theme: Theme): void {
  const middle = SWATCH.height / 2;
  context.save();
  context.globalAlpha = entry.opacity ?? 1;
  context.strokeStyle = inkFor(entry.colour, theme);
  if (entry.width !== 0) {
    context.lineWidth = entry.width ?? DEFAULT_WIDTH;
    context.setLineDash(entry.dash ?? []);
    context.stroke(new Path2D(`M0 ${middle}H${SWATCH.width}`));
  }
  const marker = new Path2D();
  if (entry.marker) addMarker(marker, entry.marker, SWATCH.width / 2, middle);
  paintMarkers(context, marker, entry.marker === "ring" ? theme.surface : context.strokeStyle);
  context.restore();
}

export function Legend({ curves }: { curves: readonly LegendEntry[] }): JSX.Element {
  return (
    <ul class="legend">
      {legendEntries(curves).map((entry) => (
        <li key={entry.label}>
          <Swatch entry={entry} />
          {entry.label}
        </li>
      ))}
    </ul>
  );
}

export function Swatch({ entry }: { entry: LegendEntry }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const theme = useTheme();
  const density = 3;
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    if (!context) return;
    context.setTransform(density, 0, 0, density, 0, 0);
    context.clearRect(0, 0, SWATCH.width, SWATCH.height);
    drawSwatch(context, entry, theme);
  }, [theme, entry.colour, entry.width, String(entry.dash), entry.marker, entry.opacity]);
  return (
    <canvas ref={canvas} class="swatch" width={SWATCH.width * density} height={SWATCH.height * density} />
  );
}
