import { useLayoutEffect, useState } from "preact/hooks";

/**
 * Whether a picture fills the screen, and a way to change that. The style sheet does the filling, so that
 * the player can stay beside it, and so that it also works where a page has no full screen, as on an iPhone.
 */
export function useFullScreen(): [isFull: boolean, toggle: () => void] {
  const [isFull, setFull] = useState(false);
  useLayoutEffect(() => {
    if (!isFull) return;
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener("keydown", ({ key }) => key === "Escape" && setFull(false), { signal });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || setFull(false), {
      signal,
    });
    // If it is refused, the picture fills the window.
    document.documentElement.requestFullscreen?.().catch(() => {});
    return () => {
      listening.abort();
      if (document.fullscreenElement) document.exitFullscreen();
    };
  }, [isFull]);
  return [isFull, () => setFull(!isFull)];
}
