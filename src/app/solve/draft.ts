import { useMemo, useState } from "preact/hooks";
import { InputError } from "../../errors.ts";
import { fingerprint } from "../link/fingerprint.ts";
import { applyEdits, type FormState } from "./apply-edits.ts";
import type { Failure } from "./messages.ts";
import { listParameters } from "./parameter-list.ts";
import { type Edits, valueAt, type WrittenSpec, withEdits } from "./written-spec.ts";

/** The form's contents: the last valid spec, under the edits that do not yet make another. */
export interface Draft {
  /** Unchecked. */
  contents: WrittenSpec;
  /** Empty where the spec has the value `blank` and nothing was typed, so that typing starts afresh. */
  text(path: string, blank?: string): string;
  edit(edits: Edits): void;
  /** Forgets how the fields were typed, before another problem is loaded. */
  discard(): void;
  /** Why the contents are not a spec. */
  fault: Failure | null;
}

export function useDraft({ spec, pending }: FormState, onChange: (state: FormState) => void): Draft {
  // The spec tidies some text (a list's spacing, a blank), which must not change under the caret.
  const [typing, setTyping] = useState<{ key: string; edits: Edits } | null>(null);
  const key = fingerprint([spec, pending]);
  // A change from elsewhere, such as the back button, ends the typing.
  const typed = typing?.key === key ? typing.edits : {};
  const fault = useMemo(() => {
    const outcome = Object.keys(pending).length > 0 ? tryEdits(spec, pending) : null;
    return outcome instanceof InputError ? outcome : null;
  }, [key]);
  const contents = withEdits(spec, pending);
  return {
    contents,
    fault,
    text(path, blank) {
      if (Object.hasOwn(typed, path)) return textOf(typed[path]);
      const text = textOf(valueAt(contents, path));
      return text === blank ? "" : text;
    },
    discard: () => setTyping(null),
    edit(edits) {
      const all = merged(pending, edits);
      const outcome = tryEdits(spec, all);
      const next = outcome instanceof InputError ? { spec, pending: all } : outcome;
      setTyping({ key: fingerprint([next.spec, next.pending]), edits: merged(typed, edits) });
      onChange(next);
    },
  };
}

function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.join(", ");
  return typeof value === "object" && value !== null ? listParameters(value) : String(value ?? "");
}

/** A later edit replaces the earlier ones at its path and below. */
function merged(earlier: Edits, later: Edits): Edits {
  const isReplaced = (path: string): boolean =>
    Object.keys(later).some((other) => `${path}.`.startsWith(`${other}.`));
  return { ...Object.fromEntries(Object.entries(earlier).filter(([path]) => !isReplaced(path))), ...later };
}

function tryEdits(spec: WrittenSpec, edits: Edits): FormState | InputError {
  try {
    return applyEdits(spec, edits);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
