import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type PresetName, presetNotes } from "../../../problem/presets.ts";
import { lazy } from "../../ui/lazy.tsx";
import { pictureOf } from "./pictures.ts";
import "./chooser.css";

const Gallery = lazy(() => import("./Gallery.tsx"));

interface ProblemChooserProps {
  /** Where the problem came from. */
  preset: PresetName | null;
  isEdited: boolean;
  onChoose: (name: PresetName) => void;
}

/** Names the problem, and opens the gallery. */
export function ProblemChooser({ preset, isEdited, onChoose }: ProblemChooserProps): JSX.Element {
  const [isBrowsing, setBrowsing] = useState(false);
  return (
    <div class="problem-chooser">
      <button type="button" class="chosen" aria-haspopup="dialog" onClick={() => setBrowsing(true)}>
        {preset && <img src={pictureOf(preset)} alt="" />}
        <span>
          <span class="hint">
            Problem · <u>gallery</u>
          </span>{" "}
          <b>{preset ? `${presetNotes[preset].title}${isEdited ? ", edited" : ""}` : "Your own"}</b>
        </span>
      </button>
      {preset && <p class="hint">{presetNotes[preset].note}</p>}
      {isBrowsing && (
        <Gallery current={isEdited ? null : preset} onChoose={onChoose} onClose={() => setBrowsing(false)} />
      )}
    </div>
  );
}
