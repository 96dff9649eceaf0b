import { useEffect, useState } from "preact/hooks";

/** Later iterations hurry by without animation. */
const LAST_ANIMATED = 12;
const REST_MILLISECONDS = 3000;
/** Whichever iteration is the latest. */
const NEWEST = Number.POSITIVE_INFINITY;

export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** With reduced motion nothing plays unasked. */
const opening = (): number => (reducedMotion.matches ? NEWEST : 0);

/** The first iterations carry the idea, so they get the most milliseconds. */
const dwell = (k: number): number => (k < 3 ? 1900 : k < LAST_ANIMATED ? 900 : 300);

export interface Playback {
  k: number;
  playing: boolean;
  animate: boolean;
  toggle(): void;
  seek(k: number): void;
  rewind(): void;
}

interface Reel {
  /** The current run's last iteration so far; −1 while it has none. */
  available: number;
  /** The last iteration of the run on display. */
  last: number;
  /** More iterations will come. */
  growing: boolean;
  loop: boolean;
  /** Where the user has paused; null plays. */
  resting: number | null;
  onRest: (k: number | null) => void;
}

/** An edit keeps the player's place: paused, in mid-play, or at the end. */
export function usePlayback({ available, last, growing, loop, resting, onRest }: Reel): Playback {
  const [head, setHead] = useState(opening);
  const k = Math.max(0, Math.min(last, resting ?? head));
  const playing = resting === null && head !== NEWEST;
  const held = growing && head >= available;
  const hasNext = k < last;

  useEffect(() => {
    if (!playing || held || last < 0) return;
    const [next, delay] = hasNext ? [k + 1, dwell(k)] : loop ? [0, REST_MILLISECONDS] : [NEWEST, dwell(k)];
    const timer = setTimeout(() => setHead(next), delay);
    return () => clearTimeout(timer);
  }, [k, playing, held, hasNext, loop, last < 0]);

  return {
    k,
    playing,
    animate: playing && !reducedMotion.matches && k < LAST_ANIMATED,
    seek: (to) => onRest(Math.max(0, Math.min(last, to))),
    toggle() {
      if (!playing) setHead(hasNext ? k : 0);
      onRest(playing ? k : null);
    },
    rewind() {
      setHead(opening);
      onRest(null);
    },
  };
}
