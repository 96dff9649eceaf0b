import { InputError } from "../../errors.ts";
import { jsonLength } from "./fingerprint.ts";

export const VIEWS = ["solve", "paper", "theory", "benchmark"] as const;
export type View = (typeof VIEWS)[number];

const VERSION = 1;
/** Room for a few specs with every formula at its limit. */
export const LONGEST_LINK = 2 ** 19;
const LONGEST_PAYLOAD = LONGEST_LINK - "#benchmark/1/".length;
/** Stands in the address for states that do not fit. */
const TOO_LONG = "too-long";
/** Well within the number of arguments that a call may have. */
const BYTES_A_CALL = 2 ** 13;
const DEEPEST_STATE = 16;

/** What the address holds. Each view checks its own entry of `states`. */
export interface Link {
  view: View;
  states: Record<string, unknown>;
}

/** `#view`, or `#view/version/state` with the state as JSON in URL-safe base 64. */
export function encodeLink({ view, states }: Link): string {
  if (Object.keys(states).length === 0) return `#${view}`;
  const payload = payloads.get(states) ?? pack(states);
  payloads.set(states, payload);
  return `#${view}/${VERSION}/${payload}`;
}

/** Whether an address from `encodeLink` had no room for its states. */
export function lacksStates(hash: string): boolean {
  return hash.endsWith(`/${TOO_LONG}`);
}

/** Every view's tab links to the same states. */
const payloads = new WeakMap<Link["states"], string>();

function pack(states: Link["states"]): string {
  if (jsonLength(states) > LONGEST_PAYLOAD) return TOO_LONG;
  const bytes = new TextEncoder().encode(JSON.stringify(states));
  let binary = "";
  for (let at = 0; at < bytes.length; at += BYTES_A_CALL)
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + BYTES_A_CALL));
  const payload = btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return payload.length > LONGEST_PAYLOAD ? TOO_LONG : payload;
}

/** Throws an `InputError` that says what is wrong with the link. */
export function decodeLink(hash: string): Link {
  if (hash.length > LONGEST_LINK) refuse(`is longer than the limit of ${LONGEST_LINK} characters`);
  const [name, version, payload, ...surplus] = hash.replace(/^#/, "").split("/");
  const view = VIEWS.find((known) => known === (name.toLowerCase() || "solve"));
  if (view === undefined) refuse(`names no view of this page (${VIEWS.join(", ")})`);
  if (!version && payload === undefined) return { view, states: {} };
  if (payload === TOO_LONG)
    refuse("holds no settings, since its tables were too long for one. Open the saved spec");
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
