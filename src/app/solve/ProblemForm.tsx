import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { BoundaryType, Spec } from "../../problem/spec.ts";
import { SelectField, SliderField } from "../ui/controls.tsx";
import type { Draft } from "./draft.ts";
import { complaint, optionsOf, Typed } from "./fields.tsx";
import { PARAMETERS, replaceParameter } from "./parameter-list.ts";
import { parameterStops } from "./stops.ts";
import { greek } from "./typeset.ts";

const MOST_SLIDERS = 12;

const BOUNDARIES: Record<BoundaryType, string> = {
  dirichlet: "Dirichlet",
  neumann: "Neumann",
  robin: "Robin",
};

const CONDITIONS: Record<BoundaryType, string> = {
  dirichlet: "u =",
  neumann: "a ∂u/∂n =",
  robin: "a ∂u/∂n + c u =",
};

export function ProblemForm({ draft }: { draft: Draft }): JSX.Element {
  const domainFault = complaint(draft, "problem.domain");
  return (
    <>
      <p class="hint">
        u<sub>t</sub> = (a u<sub>x</sub>)<sub>x</sub> − b u<sub>x</sub> + r + f. Type formulas as you would
        write them: <code>2u(1-u)</code>, <code>x &lt; 0.5</code>.
      </p>
      <Typed draft={draft} path="problem.reaction" label="Reaction r(u, x, t)" blank="0" />
      <Typed draft={draft} path="problem.source" label="Source f(x, t)" blank="0" />
      <Typed draft={draft} path="problem.initial" label="Initial state u(x, 0)" />
      <div class="pair">
        <Typed draft={draft} path="problem.diffusion" label="Diffusion a(x)" blank="1" />
        <Typed draft={draft} path="problem.advection" label="Advection b(x)" blank="0" />
      </div>
      <Typed
        draft={draft}
        path={PARAMETERS}
        label="Parameters"
        hint="Such as c = 4, width = 0.1. Each gets a slider."
      />
      <div class="pair triple">
        <Typed draft={draft} path="problem.domain.0" label="x from" />
        <Typed draft={draft} path="problem.domain.1" label="x to" />
        <Typed draft={draft} path="problem.endTime" label="End time" />
      </div>
      {domainFault && (
        <p class="field-error" role="alert">
          {domainFault}
        </p>
      )}
      <End draft={draft} side="Left" />
      <End draft={draft} side="Right" />
      <Typed draft={draft} path="problem.exact" label="Exact solution u(x, t)" blank="unknown" />
    </>
  );
}

function End({ draft, side }: { draft: Draft; side: "Left" | "Right" }): JSX.Element {
  const path = `problem.${side.toLowerCase()}`;
  const type = draft.text(`${path}.type`) as BoundaryType;
  const choose = (next: BoundaryType): void =>
    draft.edit({ [`${path}.type`]: next, [`${path}.coefficient`]: next === "robin" ? 1 : null });
  return (
    <fieldset class="pair field" aria-label={`${side} boundary`}>
      <SelectField label={`${side} end`} value={type} options={optionsOf(BOUNDARIES)} onChange={choose} />
      <Typed draft={draft} path={`${path}.value`} label={CONDITIONS[type]} blank="0" />
      {type === "robin" && <Typed draft={draft} path={`${path}.coefficient`} label="Coefficient c" />}
    </fieldset>
  );
}

export function ParameterSliders({ draft, spec }: { draft: Draft; spec: Spec }): JSX.Element {
  const { parameters } = spec.problem;
  const slide = (name: string, value: number): void =>
    draft.edit({ [PARAMETERS]: replaceParameter(draft.text(PARAMETERS), name, value) });
  return (
    <>
      {Object.entries(parameters)
        .slice(0, MOST_SLIDERS)
        .map(([name, value]) => (
          <ParameterSlider key={name} name={name} value={value} onChange={(next) => slide(name, next)} />
        ))}
    </>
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
