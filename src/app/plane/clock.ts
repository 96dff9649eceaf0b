import { useEffect, useRef, useState } from "preact/hooks";
import { reducedMotion } from "../solve/playback.ts";

/** A window plays for a second, within these bounds on the whole film. */
const SECONDS = { least: 6, most: 20 };
/** Smooth enough for a field, and it leaves the processor to the solver. */
const FRAME_MILLISECONDS = 30;
const EASING_MILLISECONDS = 600;

export interface Clock {
  /** The share of the film that has passed. */
  position: number;
  playing: boolean;
  /** For tiles that cannot keep in step with the film, since its windows flash by; otherwise null. */
  ownPhase: number | null;
  toggle(): void;
  seek(position: number): void;
}

interface ClockSettings {
  windows: number;
  isPaused: boolean;
  /** Where the film stands while it does not play. */
  resting: number;
  /** Null plays. */
  onRest: (position: number | null) => void;
}

/** Plays a film round and round. With reduced motion, it waits to be asked. */
export function useClock({ windows, isPaused, resting, onRest }: ClockSettings): Clock {
  const [isAllowed, setAllowed] = useState(!reducedMotion.matches);
  const [head, setHead] = useState(0);
  const playing = isAllowed && !isPaused;
  const position = playing ? head : resting;
  const seconds = Math.max(SECONDS.least, Math.min(SECONDS.most, windows));

  useEffect(() => {
    if (!playing) return;
    let shown = performance.now();
    let request = requestAnimationFrame(function advance(now): void {
      request = requestAnimationFrame(advance);
      if (now - shown < FRAME_MILLISECONDS) return;
      const passed = (now - shown) / 1000 / seconds;
      shown = now;
      setHead((before) => (before + passed) % 1);
    });
    return () => cancelAnimationFrame(request);
  }, [playing, seconds]);

  return {
    position,
    playing,
    ownPhase: playing && windows > seconds ? (position * seconds) % 1 : null,
    seek: (to) => onRest(Math.max(0, Math.min(1, to))),
    toggle() {
      setAllowed(true);
      setHead(position);
      onRest(playing ? position : null);
    },
  };
}

/** `targets`, but after a change each glides to its new value. */
export function useEased(targets: number[]): number[] {
  const [shown, setShown] = useState(targets);
  const latest = useRef(shown);
  const isAbrupt = reducedMotion.matches || shown.length !== targets.length;
  latest.current = isAbrupt ? targets : shown;
  useEffect(() => {
    if (isAbrupt) return setShown(targets);
    const [from, begun] = [latest.current, performance.now()];
    let request = requestAnimationFrame(function advance(): void {
      const left = Math.max(0, 1 - (performance.now() - begun) / EASING_MILLISECONDS) ** 3;
      setShown(targets.map((target, i) => target + left * (from[i] - target)));
      if (left > 0) request = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(request);
  }, [targets.join()]);
  return latest.current;
}
