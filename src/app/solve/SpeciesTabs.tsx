import type { JSX } from "preact";
import { Segmented } from "../ui/controls.tsx";

export interface SpeciesChoice {
  /** The place of the species whose fields and pictures are shown. */
  index: number;
  choose(index: number): void;
}

interface SpeciesTabsProps {
  label: string;
  names: string[];
  species: SpeciesChoice;
}

export function SpeciesTabs({ label, names, species }: SpeciesTabsProps): JSX.Element | null {
  if (names.length < 2) return null;
  const options = names.map((name, value) => ({ value, label: name }));
  return <Segmented label={label} value={species.index} options={options} onChange={species.choose} />;
}
