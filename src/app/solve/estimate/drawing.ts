/** The estimate on the convergence plot. */
import type { Estimate } from "../../../run/result.ts";
import { formatNumber } from "../../ui/format.ts";
import type { Curve, Surface } from "../../ui/Plot.tsx";

const COLOUR = "#2a9d6f";
const CAPTION = { text: "the grid’s error is larger", size: 11, inset: 5 };
const DASHES = { mesh: undefined, step: [3, 3] };

/** A level line for each error. The smaller may lie below the plot, and does not stretch it. */
export function estimateLines(estimate: Estimate | undefined, last: number): Curve[] {
  return (["mesh", "step"] as const).flatMap((spacing) => {
    const error = estimate?.[spacing];
    if (!estimate || !error) return [];
    const guide = error < Math.max(estimate.mesh ?? 0, estimate.step ?? 0);
    const label = `${spacing} ≈ ${formatNumber(error, 1)}`;
    return {
      label,
      x: [0, last],
      y: [error, error],
      colour: COLOUR,
      dash: DASHES[spacing],
      width: 1.5,
      guide,
    };
  });
}

/** Tints the part of the plot in which a further iteration no longer brings the true solution nearer. */
export function shadeBelow(estimate: Estimate | undefined, surface: Surface): void {
  const floor = Math.max(estimate?.mesh ?? 0, estimate?.step ?? 0);
  if (floor === 0) return;
  const { context, theme, left, top, width, height, toY } = surface;
  const bottom = top + height;
  const depth = Math.min(Math.max(bottom - toY(floor), 0), height);
  context.save();
  context.globalAlpha = 0.1;
  context.fillStyle = COLOUR;
  context.fillRect(left, bottom - depth, width, depth);
  context.globalAlpha = 1;
  context.fillStyle = theme.muted;
  context.font = `${CAPTION.size}px ${theme.font}`;
  context.textAlign = "left";
  context.textBaseline = "bottom";
  if (depth > CAPTION.size + CAPTION.inset) context.fillText(CAPTION.text, left + CAPTION.inset, bottom - 2);
  context.restore();
}
