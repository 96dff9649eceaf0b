import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type PresetName, presetNotes } from "../../problem/presets.ts";
import { SelectField } from "../ui/controls.tsx";
import { lazy } from "../ui/lazy.tsx";
import { PRESET_NAMES } from "./setup.ts";

const Gallery = lazy(() => import("./gallery/Gallery.tsx"));

const OWN = "own";

interface ProblemMenuProps {
  /** Where the problem came from. */
  preset: PresetName | null;
  isEdited: boolean;
  onChoose: (name: PresetName) => void;
}

export function ProblemMenu({ preset, isEdited, onChoose }: ProblemMenuProps): JSX.Element {
  const [isBrowsing, setBrowsing] = useState(false);
  const current = isEdited ? null : preset;
  const choices: { value: PresetName | typeof OWN; label: string }[] = PRESET_NAMES.map((value) => ({
    value,
    label: presetNotes[value].title,
  }));
  if (!current)
    choices.unshift({ value: OWN, label: preset ? `${presetNotes[preset].title}, edited` : "Your own" });
  return (
    <div class="problem-menu">
      <SelectField
        label="Problem"
        value={current ?? OWN}
        options={choices}
        onChange={(name) => name !== OWN && onChoose(name)}
      />
      <button type="button" aria-haspopup="dialog" onClick={() => setBrowsing(true)}>
        Gallery
      </button>
      {preset && <p class="hint">{presetNotes[preset].note}</p>}
      {isBrowsing && <Gallery current={current} onChoose={onChoose} onClose={() => setBrowsing(false)} />}
    </div>
  );
}
