import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { isOpen } from "../../problem/open-spec.ts";
import type { Spec } from "../../problem/spec.ts";
import { speciesNames } from "../../problem/species.ts";
import { TextField } from "../ui/controls.tsx";
import { Fold } from "../ui/layout.tsx";
import { lazy } from "../ui/lazy.tsx";
import { type AxisNames, UNNAMED } from "./axes.ts";
import type { Draft } from "./draft.ts";
import { Equation } from "./Equation.tsx";
import { ProblemChooser } from "./gallery/ProblemChooser.tsx";
import { MethodForm } from "./MethodForm.tsx";
import { ParameterSliders } from "./ParameterSliders.tsx";
import type { Run } from "./runs.ts";
import { type Cursor, fromPreset, isPreset, type Job, paperComparison, type Setup } from "./setup.ts";
import { useDroppedFiles } from "./tables/drop.ts";
import { type Edits, valueAt } from "./written-spec.ts";
import "./settings.css";

interface SettingsProps {
  setup: Setup;
  job: Job;
  draft: Draft;
  /** Null while the form has a mistake. */
  run: Run | null;
  cursor: Cursor;
  onCursor: (cursor: Cursor) => void;
  onSetup: (change: Partial<Setup>) => void;
  /** Another problem altogether. */
  onLoad: (change: Partial<Setup>) => void;
}

const AdvancedForm = lazy(() => import("./AdvancedForm.tsx"));
const TablesForm = lazy(() => import("./tables/TablesForm.tsx"));
const ProblemForm = lazy(() => import("./ProblemForm.tsx"));
const OutputForm = lazy(() => import("./output/OutputForm.tsx"));
const Files = lazy(() => import("./Files.tsx"));
const SuggestSettings = lazy(() => import("../benchmark/SuggestSettings.tsx"));

const AXES = { t: ["Time axis", "time (s)"], x: ["x axis", "depth (m)"], u: ["Unknown", "temperature (K)"] };

export function Settings(props: SettingsProps): JSX.Element {
  const { setup, job, draft, run, cursor, onCursor, onSetup, onLoad } = props;
  const { spec, options } = job;
  const { preset } = setup;
  const index = Math.min(cursor.species, speciesNames(spec.problem).length - 1);
  const [editedField, setEditedField] = useState<string>();
  const hasDroppedFiles = useDroppedFiles();

  return (
    <aside class="settings" aria-label="Settings">
      <ProblemChooser
        preset={preset}
        isEdited={!preset || run === null || !isPreset(job, preset)}
        onChoose={(name) => onLoad(fromPreset(name))}
      />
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
          <ProblemForm
            draft={draft}
            spec={spec}
            species={{ index: cursor.species, choose: (species) => onCursor({ ...cursor, species }) }}
          />
        </Fold>
      </div>
      <div class="stack method">
        <MethodForm draft={draft} spec={spec} />
        <button type="button" onClick={() => onLoad(paperComparison())}>
          The paper’s case (a): I beside II
        </button>
      </div>
      <Fold title="Advanced" open={/^(grid|parareal)\.(?!nodes)/.test(draft.fault?.field ?? "")}>
        <AdvancedForm
          draft={draft}
          isOpen={isOpen(spec)}
          options={options}
          onOptions={(next) => onSetup({ options: next })}
        />
      </Fold>
      <Fold title="Tables" open={hasDroppedFiles || draft.fault?.field?.startsWith("problem.tables")}>
        <TablesForm draft={draft} />
      </Fold>
      <Fold title="Names and units">
        {Object.entries(AXES).map(([key, [label, example]]) => (
          <TextField
            key={key}
            label={label}
            value={setup.axes[key as keyof AxisNames]}
            placeholder={`such as ${example}`}
            onChange={(name) => onSetup({ axes: { ...setup.axes, [key]: name } })}
          />
        ))}
        <p class="hint">They label the pictures. A long time in (s) is shown in minutes, hours or days.</p>
      </Fold>
      <Fold title="Suggest settings">
        <SuggestSettings
          spec={spec}
          options={options}
          onApply={(suggested) => draft.edit(changedMethod(spec, suggested))}
        />
      </Fold>
      <Fold title="Probes and downloads" open={draft.fault?.field?.startsWith("output")}>
        <OutputForm draft={draft} spec={spec} run={run} cursor={cursor} onCursor={onCursor} />
      </Fold>
      <Fold title="Share, open and save">
        <Files
          setup={setup}
          run={run}
          onOpen={(opened) => onLoad({ spec: opened, preset: null, axes: UNNAMED })}
        />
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
