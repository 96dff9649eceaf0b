import type { JSX } from "preact";
import { reading } from "../solve/axes.ts";
import { ERROR_PALETTES } from "../solve/palettes.ts";
import { useTheme } from "../ui/theme.ts";
import { FieldFigure } from "./FieldFigure.tsx";
import type { Place } from "./film.ts";
import { mapScene, type PlaneProbe } from "./map-scene.ts";
import type { Showing } from "./showing.ts";

interface ErrorMapsProps {
  showing: Showing;
  place: Place;
  probe: PlaneProbe;
}

/** The error at the film's time, and the jump at the seam that the film comes to next. */
export function ErrorMaps({ showing, place, probe }: ErrorMapsProps): JSX.Element {
  const { film, step, axes, errors, jumps } = showing;
  const palette = ERROR_PALETTES[useTheme().name];
  const shared = { showing, palette, probe };
  const seam = Math.min(place.window, film.windows - 2);
  const noJump = seam < 0 ? "one window" : step.k === 0 ? "none yet" : undefined;
  return (
    <div class="error-maps">
      {errors ? (
        <FieldFigure
          title="Error"
          subtitle={`window ${place.window + 1}`}
          description="the distance from stepping in sequence, over x and y"
          class="error-map"
          palette={palette}
          compose={(size) =>
            mapScene(size, {
              ...shared,
              reel: errors,
              shot: { window: place.window, moment: film.momentOf(place) },
              note: place.window < step.exactWindows ? "exact" : undefined,
              say: (value) => `error = ${reading(axes.u, value, 2)}`,
            })
          }
        />
      ) : (
        <p class="placeholder">For the error, turn on “Measure the true error” under Advanced.</p>
      )}
      <FieldFigure
        title="Jump"
        subtitle={seam < 0 ? "" : `${seam + 1} to ${seam + 2}`}
        description="the distance from one window’s end to the next one’s start, over x and y"
        class="jump-map"
        palette={palette}
        compose={(size) =>
          mapScene(size, {
            ...shared,
            reel: jumps,
            shot: noJump ? null : { window: seam, moment: 0 },
            note: noJump,
            say: (value) => `jump = ${reading(axes.u, value, 2)}`,
          })
        }
      />
    </div>
  );
}
