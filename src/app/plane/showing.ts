import { useMemo } from "preact/hooks";
import { type NamedAxes, nameAxes } from "../solve/axes.ts";
import { colourAxis, errorRange, framesOf, shownAt, steadyRange } from "../solve/frames.ts";
import type { Step } from "../solve/messages.ts";
import type { PicturesProps } from "../solve/Pictures.tsx";
import type { Run } from "../solve/runs.ts";
import { Film, type PlaneFrame, Reel } from "./film.ts";

/** What the plane's pictures share: one species at one iteration, in colour. */
export interface Showing {
  run: Run;
  step: Step;
  species: number;
  axes: NamedAxes;
  film: Film;
  /** The solution's least and greatest values, over the iterations of like size. */
  range: [number, number];
  isLogarithmic: boolean;
  /** The same for errors and jumps, at every iteration. */
  errorRange: [number, number];
  solution: Reel;
  /** Null without the sequential solution. */
  errors: Reel | null;
  /** One frame for each seam. */
  jumps: Reel;
}

export function useShowing({ run, k, cursor, axisNames }: Omit<PicturesProps, "animate">): Showing {
  const { step, species, frame } = shownAt(run, k, cursor.species);
  const frames = framesOf(run.steps, species);
  // The guess may overshoot, and would then dim every later iteration.
  const swept = frames.slice(1).map(({ low, high }): [number, number] => [low, high]);
  const range = steadyRange([frame.low, frame.high], swept);
  const film = useMemo(() => new Film(frame as PlaneFrame), [frame]);
  const latest = frames.at(-1) ?? frame;
  const colours = useMemo(() => colourAxis(latest, range), [latest, ...range]);
  const [least, largestError] = errorRange(run, species, step.k);
  const size = 10 ** Math.ceil(Math.log10(Math.max(-range[0], range[1], least)));
  const errorColours = { range: [least, Math.max(largestError, size)] as [number, number], log: true };

  const solution = useMemo(
    () => new Reel(film.frame, colours, (window) => film.during(window, frame.values)),
    [film, JSON.stringify(colours)],
  );
  const { errors, jumps } = useMemo(() => {
    const distances = frame.errors;
    return {
      errors: distances && new Reel(film.frame, errorColours, (window) => film.during(window, distances)),
      jumps: new Reel(film.frame, errorColours, (window) => film.jumpAfter(window)),
    };
  }, [film, ...errorColours.range]);

  return {
    run,
    step,
    species,
    axes: nameAxes(axisNames, film.endTime, { name: frame.name, index: species }),
    film,
    range,
    isLogarithmic: colours.log ?? false,
    errorRange: errorColours.range,
    solution,
    errors,
    jumps,
  };
}
