import { InputError } from "../../errors.ts";

export const VIEWS = ["solve", "paper", "theory", "benchmark"] as const;
export type View = (typeof VIEWS)[number];

const VERSION = 1;
/** Room for a few specs with every formula at its limit. */
export const LONGEST_LINK = 2 ** 19;
const DEEPEST_STATE = 16;

/** What the address holds. Each view checks its own entry of `states`. */
export interface Link {
  view: View;
  states: Record<string, unknown>;
}

/** `#view`, or `#view/version/state` with the state as JSON in URL-safe base 64. */
export function encodeLink({ view, states }: Link): string {
  if (Object.keys(states).length === 0) return `#${view}`;
  const bytes = new TextEncoder().encode(JSON.stringify(states));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#${view}/${VERSION}/${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Throws an `InputError` that says what is wrong with the link. */
export function decodeLink(hash: string): Link {
  if (hash.length > LONGEST_LINK) refuse(`is longer than the limit of ${LONGEST_LINK} characters`);
  const [name, version, payload, ...surplus] = hash.replace(/^#/, "").split("/");
  const view = VIEWS.find((known) => known === (name.toLowerCase() || "solve"));
  if (view === undefined) refuse(`names no view of this page (${VIEWS.join(", ")})`);
  if (!version && payload === undefined) return { view, states: {} };
  if (/^\d{1,6}$/.test(version) && Number(version) > VERSION) {
    refuse(`has version ${version}, and this page reads version ${VERSION}`);
  }
  const states = version === String(VERSION) && payload && !surplus.join("") ? unpack(payload) : undefined;
  if (!isRecord(states) || !fitsDepth(states, DEEPEST_STATE))
    refuse("is damaged, perhaps cut short in copying");
  return { view, states };
}

function unpack(payload: string): unknown {
  try {
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return undefined;
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `JSON.parse` accepts nesting on which `JSON.stringify` overflows the stack. */
function fitsDepth(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((inner) => fitsDepth(inner, depth - 1));
}

function refuse(reason: string): never {
  throw new InputError("", `This link ${reason}.`);
}
