import type { ComponentChildren, JSX } from "preact";
import { useId, useRef } from "preact/hooks";
import { formatNumber } from "./format.ts";

interface FieldProps<T> {
  label: ComponentChildren;
  value: T;
  onChange: (value: T) => void;
  hint?: ComponentChildren;
  /** Shown beside the field, which is marked invalid. */
  error?: ComponentChildren;
  disabled?: boolean;
}

/** A value, or a value and its label. */
type Choice<T> = T | { value: T; label: string };

interface Wiring {
  id: string;
  disabled: boolean | undefined;
  "aria-invalid": boolean;
  "aria-describedby": string | undefined;
}

function Field(
  props: Omit<FieldProps<never>, "value" | "onChange"> & {
    aside?: ComponentChildren;
    children: (wiring: Wiring) => JSX.Element;
  },
): JSX.Element {
  const { label, hint, error, disabled, aside, children } = props;
  const id = useId();
  const note = error || hint;
  const noteId = note ? `${id}-note` : undefined;
  return (
    <div class="field">
      <div class="field-head">
        <label for={id}>{label}</label>
        {aside}
      </div>
      {children({ id, disabled, "aria-invalid": Boolean(error), "aria-describedby": noteId })}
      {note && (
        <div id={noteId} class={error ? "field-error" : "hint"} role={error ? "alert" : undefined}>
          {note}
        </div>
      )}
    </div>
  );
}

interface TextFieldProps extends FieldProps<string> {
  placeholder?: string;
  name?: string;
  /** The field grows to show all of a long text, which stays one line of input. */
  wraps?: boolean;
}

/** About what the narrowest full-width field holds; it sizes the field where CSS cannot. */
const CHARACTERS_A_ROW = 30;

/** For formulas and numbers: monospaced, and left alone by spelling aids. */
export function TextField({
  value,
  onChange,
  placeholder,
  name,
  wraps,
  ...field
}: TextFieldProps): JSX.Element {
  const shared = {
    value,
    placeholder,
    name,
    spellcheck: false,
    autocomplete: "off",
    autocapitalize: "off",
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      onChange(currentTarget.value.replace(/[\r\n]+/g, " ")),
  } as const;
  return (
    <Field {...field}>
      {(wiring) =>
        wraps ? (
          <textarea
            {...wiring}
            {...shared}
            rows={Math.ceil(value.length / CHARACTERS_A_ROW) || 1}
            onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
          />
        ) : (
          <input {...wiring} {...shared} type="text" />
        )
      }
    </Field>
  );
}

function labelled<T extends string | number>(choices: readonly Choice<T>[]): { value: T; label: string }[] {
  return choices.map((choice) =>
    typeof choice === "object" ? choice : { value: choice, label: String(choice) },
  );
}

type ChoiceProps<T> = FieldProps<T> & { options: readonly Choice<T>[] };

export function SelectField<T extends string | number>(props: ChoiceProps<T>): JSX.Element {
  const { value, onChange, options, ...field } = props;
  const choices = labelled(options);
  return (
    <Field {...field}>
      {(wiring) => (
        <select
          {...wiring}
          value={String(value)}
          onChange={(event) => onChange(choices[event.currentTarget.selectedIndex].value)}
        >
          {choices.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** A few short choices, side by side. */
export function Segmented<T extends string | number>(props: ChoiceProps<T>): JSX.Element {
  const { label, value, onChange, options, hint, error, disabled } = props;
  const name = useId();
  return (
    <fieldset class="field" disabled={disabled}>
      <legend>{label}</legend>
      <div class="segments">
        {labelled(options).map((choice) => (
          <label key={choice.value}>
            <input
              type="radio"
              name={name}
              checked={choice.value === value}
              onChange={() => onChange(choice.value)}
            />
            {choice.label}
          </label>
        ))}
      </div>
      {(error || hint) && <div class={error ? "field-error" : "hint"}>{error || hint}</div>}
    </fieldset>
  );
}

/** Slides along `stops`, which may be spaced in any way. A value between stops shows at the nearest. */
export function SliderField(
  props: FieldProps<number> & { stops: readonly number[]; shown?: string },
): JSX.Element {
  const { value, onChange, stops, shown = formatNumber(value, 4), ...field } = props;
  const distances = stops.map((stop) => Math.abs(stop - value));
  return (
    <Field {...field} aside={<span class="field-value">{shown}</span>}>
      {(wiring) => (
        <input
          {...wiring}
          type="range"
          min={0}
          max={stops.length - 1}
          value={distances.indexOf(Math.min(...distances))}
          aria-valuetext={shown}
          onInput={(event) => onChange(stops[event.currentTarget.valueAsNumber])}
        />
      )}
    </Field>
  );
}

export function Checkbox({ label, value, onChange, disabled }: FieldProps<boolean>): JSX.Element {
  return (
    <label class="checkbox">
      <input type="checkbox" checked={value} disabled={disabled} onChange={() => onChange(!value)} />
      {label}
    </label>
  );
}

interface FileButtonProps {
  label: string;
  accept: string;
  multiple?: boolean;
  onFiles: (files: File[]) => void;
}

export function FileButton({ label, onFiles, ...input }: FileButtonProps): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const take = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const files = [...(currentTarget.files ?? [])];
    // Otherwise choosing the same file again would go unnoticed.
    currentTarget.value = "";
    if (files.length > 0) onFiles(files);
  };
  return (
    <>
      <button type="button" onClick={() => picker.current?.click()}>
        {label}
      </button>
      <input {...input} ref={picker} type="file" hidden onChange={take} />
    </>
  );
}
