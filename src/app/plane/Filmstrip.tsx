import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { reading } from "../solve/axes.ts";
import { ERROR_PALETTES, SOLUTION_PALETTE } from "../solve/palettes.ts";
import { count, formatNumber } from "../ui/format.ts";
import { Raised } from "../ui/Raised.tsx";
import { useTheme } from "../ui/theme.ts";
import { type Clock, useEased } from "./clock.ts";
import { FieldFigure, type Point, type Scene, type Size } from "./FieldFigure.tsx";
import type { Place } from "./film.ts";
import { isWithin } from "./map-layout.ts";
import type { Showing } from "./showing.ts";
import { drawStrip } from "./strip-drawing.ts";
import { layOutStrip, openingOf } from "./strip-layout.ts";

/** More would be a few pixels each. */
const MOST_TILES = 256;
/** A window's last moment that still belongs to it. */
const LATEST_PHASE = 0.999;

interface FilmstripProps {
  showing: Showing;
  clock: Clock;
  place: Place;
}

/** A tile for each window, all playing together. Each seam is as wide as its jump. */
export function Filmstrip({ showing, clock, place }: FilmstripProps): JSX.Element {
  const { film, step, axes, solution, errors } = showing;
  const theme = useTheme();
  const [wantsErrors, setWantsErrors] = useState(false);
  const reel = (wantsErrors && errors) || solution;
  const openings = useEased(openingsOf(showing));
  const phase = clock.ownPhase ?? place.phase;

  const compose = (size: Size): Scene => {
    const pieces = layOutStrip(size, film.aspect, openings);
    const windowAt = (point: Point): number =>
      pieces.findIndex(({ film: box, seam }) => isWithin({ ...box, width: box.width + seam }, point));
    return {
      tiles: pieces.map(({ tile }, window) => ({
        box: tile,
        clip: reel.clipOf(window),
        moment: film.momentOf({ window, phase }),
      })),
      annotate: (pen) =>
        drawStrip(pen, pieces, {
          current: place.window,
          exactWindows: step.exactWindows,
          isSewn: step.k > 0,
        }),
      describe(point) {
        const window = windowAt(point);
        if (window < 0) return null;
        const [from, to] = [window, window + 1].map((edge) => reading(axes.t, film.edges[edge]));
        const jump = step.k > 0 ? film.largestJumps[window] : undefined;
        const ending = jump === undefined ? "" : `\njump at its end ≤ ${reading(axes.u, jump, 2)}`;
        return `window ${window + 1}: t from ${from} to ${to}${ending}`;
      },
      pick(point) {
        const window = windowAt(point);
        if (window >= 0)
          clock.seek(film.timeOf({ window, phase: Math.min(phase, LATEST_PHASE) }) / film.endTime);
      },
    };
  };

  const windows = count(film.windows, "window");
  return (
    <FieldFigure
      title="Filmstrip"
      subtitle={film.windows > MOST_TILES ? `the first ${MOST_TILES} of ${windows}` : windows}
      description={`a tile for each window, of which ${step.exactWindows} are exact`}
      class="filmstrip"
      palette={reel === solution ? SOLUTION_PALETTE : ERROR_PALETTES[theme.name]}
      compose={compose}
      actions={
        <button
          type="button"
          aria-pressed={reel === errors}
          disabled={!errors}
          title="Show each window’s error"
          onClick={() => setWantsErrors(!wantsErrors)}
        >
          Errors
        </button>
      }
    >
      <p class="seams">
        <Raised key={step.k} text={describeSeams(showing)} />
      </p>
    </FieldFigure>
  );
}

/** The last correction closes the jumps that the last picture still has. */
function hasClosed({ run, step }: Showing): boolean {
  return run.status === "converged" && step.k === run.steps.length - 1;
}

function openingsOf(showing: Showing): number[] {
  const { run, step, film, errorRange } = showing;
  const [least, most] = errorRange;
  const closed = Math.max(least, Math.min(run.spec.parareal.tolerance, 0.1) * most);
  const seams = film.largestJumps.map((jump) => {
    if (hasClosed(showing)) return 0;
    return step.k === 0 ? 1 : openingOf(jump, [closed, most]);
  });
  return [...seams, 0].slice(0, MOST_TILES);
}

function describeSeams(showing: Showing): string {
  const { step, film } = showing;
  if (step.k === 0) return "Separate pieces, each only guessed so far.";
  if (hasClosed(showing) || film.windows === 1) return "The seams have closed: one film.";
  const widest = film.largestJumps.reduce((most, jump) => Math.max(most, jump));
  return `Each seam is a jump, of up to ${formatNumber(widest, 2)}.`;
}
