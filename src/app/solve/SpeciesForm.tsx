import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { LIMITS } from "../../problem/limits.ts";
import { TextField } from "../ui/controls.tsx";
import type { Draft } from "./draft.ts";
import type { SpeciesChoice } from "./SpeciesTabs.tsx";
import { addSpecies, nameClash, namesIn, removeSpecies, renameSpecies } from "./species-edits.ts";

interface SpeciesFormProps {
  draft: Draft;
  species: SpeciesChoice;
  /** Their names, which a species may not take. */
  parameters: string[];
}

/** Renames the chosen species, removes it, or adds another. */
export function SpeciesForm({
  draft,
  species: { index, choose },
  parameters,
}: SpeciesFormProps): JSX.Element {
  const names = namesIn(draft.contents);
  // A name that cannot be taken stays in the field, and the species keeps the last one that could.
  const [refused, setRefused] = useState<{ instead: string; text: string; reason: string } | null>(null);
  const mistake = refused?.instead === names[index] ? refused : null;
  const rename = (text: string): void => {
    const reason = nameClash(text.trim(), names.toSpliced(index, 1), parameters);
    setRefused(reason ? { instead: names[index], text, reason } : null);
    if (!reason) draft.edit(renameSpecies(draft.contents, index, text.trim()));
  };
  const add = (): void => {
    draft.edit(addSpecies(draft.contents, parameters));
    choose(names.length);
  };
  const remove = (): void => {
    draft.edit(removeSpecies(draft.contents, index));
    choose(Math.max(0, index - 1));
  };
  return (
    <>
      <TextField
        label="Name of the unknown"
        value={mistake?.text ?? names[index]}
        error={mistake && `Still ${mistake.instead}: ${mistake.reason}.`}
        onChange={rename}
      />
      <div class="buttons">
        <button type="button" disabled={names.length >= LIMITS.species} onClick={add}>
          Add a species
        </button>
        {names.length > 1 && (
          <button type="button" onClick={remove}>
            Remove {names[index]}
          </button>
        )}
      </div>
    </>
  );
}
