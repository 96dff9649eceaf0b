import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import * as v from "valibot";
import { choseSequence } from "../../run/result.ts";
import { useLinkState } from "../link/state.ts";
import { reading } from "../solve/axes.ts";
import { type PicturesProps, useReveal } from "../solve/Pictures.tsx";
import { ProbePlot } from "../solve/Sections.tsx";
import { SpeciesTabs } from "../solve/SpeciesTabs.tsx";
import { placeProbeOnPlane } from "../solve/setup.ts";
import { useClock } from "./clock.ts";
import { ErrorMaps } from "./ErrorMaps.tsx";
import { Filmstrip } from "./Filmstrip.tsx";
import { FilmView } from "./FilmView.tsx";
import { type PlaneFrame, sectionOf } from "./film.ts";
import { type Showing, useShowing } from "./showing.ts";
import type { Easel } from "./use-brush.ts";
import "./plane.css";

interface PlanePicturesProps extends PicturesProps {
  /** Null while the form holds no valid plane to paint on. */
  easel: Easel | null;
}

const parsePaused = (stored: unknown): boolean => v.parse(v.boolean(), stored);

interface PartProps extends PlanePicturesProps {
  showing: Showing;
  isPaused: boolean;
  /** Pauses at a share of the film, which becomes the probe's time; null plays. */
  onRest: (position: number | null) => void;
}

/** The iteration `k` of a run on a plane. */
export default function PlanePictures(props: PlanePicturesProps): JSX.Element {
  const [isPaused, setPaused] = useLinkState("paused", parsePaused, false);
  const showing = useShowing(props);
  const onRest = (position: number | null): void => {
    setPaused(position !== null, { replace: true });
    if (position !== null) props.onCursor({ ...props.cursor, t: position });
  };
  const shared = { ...props, showing, isPaused, onRest };
  return (
    <>
      <MovingPictures {...shared} />
      <ProbeHistory {...shared} />
    </>
  );
}

/** The clock is here, so that only these are drawn again at each of its ticks. */
function MovingPictures({ showing, isPaused, onRest, cursor, onCursor, easel }: PartProps): JSX.Element {
  const { film, step, species } = showing;
  const clock = useClock({ windows: film.windows, isPaused, resting: cursor.t, onRest });
  const place = film.placeOf(clock.position * film.endTime);
  const probe = {
    at: [cursor.x, cursor.y] as const,
    move: (across: number, up: number) => onCursor(placeProbeOnPlane(cursor, across, up)),
  };
  return (
    <>
      <FilmView {...{ showing, clock, place, probe, easel }}>
        <SpeciesTabs
          names={step.frames.map(({ name }) => name)}
          label="Species shown"
          species={{ index: species, choose: (index) => onCursor({ ...cursor, species: index }) }}
        />
      </FilmView>
      {!choseSequence(showing.run.result) && (
        <>
          <Filmstrip {...{ showing, clock, place }} />
          <ErrorMaps {...{ showing, place, probe }} />
        </>
      )}
    </>
  );
}

/** The line's plot of the jumps, on the row of nodes that passes through the probe. */
function ProbeHistory({ showing, cursor, animate, onRest }: PartProps): JSX.Element {
  const { run, step, species, axes, film } = showing;
  const { column, row } = film.nodeAt(cursor.x, cursor.y);
  const steps = useMemo(
    () =>
      run.steps.map((each) => ({
        ...each,
        frames: each.frames.map((frame) => sectionOf(frame as PlaneFrame, row)),
      })),
    [run.steps, row],
  );
  const before = steps[step.k - 1];
  const previous = before?.frames[species] ?? null;
  const [x, y] = [film.frame.x[column], film.frame.y[row]];
  return (
    <ProbePlot
      run={{ ...run, steps }}
      species={species}
      axes={axes}
      k={step.k}
      frame={steps[step.k].frames[species]}
      previous={previous}
      reveal={useReveal(step, animate && previous !== null)}
      edges={film.edges}
      retired={before?.exactWindows ?? 0}
      subtitle={`(${reading(axes.x, x)}, ${reading(axes.x, y)})`}
      probe={{ x, t: cursor.t * film.endTime }}
      onProbe={({ t }) => onRest(t / film.endTime)}
    />
  );
}
