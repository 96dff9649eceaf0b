import { createStore } from "./store.ts";

type ThemeName = "light" | "dark";

/** The style sheet's colours, for drawing on a canvas. */
export interface Theme {
  name: ThemeName;
  surface: string;
  ink: string;
  muted: string;
  grid: string;
  accent: string;
  font: string;
}

const STORAGE_KEY = "parareal-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = (): ThemeName => (systemIsDark.matches ? "dark" : "light");

/** Null follows the system. */
let chosen = recall();
const name = createStore(apply());
const themes: Partial<Record<ThemeName, Theme>> = {};
systemIsDark.addEventListener("change", () => name.set(apply()));

function recall(): ThemeName | null {
  try {
    const stored = localStorage.getItem(STORAGE_KEY);
    return stored === "light" || stored === "dark" ? stored : null;
  } catch {
    return null;
  }
}

function apply(): ThemeName {
  const current = chosen ?? systemTheme();
  document.documentElement.dataset.theme = current;
  return current;
}

/** Toggling back to the system's theme follows the system again. */
export function toggleTheme(): void {
  const next = name.get() === "dark" ? "light" : "dark";
  chosen = next === systemTheme() ? null : next;
  name.set(apply());
  try {
    if (chosen) localStorage.setItem(STORAGE_KEY, chosen);
    else localStorage.removeItem(STORAGE_KEY);
  } catch {
    // With storage blocked, the choice lasts for this visit.
  }
}

function readTheme(current: ThemeName): Theme {
  const style = getComputedStyle(document.documentElement);
  const token = (key: string): string => style.getPropertyValue(`--${key}`).trim();
  return {
    name: current,
    surface: token("surface"),
    ink: token("ink"),
    muted: token("muted"),
    grid: token("grid"),
    accent: token("accent"),
    font: token("sans"),
  };
}

/** A curve's colour, lightened in the dark theme to keep its contrast. */
export function inkFor(colour: string | undefined, theme: Theme): string {
  if (colour === undefined) return theme.muted;
  if (theme.name === "light" || !/^#[\da-f]{6}$/i.test(colour)) return colour;
  const channels = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  const gain = Math.max(1, 235 / Math.max(...channels, 1));
  return `rgb(${channels.map((channel) => Math.round(0.88 * gain * channel + 30)).join()})`;
}

export function useTheme(): Theme {
  const current = name.use();
  themes[current] ??= readTheme(current);
  return themes[current];
}
