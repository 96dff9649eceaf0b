import { useCallback, useEffect, useMemo } from "preact/hooks";
import { messageOf } from "../ui/format.ts";
import { createStore } from "../ui/store.ts";
import { decodeLink, encodeLink, type Link, lacksStates, type View } from "./codec.ts";
import { fingerprint } from "./fingerprint.ts";
import { keepUnlinked, recallUnlinked, storeUnlinked } from "./unlinked.ts";

/** A drag or a burst of typing makes one history entry; browsers also ration history calls. */
const SETTLE_MILLISECONDS = 300;

/** Safari refuses history calls that come too fast or hold too much in all, and may relent. */
const RETRY_MILLISECONDS = 10_000;

/** Many programs that pass links on allow no more. */
const LONGEST_SAFE_LINK = 8000;

interface Address {
  link: Link;
  /** Why the link, or a part of it, was set aside. */
  problem: string | null;
}

/** Where a change waits out a reload that came before the address bar had it. */
const UNSETTLED_KEY = "parareal-unsettled-link";

const unsettled = takeUnsettled();
const address = createStore(read(unsettled ?? location.hash));
/** Set while the address bar is behind. */
let timer: ReturnType<typeof setTimeout> | undefined;
let deservesEntry = false;
if (unsettled !== undefined && !putInHistory("replaceState", history.state, unsettled))
  timer = setTimeout(currentUrl, RETRY_MILLISECONDS);

addEventListener("popstate", () => {
  clearTimeout(timer);
  timer = undefined;
  deservesEntry = false;
  address.set(read(location.hash));
});

addEventListener("pagehide", () => {
  try {
    if (lacksStates(location.hash)) storeUnlinked(address.get().link);
    const pending = timer === undefined ? null : [location.hash, encodeLink(address.get().link)];
    sessionStorage.setItem(UNSETTLED_KEY, JSON.stringify(pending));
  } catch {
    // With storage blocked, the last moment's change is lost.
  }
});

function takeUnsettled(): string | undefined {
  try {
    const [shown, meant] = JSON.parse(sessionStorage.getItem(UNSETTLED_KEY) ?? "null") ?? [];
    sessionStorage.removeItem(UNSETTLED_KEY);
    const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    return navigation?.type === "reload" && shown === location.hash ? meant : undefined;
  } catch {
    // With storage blocked, nothing was kept.
    return undefined;
  }
}

function read(hash: string): Address {
  try {
    return {
      link: (lacksStates(hash) && recallUnlinked()) || decodeLink(hash),
      problem: null,
    };
  } catch (error) {
    return { link: { view: "solve", states: {} }, problem: `${messageOf(error)} The defaults are shown.` };
  }
}

/** Returns the address of the present settings, and puts it in the address bar if the browser allows. */
export function currentUrl(): string {
  clearTimeout(timer);
  timer = undefined;
  const { link } = address.get();
  const hash = encodeLink(link);
  const state = lacksStates(hash) ? keepUnlinked(link, deservesEntry) : null;
  const isShown =
    (hash === location.hash && state === null) ||
    (deservesEntry && putInHistory("pushState", state, hash)) ||
    putInHistory("replaceState", state, hash);
  if (!isShown) timer = setTimeout(currentUrl, RETRY_MILLISECONDS);
  deservesEntry = false;
  return new URL(hash, location.href).href;
}

/** Returns whether the browser took it. Safari refuses by throwing, and Chrome by doing nothing. */
function putInHistory(method: "pushState" | "replaceState", state: unknown, hash: string): boolean {
  try {
    history[method](state, "", hash);
    return location.hash === hash;
  } catch {
    return false;
  }
}

/** What to know before sharing the present address, if anything. */
export function linkCaveat(): { tone: "info" | "warning"; text: string } | null {
  const hash = encodeLink(address.get().link);
  if (lacksStates(hash)) {
    const text =
      "These tables are too long for a link, so the address does not hold the settings, and a reload may lose them. Use “Save spec” to keep or share them.";
    return { tone: "warning", text };
  }
  if (hash.length <= LONGEST_SAFE_LINK) return null;
  const length = hash.length.toLocaleString("en");
  const text = `The link has ${length} characters, which mail and chat may cut short. “Save spec” gives a file to send instead.`;
  return { tone: "info", text };
}

function change(patch: Partial<Link>, newEntry: boolean): void {
  const { link, problem } = address.get();
  address.set({ link: { ...link, ...patch }, problem: newEntry ? null : problem });
  deservesEntry ||= newEntry;
  clearTimeout(timer);
  timer = setTimeout(currentUrl, SETTLE_MILLISECONDS);
}

export function showView(view: View): void {
  if (deservesEntry) currentUrl();
  change({ view }, true);
  currentUrl();
  scrollTo(0, 0);
}

/** The address of a view, with the present state but for `states`. */
export function linkTo(view: View, states?: Link["states"]): string {
  const present = address.get().link.states;
  return encodeLink({ view, states: states ? { ...present, ...states } : present });
}

export function dismissLinkProblem(): void {
  address.set({ ...address.get(), problem: null });
}

export const useLink = address.use;

/**
 * State that lives in the address under `key`. `check` gets whatever a link holds, and throws if it will
 * not do; the page then says so and uses `fallback`. Setting with `replace` adds no history entry.
 */
export function useLinkState<T>(
  key: string,
  check: (stored: unknown) => T,
  fallback: T,
): [T, (value: T, options?: { replace?: boolean }) => void] {
  const stored = useLink().link.states[key];
  const { value, problem } = useMemo(() => {
    try {
      return { value: stored === undefined ? fallback : check(stored), problem: null };
    } catch (error) {
      return {
        value: fallback,
        problem: `This link has a bad setting, so the defaults are shown. ${messageOf(error)}`,
      };
    }
  }, [fingerprint(stored)]);
  useEffect(() => {
    if (problem) address.set({ ...address.get(), problem });
  }, [problem]);
  const set = useCallback(
    (next: T, { replace = false } = {}) =>
      change({ states: { ...address.get().link.states, [key]: next } }, !replace),
    [key],
  );
  return [value, set];
}
