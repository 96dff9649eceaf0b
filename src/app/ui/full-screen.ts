import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

/**
 * Whether the element fills the screen, and a way to change that. The style sheet does the filling, so
 * that it also works where a browser has no full screen for elements, as on an iPhone.
 */
export function useFullScreen(element: RefObject<HTMLElement | null>): [isFull: boolean, toggle: () => void] {
  const [isFull, setFull] = useState(false);
  useLayoutEffect(() => {
    if (!isFull) return;
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener("keydown", ({ key }) => key === "Escape" && setFull(false), { signal });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || setFull(false), {
      signal,
    });
    // If it is refused, the element fills the window.
    element.current?.requestFullscreen?.().catch(() => {});
    return () => {
      listening.abort();
      if (document.fullscreenElement) document.exitFullscreen();
    };
  }, [isFull]);
  return [isFull, () => setFull(!isFull)];
}
