import type { JSX } from "preact";
import { type PresetName, presetNotes } from "../../problem/presets.ts";
import type { Spec } from "../../problem/spec.ts";
import { SelectField } from "../ui/controls.tsx";
import { Fold } from "../ui/layout.tsx";
import { lazy } from "../ui/lazy.tsx";
import type { Draft } from "./draft.ts";
import { Equation } from "./Equation.tsx";
import { Files } from "./Files.tsx";
import { AdvancedForm, MethodForm } from "./MethodForm.tsx";
import { ParameterSliders, ProblemForm } from "./ProblemForm.tsx";
import type { Run } from "./runs.ts";
import { fromPreset, type Job, PRESET_NAMES, paperComparison, type Setup } from "./setup.ts";
import { type Edits, valueAt } from "./written-spec.ts";
import "./settings.css";

interface SettingsProps {
  setup: Setup;
  job: Job;
  draft: Draft;
  /** Null while the form has a mistake. */
  run: Run | null;
  onSetup: (change: Partial<Setup>) => void;
  /** Another problem altogether. */
  onLoad: (change: Partial<Setup>) => void;
}

const SuggestSettings = lazy(() => import("../benchmark/SuggestSettings.tsx"));

const OWN = "own";

export function Settings({ setup, job, draft, run, onSetup, onLoad }: SettingsProps): JSX.Element {
  const { spec, options } = job;
  const { preset } = setup;
  const untouched =
    preset && JSON.stringify(fromPreset(preset).spec) === JSON.stringify(setup.spec) && run !== null;
  const choices: { value: PresetName | typeof OWN; label: string }[] = PRESET_NAMES.map((value) => ({
    value,
    label: presetNotes[value].title,
  }));
  if (!untouched)
    choices.unshift({ value: OWN, label: preset ? `${presetNotes[preset].title}, edited` : "Your own" });

  return (
    <aside class="settings" aria-label="Settings">
      <div class="stack">
        <SelectField
          label="Problem"
          value={untouched ? preset : OWN}
          options={choices}
          hint={preset && presetNotes[preset].note}
          onChange={(name) => name !== OWN && onLoad(fromPreset(name))}
        />
        <Equation problem={spec.problem} />
        <ParameterSliders key={preset} draft={draft} spec={spec} />
      </div>
      <Fold title="Edit the equation">
        <ProblemForm draft={draft} />
      </Fold>
      <div class="stack method">
        <MethodForm draft={draft} spec={spec} />
        <button type="button" onClick={() => onLoad(paperComparison())}>
          The paper’s case (a): I beside II
        </button>
      </div>
      <Fold title="Advanced">
        <AdvancedForm draft={draft} options={options} onOptions={(next) => onSetup({ options: next })} />
      </Fold>
      <Fold title="Suggest settings">
        <SuggestSettings
          spec={spec}
          options={options}
          onApply={(suggested) => draft.edit(changedMethod(spec, suggested))}
        />
      </Fold>
      <Fold title="Share, open and save">
        <Files setup={setup} run={run} onOpen={(opened) => onLoad({ spec: opened, preset: null })} />
      </Fold>
    </aside>
  );
}

/** Only what differs, so that the other fields stay as they were typed. */
function changedMethod(before: Spec, after: Spec): Edits {
  const paths = Object.keys({ ...before.parareal, ...after.parareal }).map((name) => `parareal.${name}`);
  const changed = paths.filter((path) => valueAt(before, path) !== valueAt(after, path));
  return Object.fromEntries(changed.map((path) => [path, valueAt(after, path) ?? null]));
}
