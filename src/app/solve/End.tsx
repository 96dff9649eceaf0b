import type { JSX } from "preact";
import type { BoundaryType } from "../../problem/spec.ts";
import type { PlaneSide } from "../../problem/species.ts";
import { holdsPlane } from "../plane/dimension-edits.ts";
import { SelectField } from "../ui/controls.tsx";
import type { Draft } from "./draft.ts";
import { optionsOf, Typed } from "./fields.tsx";
import { labelOf } from "./labels.ts";

const BOUNDARIES: Record<BoundaryType, string> = {
  dirichlet: "Dirichlet",
  neumann: "Neumann",
  robin: "Robin",
};

/** The condition on the species `name` at a line's end, or along a plane's side. */
export function End({ draft, side, name: u }: { draft: Draft; side: PlaneSide; name: string }): JSX.Element {
  const path = `problem.${side}`;
  const word = side[0].toUpperCase() + side.slice(1);
  const type = (draft.text(`${path}.type`) || "dirichlet") as BoundaryType;
  const inflow = draft.text("problem.flux", "0") === "" ? `a ∂${u}/∂n` : "inward flux";
  const conditions = { dirichlet: `${u} =`, neumann: `${inflow} =`, robin: `${inflow} + c ${u} =` };
  const choose = (next: BoundaryType): void =>
    draft.edit({ [`${path}.type`]: next, [`${path}.coefficient`]: next === "robin" ? 1 : null });
  return (
    <fieldset class="pair field end" aria-label={`${word} boundary`}>
      <SelectField
        label={holdsPlane(draft.contents) ? `${word} side` : labelOf(path)}
        value={type}
        options={optionsOf(BOUNDARIES)}
        onChange={choose}
      />
      <Typed draft={draft} path={`${path}.value`} label={conditions[type]} blank="0" />
      {type === "robin" && <Typed draft={draft} path={`${path}.coefficient`} label="Coefficient c" />}
    </fieldset>
  );
}
