import type { ComponentChildren, JSX } from "preact";
import { SelectField, TextField } from "../ui/controls.tsx";
import type { Draft } from "./draft.ts";
import { inFormWords } from "./labels.ts";

interface SpecFieldProps {
  draft: Draft;
  /** Dotted, as in the spec's error messages. */
  path: string;
  label: ComponentChildren;
  hint?: ComponentChildren;
  disabled?: boolean;
}

/** The fault's message if it concerns `path`, with the place in a formula marked. */
export function complaint({ fault, text }: Draft, path: string): ComponentChildren {
  const field = fault?.field ?? "";
  if (!fault || !(field === path || field.startsWith(`${path}.`))) return undefined;
  const at = field === path ? fault.position : undefined;
  const detail = inFormWords(fault.detail ?? fault.message);
  if (at === undefined) return detail;
  const typed = text(path);
  return (
    <>
      <code class="excerpt" aria-hidden="true">
        {typed.slice(Math.max(0, at - 14), at)}
        <mark>{typed[at] ?? " "}</mark>
        {typed.slice(at + 1, at + 14)}
      </code>
      {detail}
    </>
  );
}

/** A formula, or a number, which may itself be written as a formula. Left empty, it means `blank`. */
export function Typed({ draft, path, blank, ...field }: SpecFieldProps & { blank?: string }): JSX.Element {
  return (
    <TextField
      {...field}
      value={draft.text(path, blank)}
      name={path}
      wraps
      placeholder={blank}
      error={complaint(draft, path)}
      onChange={(text) => draft.edit({ [path]: blank && text === "" ? null : text })}
    />
  );
}

/** The choice `blank` leaves the field out of the spec. */
export function Chosen({
  draft,
  path,
  labels,
  blank,
  ...field
}: SpecFieldProps & { labels: Record<string, string>; blank?: string }): JSX.Element {
  return (
    <SelectField
      {...field}
      value={draft.text(path) || (blank ?? "")}
      options={optionsOf(labels)}
      error={complaint(draft, path)}
      onChange={(value) => draft.edit({ [path]: value === blank ? null : value })}
    />
  );
}

export function optionsOf<T extends string>(labels: Record<T, string>): { value: T; label: string }[] {
  return (Object.keys(labels) as T[]).map((value) => ({ value, label: labels[value] }));
}
