import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { greek } from "../../formula/greek.ts";
import type { Spec } from "../../problem/spec.ts";
import { SliderField } from "../ui/controls.tsx";
import { formatNumber } from "../ui/format.ts";
import type { Draft } from "./draft.ts";
import { PARAMETERS, replaceParameter, usesParameters } from "./parameter-list.ts";
import { parameterStops } from "./stops.ts";
import { valueAt, type WrittenSpec } from "./written-spec.ts";

const MOST_SLIDERS = 12;

interface ParameterSlidersProps {
  draft: Draft;
  spec: Spec;
  written: WrittenSpec;
}

/** A parameter that is defined from others follows them, and has no slider. */
export function ParameterSliders({ draft, spec, written }: ParameterSlidersProps): JSX.Element {
  const { parameters } = spec.problem;
  const slide = (name: string, value: number): void =>
    draft.edit({ [PARAMETERS]: replaceParameter(draft.text(PARAMETERS), name, value) });
  return (
    <div class="stack sliders">
      {Object.entries(parameters)
        .slice(0, MOST_SLIDERS)
        .map(([name, value]) => {
          const text = String(valueAt(written, `${PARAMETERS}.${name}`));
          return usesParameters(text, parameters) ? (
            <p key={name} class="field-head">
              <span>
                {greek(name)} = {text}
              </span>
              <span class="field-value">{formatNumber(value, 4)}</span>
            </p>
          ) : (
            <ParameterSlider key={name} name={name} value={value} onChange={(next) => slide(name, next)} />
          );
        })}
    </div>
  );
}

function ParameterSlider(props: {
  name: string;
  value: number;
  onChange: (value: number) => void;
}): JSX.Element {
  const { name, value, onChange } = props;
  // The scale holds still under a drag, and centres again on a value that was typed.
  const stops = useRef<number[]>([]);
  if (!stops.current.includes(value)) stops.current = parameterStops(value);
  return (
    <SliderField
      label={greek(name) === name ? name : `${greek(name)} (${name})`}
      value={value}
      stops={stops.current}
      onChange={onChange}
    />
  );
}
