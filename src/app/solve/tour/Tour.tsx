import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { LevelsDiagram } from "./LevelsDiagram.tsx";
import "./tour.css";

const SEEN_KEY = "parareal-tour-seen";
/** Whichever iteration is the last. */
const LAST = Number.POSITIVE_INFINITY;

interface Stop {
  title: string;
  words: ComponentChildren;
  /** The class of the picture that it is about. */
  picture?: string;
  /** The iteration to show; the first stop lets the player run. */
  k?: number;
  diagram?: JSX.Element;
}

const STOPS: Stop[] = [
  {
    title: "Parallel in time",
    words:
      "Parareal cuts a simulation’s time into windows, solves them all at once from rough guesses, and corrects the guesses until the pieces join. Six short steps show how.",
  },
  {
    title: "One step after another",
    picture: "map-values",
    k: LAST,
    words:
      "A simulation fills this picture in order of time, and each step waits for the one before. More processors do not help, unless time itself is shared out.",
  },
  {
    title: "A rough guess",
    picture: "probe",
    k: 0,
    words:
      "Parareal cuts time into windows. A cheap coarse propagator G crosses each in one large step, and leaves a guess at every window’s start: the dots.",
  },
  {
    title: "All windows at once",
    picture: "probe",
    k: 1,
    words:
      "Now no window waits. The accurate fine propagator F takes its small steps in all of them together. The guesses were wrong, so the pieces miss each other by jumps.",
  },
  {
    title: "The correction",
    picture: "convergence",
    k: 2,
    words: (
      <>
        Each window gets a new start:
        <span class="formula">
          U<sub>n+1</sub> = F(U<sub>n</sub>
          <sup>old</sup>) + G(U<sub>n</sub>) − G(U<sub>n</sub>
          <sup>old</sup>)
        </span>
        That is the fine result, plus the coarse view of how far its start has moved. The dashed line is the
        sharp rate: the factor by which theory says that the error falls in an iteration, at worst.
      </>
    ),
  },
  {
    title: "Why several levels",
    picture: "convergence",
    k: 2,
    words:
      "The fine steps are BDF, backward differentiation formulas, which look back several steps. So a window starts from several levels, and each needs correcting. Update I gives all the same correction; update II gives each its own, and converges faster.",
    diagram: <LevelsDiagram />,
  },
  {
    title: "The race",
    picture: "race-plot",
    k: LAST,
    words:
      "Every iteration repeats the fine work, and the coarse steps run in sequence. So parareal wins only with few iterations, long windows and many processors: a GPU’s job.",
  },
];

/** A first visit, and not one that follows a link to a problem. */
export function isTourDue(): boolean {
  try {
    return !location.hash.includes("/") && localStorage.getItem(SEEN_KEY) === null;
  } catch {
    // With storage blocked, it would come back at every visit.
    return false;
  }
}

export function Tour({ onSeek, onEnd }: { onSeek: (k: number) => void; onEnd: () => void }): JSX.Element {
  const [place, setPlace] = useState(0);
  const { title, words, picture, diagram } = STOPS[place];
  const go = (next: number): void => {
    const { k, picture: subject } = STOPS[next];
    setPlace(next);
    if (k !== undefined) onSeek(k);
    if (subject) document.querySelector(`.pictures .${subject}`)?.scrollIntoView({ block: "nearest" });
  };
  const end = (): void => {
    try {
      localStorage.setItem(SEEN_KEY, "yes");
    } catch {
      // It was never due, then.
    }
    onEnd();
  };
  const isLast = place === STOPS.length - 1;
  return (
    <section class="tour" aria-label="Tour" data-picture={picture}>
      <div class="row">
        <span class="hint">
          {place + 1} of {STOPS.length}
        </span>
        <button type="button" class="link" aria-label="Skip the tour" onClick={end}>
          Skip
        </button>
        <button type="button" disabled={place === 0} onClick={() => go(place - 1)}>
          Back
        </button>
        <button type="button" class="primary" onClick={isLast ? end : () => go(place + 1)}>
          {isLast ? "Done" : "Next"}
        </button>
      </div>
      <p aria-live="polite">
        <b>{title}</b> {words}
      </p>
      {diagram}
    </section>
  );
}
