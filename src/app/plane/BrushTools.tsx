import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { grouped } from "../../problem/limits.ts";
import { MOST_PAINTED_POINTS } from "../../problem/paint.ts";
import { SOLUTION_PALETTE } from "../solve/palettes.ts";
import { roundFor } from "./strokes.ts";
import { BRUSH_SIZES, type Brush } from "./use-brush.ts";

const SLIDER_STOPS = 40;

/** The slider keeps to the colours on show; the number beside it takes any value. */
export function BrushTools({ brush }: { brush: Brush }): JSX.Element {
  const { scale, value } = brush;
  const span = scale.value(1) - scale.value(0);
  const take = (next: number): unknown => Number.isFinite(next) && brush.setValue(next);
  const typed = useRef<HTMLInputElement>(null);
  // Not at every rendering, since the film's clock would then wipe out what is being typed.
  useLayoutEffect(() => {
    if (typed.current) typed.current.valueAsNumber = value;
  }, [value]);
  return (
    <div class="brush-tools" style={{ "--paint": SOLUTION_PALETTE.colour(scale.position(value)) }}>
      <label>
        Value
        <input
          type="range"
          class="paint-value"
          min={0}
          max={SLIDER_STOPS}
          value={Math.round(scale.position(value) * SLIDER_STOPS)}
          aria-valuetext={String(value)}
          onInput={({ currentTarget }) =>
            take(roundFor(span / 4, scale.value(currentTarget.valueAsNumber / SLIDER_STOPS)))
          }
        />
      </label>
      <input
        ref={typed}
        type="number"
        step="any"
        aria-label="Value, typed"
        onChange={({ currentTarget }) => take(currentTarget.valueAsNumber)}
      />
      <label>
        Size
        <input
          type="range"
          min={BRUSH_SIZES.least}
          max={BRUSH_SIZES.most}
          step={0.01}
          value={brush.size}
          onInput={({ currentTarget }) => brush.setSize(currentTarget.valueAsNumber)}
        />
      </label>
      <div class="buttons">
        <button type="button" disabled={!brush.undo} onClick={brush.undo}>
          Undo
        </button>
        <button type="button" disabled={!brush.clear} onClick={brush.clear}>
          Clear
        </button>
      </div>
      {brush.isFull && (
        <p class="field-error" role="alert">
          That stroke would pass the limit of {grouped(MOST_PAINTED_POINTS)} points. Undo some, or clear.
        </p>
      )}
    </div>
  );
}
