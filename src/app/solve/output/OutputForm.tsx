import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { InputError } from "../../../errors.ts";
import { isPlane, type Point } from "../../../problem/plane.ts";
import { parseSpec, type Spec } from "../../../problem/spec.ts";
import { TextField } from "../../ui/controls.tsx";
import { Fold } from "../../ui/layout.tsx";
import type { Draft } from "../draft.ts";
import { complaint, Typed } from "../fields.tsx";
import type { Run } from "../runs.ts";
import type { Cursor } from "../setup.ts";
import { valueAt } from "../written-spec.ts";
import { placeOf, timeOf, withPlace, withTime } from "./cursor.ts";
import { Downloads } from "./Downloads.tsx";
import { type Item, readList, readPairs, writeList } from "./lists.ts";

interface OutputFormProps {
  draft: Draft;
  spec: Spec;
  /** Null while the form has a mistake. */
  run: Run | null;
  cursor: Cursor;
  onCursor: (cursor: Cursor) => void;
}

/** The probe's place and time as numbers, the spec's `output`, and the files that come of them. */
export default function OutputForm({ draft, spec, run, cursor, onCursor }: OutputFormProps): JSX.Element {
  const onPlane = isPlane(spec.problem);
  const places = { list: "probes", read: onPlane ? readPairs : readList } as const;
  const times = { list: "times", read: readList } as const;
  return (
    <>
      <div class="pair">
        <CursorField
          {...places}
          label={onPlane ? "Probe at x, y" : "Probe at x"}
          spec={spec}
          value={placeOf(cursor, spec)}
          onChange={(place) => onCursor(withPlace(cursor, spec, place))}
        />
        <CursorField
          {...times}
          label="Probe at t"
          spec={spec}
          value={timeOf(cursor, spec)}
          onChange={(time) => onCursor(withTime(cursor, spec, time as number))}
        />
      </div>
      <Downloads run={run} cursor={cursor} />
      <Fold title="Several places or times" open={valueAt(draft.contents, "output") !== undefined}>
        <ListField
          {...places}
          draft={draft}
          label="Listed places"
          example={onPlane ? "(0, 1), (1, 1)" : "0, 0.5"}
        />
        <ListField {...times} draft={draft} label="Listed times" example="0.5, 1" />
        <Typed draft={draft} path="output.every" label="Steps between a probe’s values" blank="1" />
      </Fold>
    </>
  );
}

interface ListProps {
  label: string;
  /** The list of the spec's `output` that takes such values. */
  list: "probes" | "times";
  read: (text: string) => Item[];
}

/** One place or time. The spec's own reader checks it, so it may be a formula in the parameters. */
function CursorField(
  props: ListProps & { spec: Spec; value: Point; onChange: (value: Point) => void },
): JSX.Element {
  const { label, list, read, spec, value, onChange } = props;
  // The typed text stands until the cursor is moved in some other way.
  const [typed, setTyped] = useState<{ text: string; value: Point; error?: string } | null>(null);
  const standing = typed && isNear(typed.value, value) ? typed : null;
  const type = (text: string): void => {
    try {
      const items = read(text);
      if (items.length !== 1) throw new InputError(list, "give one value. Several can be listed below.");
      const { output } = parseSpec({ ...spec, output: { [list]: items, every: spec.grid.steps } });
      const [next = value] = output?.[list] ?? [];
      setTyped({ text, value: next });
      onChange(next);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      setTyped({ text, value, error: error.detail.replace(/ Remove it, .*/, "") });
    }
  };
  return (
    <TextField
      label={label}
      value={standing?.text ?? writeList(value)}
      error={standing?.error}
      onChange={type}
    />
  );
}

/** The cursor gives a value back to twelve digits. */
function isNear(one: Point, other: Point): boolean {
  const others = [other].flat();
  return [one].flat().every((value, i) => Math.abs(value - others[i]) <= 1e-10 * Math.abs(value));
}

function ListField({
  label,
  list,
  read,
  draft,
  example,
}: ListProps & { draft: Draft; example: string }): JSX.Element {
  const path = `output.${list}`;
  const stored = writeList(valueAt(draft.contents, path));
  // Its spacing and its last comma must not change under the caret.
  const [typed, setTyped] = useState("");
  const type = (text: string): void => {
    const items = read(text);
    setTyped(text);
    draft.edit({ [path]: items.length > 0 ? items : null });
  };
  return (
    <TextField
      label={label}
      value={writeList(read(typed)) === stored ? typed : stored}
      placeholder={`such as ${example}`}
      error={complaint(draft, path)}
      wraps
      onChange={type}
    />
  );
}
