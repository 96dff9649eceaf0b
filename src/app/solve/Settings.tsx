import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type PresetName, presetNotes } from "../../problem/presets.ts";
import type { Spec } from "../../problem/spec.ts";
import { SelectField } from "../ui/controls.tsx";
import { Fold } from "../ui/layout.tsx";
import { lazy } from "../ui/lazy.tsx";
import type { Draft } from "./draft.ts";
import { Equation } from "./Equation.tsx";
import { Files } from "./Files.tsx";
import { AdvancedForm, MethodForm } from "./MethodForm.tsx";
import { ParameterSliders } from "./ParameterSliders.tsx";
import { ProblemForm } from "./ProblemForm.tsx";
import type { Run } from "./runs.ts";
import type { SpeciesChoice } from "./SpeciesForm.tsx";
import { fromPreset, isPreset, type Job, PRESET_NAMES, paperComparison, type Setup } from "./setup.ts";
import { namesIn } from "./species-edits.ts";
import { type Edits, valueAt } from "./written-spec.ts";
import "./settings.css";

interface SettingsProps {
  setup: Setup;
  job: Job;
  draft: Draft;
  /** Null while the form has a mistake. */
  run: Run | null;
  species: SpeciesChoice;
  onSetup: (change: Partial<Setup>) => void;
  /** Another problem altogether. */
  onLoad: (change: Partial<Setup>) => void;
}

const SuggestSettings = lazy(() => import("../benchmark/SuggestSettings.tsx"));

const OWN = "own";

export function Settings({ setup, job, draft, run, species, onSetup, onLoad }: SettingsProps): JSX.Element {
  const { spec, options } = job;
  const { preset } = setup;
  const index = Math.min(species.index, namesIn(draft.contents).length - 1);
  const [editedField, setEditedField] = useState<string>();
  const untouched = preset && run !== null && isPreset(job, preset);
  const choices: { value: PresetName | typeof OWN; label: string }[] = PRESET_NAMES.map((value) => ({
    value,
    label: presetNotes[value].title,
  }));
  if (!untouched)
    choices.unshift({ value: OWN, label: preset ? `${presetNotes[preset].title}, edited` : "Your own" });

  return (
    <aside class="settings" aria-label="Settings">
      <div class="problem-menu">
        <SelectField
          label="Problem"
          value={untouched ? preset : OWN}
          options={choices}
          hint={preset && presetNotes[preset].note}
          onChange={(name) => name !== OWN && onLoad(fromPreset(name))}
        />
      </div>
      <div
        class="problem"
        onFocusIn={({ target }) => setEditedField((target as Element).getAttribute("name")?.split(".")[1])}
        onFocusOut={() => setEditedField(undefined)}
      >
        <Equation
          problem={spec.problem}
          edited={editedField ? { species: index, field: editedField } : undefined}
        />
        <ParameterSliders key={preset} draft={draft} spec={spec} written={setup.spec} />
        <Fold title="Edit the equation" open={draft.fault?.field?.startsWith("problem.")}>
          <ProblemForm draft={draft} spec={spec} species={{ ...species, index }} />
        </Fold>
      </div>
      <div class="stack method">
        <MethodForm draft={draft} spec={spec} />
        <button type="button" onClick={() => onLoad(paperComparison())}>
          The paper’s case (a): I beside II
        </button>
      </div>
      <Fold title="Advanced" open={/^(grid|parareal)\.(?!nodes)/.test(draft.fault?.field ?? "")}>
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
