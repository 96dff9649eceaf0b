import { useLayoutEffect } from "preact/hooks";
import type { Playback } from "./playback.ts";
import { type Cursor, placeProbe, placeProbeOnPlane } from "./setup.ts";

const PROBE_STEP = 0.02;

const ARROWS: Record<string, [across: number, up: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

/**
 * Space plays, the arrows and a clicker's Page Up and Page Down step, and Shift with an arrow moves the probe.
 * A control with the focus keeps its own keys.
 */
export function useKeys(
  playback: Playback,
  cursor: Cursor,
  onCursor: (cursor: Cursor) => void,
  isOnPlane: boolean,
): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const within = (selector: string): boolean => (event.target as Element).closest(selector) !== null;
      if (
        event.altKey ||
        event.ctrlKey ||
        event.metaKey ||
        within("input[type=text], textarea, select, .equation, dialog")
      )
        return;
      const arrow = within("input") ? undefined : ARROWS[event.key];
      if (arrow && event.shiftKey) {
        const [across, up] = arrow.map((sign) => sign * PROBE_STEP);
        onCursor(
          isOnPlane
            ? placeProbeOnPlane(cursor, cursor.x + across, cursor.y + up)
            : placeProbe(cursor, cursor.x + up, cursor.t + across),
        );
      } else if (arrow?.[0]) playback.seek(playback.k + arrow[0]);
      else if (event.key === "PageUp" || event.key === "PageDown")
        playback.seek(playback.k + (event.key === "PageUp" ? -1 : 1));
      else if (event.key === " " && !within("button, summary, input:not([type=range])")) playback.toggle();
      else return;
      event.preventDefault();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
}
