import type { JSX } from "preact";
import { InputError } from "../../errors.ts";
import { RELAXATIONS } from "../../problem/schema.ts";
import { COARSE_TITLES } from "../../studies/paper/experiments.ts";
import { COARSE_NAMES, type Coarse, stabilityFunction } from "../../theory/coarse-factor.ts";
import type { Scheme } from "../../theory/scheme.ts";
import { RichText } from "../paper/RichText.tsx";
import { Segmented, SelectField, TextField } from "../ui/controls.tsx";
import { formatNumber } from "../ui/format.ts";
import { UpdateField } from "../ui/UpdateField.tsx";
import { type Choice, EXAMPLES } from "./choice.ts";

interface Props {
  choice: Choice;
  scheme: Scheme | InputError;
  onChange: (patch: Partial<Choice>) => void;
}

const PROPAGATORS: { value: Choice["coarse"]; label: string }[] = [
  ...COARSE_NAMES.map((value) => ({ value, label: COARSE_TITLES[value] })),
  { value: "custom", label: "Your own R(s)" },
];

export function TheoryControls({ choice, scheme, onChange }: Props): JSX.Element {
  const coefficients = (part: "numerator" | "denominator", label: string): JSX.Element => (
    <TextField
      label={label}
      value={choice[part]}
      onChange={(text) => onChange({ [part]: text })}
      error={scheme instanceof InputError && scheme.field === `coarse.${part}` && scheme.detail}
    />
  );
  return (
    <section class="card stack theory-controls" aria-label="Scheme">
      <SelectField
        label="Coarse propagator"
        value={choice.coarse}
        options={PROPAGATORS}
        hint={choice.coarse.startsWith("lobatto") ? "A stable, implicit Runge-Kutta method." : undefined}
        onChange={(coarse) => onChange({ coarse })}
      />
      {choice.coarse === "custom" && (
        <>
          {coefficients("numerator", "Numerator: 1, s, s², …")}
          {coefficients("denominator", "Denominator: 1, s, s², …")}
          <div class="row examples">
            {Object.entries(EXAMPLES).map(([name, example]) => (
              <button key={name} type="button" onClick={() => onChange(example)}>
                {name}
              </button>
            ))}
          </div>
        </>
      )}
      {!(scheme instanceof InputError) && <StabilityFormula coarse={scheme.coarse} />}
      {choice.coarse === "fitted" && (
        <Segmented
          label="Poles"
          value={choice.poles}
          options={including([2, 4, 6, 8, 10], choice.poles)}
          onChange={(poles) => onChange({ poles })}
        />
      )}
      <Segmented
        label="Coarse steps in a window"
        value={choice.coarseSteps}
        options={including([1, 2, 3, 4, 8], choice.coarseSteps)}
        onChange={(coarseSteps) => onChange({ coarseSteps })}
      />
      <Segmented
        label="Relaxation"
        value={choice.relaxation}
        options={[...RELAXATIONS]}
        onChange={(relaxation) => onChange({ relaxation })}
      />
      <UpdateField value={choice.update} onChange={(update) => onChange({ update })} />
      <Segmented
        label="BDF order"
        value={choice.order}
        options={[1, 2, 3, 4, 5, 6]}
        onChange={(order) => onChange({ order })}
      />
    </section>
  );
}

/** A link may hold a value that the control does not offer. */
function including(offered: number[], value: number): number[] {
  return [...new Set([...offered, value])].sort((a, b) => a - b);
}

function StabilityFormula({ coarse }: { coarse: Coarse }): JSX.Element {
  const rational = stabilityFunction(coarse);
  if (!rational)
    return <p class="stability">{coarse === "fitted" ? "G ≈ F, in every level" : "R(s) = exp(−s)"}</p>;
  const { numerator, denominator } = rational;
  return (
    <p class="stability">
      R(s) =
      <span class="fraction">
        <span>
          <RichText text={polynomialText(numerator)} />
        </span>
        <span>
          <RichText text={polynomialText(denominator)} />
        </span>
      </span>
    </p>
  );
}

/** Lines may break between terms only. */
function polynomialText(coefficients: readonly number[]): string {
  const terms = coefficients.flatMap((value, power) => {
    const size = Math.abs(value) === 1 && power > 0 ? "" : formatNumber(Math.abs(value), 5);
    const variable = power === 0 ? "" : power === 1 ? "s" : `s^{${power}}`;
    return value === 0 ? [] : [`${value < 0 ? "−" : "+"}\u00a0${size}${variable}`];
  });
  return terms.join(" ").replace(/^\+\s/, "") || "0";
}
