import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { choseSequence } from "../../run/result.ts";
import { reading } from "../solve/axes.ts";
import { SOLUTION_PALETTE } from "../solve/palettes.ts";
import { IconButton } from "../ui/Icon.tsx";
import { BrushTools } from "./BrushTools.tsx";
import { brushScene } from "./brush-scene.ts";
import type { Clock } from "./clock.ts";
import { FieldFigure, type Scene, type Size } from "./FieldFigure.tsx";
import type { Place } from "./film.ts";
import { mapScene, type PlaneProbe } from "./map-scene.ts";
import type { Showing } from "./showing.ts";
import { type Easel, useBrush } from "./use-brush.ts";

/** Wider domains get more of the page's width. */
const WIDE_ASPECT = 1.4;
/** The slider has about this many stops, and one at each edge of equal windows. */
const SLIDER_STOPS = 200;

interface FilmViewProps {
  showing: Showing;
  clock: Clock;
  place: Place;
  probe: PlaneProbe;
  easel: Easel | null;
  /** Beside the title. */
  children: ComponentChildren;
}

/** The whole film, large. On request it gives way to the initial state, to be painted on. */
export function FilmView({ showing, clock, place, probe, easel, children }: FilmViewProps): JSX.Element {
  const { film, step, axes, solution, isLogarithmic } = showing;
  const { name } = film.frame;
  const [isPainting, setPainting] = useState(false);
  const brush = useBrush(isPainting ? easel : null, showing);
  const playingScene = (size: Size): Scene =>
    mapScene(size, {
      showing,
      reel: solution,
      palette: SOLUTION_PALETTE,
      shot: { window: place.window, moment: film.momentOf(place) },
      probe,
      hasAxes: true,
      say: (value) => `${name} = ${reading(axes.u, value, 5)}`,
    });
  return (
    <FieldFigure
      title={brush ? "Start" : "Solution"}
      subtitle={
        brush
          ? `drag to paint ${name}(x, y, 0)`
          : `${axes.u.label}${choseSequence(showing.run.result) ? "" : ` at k = ${step.k}`}${isLogarithmic ? ", log scale" : ""}`
      }
      description={`${name} over x and y`}
      class={`map-values film${film.aspect > WIDE_ASPECT ? " wide" : ""}`}
      palette={SOLUTION_PALETTE}
      compose={brush ? (size) => brushScene(size, brush, axes.x) : playingScene}
      actions={
        <>
          {children}
          <button
            type="button"
            aria-pressed={brush !== null}
            disabled={!easel}
            title="Paint the initial state"
            onClick={() => setPainting(!brush)}
          >
            Paint
          </button>
        </>
      }
    >
      {brush ? <BrushTools brush={brush} /> : <TimeControls showing={showing} clock={clock} />}
    </FieldFigure>
  );
}

function TimeControls({
  showing: { film, axes },
  clock,
}: Pick<FilmViewProps, "showing" | "clock">): JSX.Element {
  const stops = film.windows * Math.ceil(SLIDER_STOPS / film.windows);
  const time = reading(axes.t, clock.position * film.endTime);
  return (
    <div class="time-controls">
      <IconButton
        icon={clock.playing ? "pause" : "play"}
        label={`${clock.playing ? "Pause" : "Play"} the film`}
        onClick={clock.toggle}
      />
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={clock.playing ? "playing" : time}
        min={0}
        max={stops}
        value={Math.round(clock.position * stops)}
        onInput={(event) => clock.seek(event.currentTarget.valueAsNumber / stops)}
      />
      <span>
        <i>t</i> = {time}
      </span>
    </div>
  );
}
