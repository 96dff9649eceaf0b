/** The form's fields that a plane has of its own. */

import type { JSX } from "preact";
import { isPeriodic } from "../../problem/plane.ts";
import type { Spec } from "../../problem/spec.ts";
import { PLANE_SIDES } from "../../problem/species.ts";
import type { Draft } from "../solve/draft.ts";
import { End } from "../solve/End.tsx";
import { complaint, optionsOf, Typed } from "../solve/fields.tsx";
import { CHOSEN, labelOf } from "../solve/labels.ts";
import { valueAt } from "../solve/written-spec.ts";
import { Segmented, SelectField, TextField } from "../ui/controls.tsx";
import { holdsPlane, problemIn, toLine, toPlane } from "./dimension-edits.ts";

const COORDINATES = ["x", "y"];
/** Each with the value that leaves it out of the equation. */
const LINE_TERMS = { "problem.advection": "0", "problem.flux": "0", "problem.capacity": "1" };
const JOINS = { false: "None", x: "Left to right", y: "Bottom to top", true: "Both: a torus" };

export function DimensionField({ draft, spec }: { draft: Draft; spec: Spec }): JSX.Element {
  return (
    <Segmented
      label="Domain"
      value={holdsPlane(draft.contents) ? "Plane" : "Line"}
      options={["Line", "Plane"]}
      onChange={(next) => draft.edit((next === "Plane" ? toPlane : toLine)(draft.contents, spec))}
    />
  );
}

/** Terms that a line had, and a plane does not take. Each shows with its refusal until it is emptied. */
export function LeftoverTerms({ draft }: { draft: Draft }): JSX.Element[] {
  return Object.entries(LINE_TERMS)
    .filter(([path, blank]) => draft.text(path, blank) !== "")
    .map(([path, blank]) => (
      <Typed key={path} draft={draft} path={path} label={labelOf(path)} blank={blank} />
    ));
}

/** The rectangle, the end time, and the sides of the species `name`. */
export function RectangleFields({ draft, name }: { draft: Draft; name: string }): JSX.Element {
  const fault = complaint(draft, "problem.domain");
  const join = (next: keyof typeof JOINS): void =>
    draft.edit({ "problem.periodic": { false: null, x: "x", y: "y", true: true }[next] });
  return (
    <>
      <div class="pair">
        {COORDINATES.flatMap((coordinate, direction) =>
          ["from", "to"].map((word, end) => (
            <Typed
              key={coordinate + word}
              draft={draft}
              path={`problem.domain.${direction}.${end}`}
              label={`${coordinate} ${word}`}
            />
          )),
        )}
        <Typed draft={draft} path="problem.endTime" label="End time" />
        <SelectField
          label="Periodic"
          value={(draft.text("problem.periodic") || "false") as keyof typeof JOINS}
          options={optionsOf(JOINS)}
          error={complaint(draft, "problem.periodic")}
          onChange={join}
        />
      </div>
      {fault && (
        <p class="field-error" role="alert">
          {fault}
        </p>
      )}
      {PLANE_SIDES.filter((_, index) => !isPeriodic(problemIn(draft.contents), Math.floor(index / 2))).map(
        (side) => (
          <End key={side} draft={draft} side={side} name={name} />
        ),
      )}
    </>
  );
}

/** One number in the spec serves both directions, until one of them is edited. */
export function ElementsPair({ draft }: { draft: Draft }): JSX.Element {
  const given = [valueAt(draft.contents, "grid.elements")].flat();
  const texts = COORDINATES.map((_, direction) => String(given[direction] ?? given[0] ?? ""));
  const edit = (pair: string[]): void => draft.edit({ "grid.elements": pair.some(Boolean) ? pair : null });
  return (
    <>
      {COORDINATES.map((coordinate, direction) => (
        <TextField
          key={coordinate}
          placeholder={texts.some(Boolean) ? undefined : CHOSEN}
          label={`Elements in ${coordinate}`}
          value={texts[direction]}
          error={direction === 0 && complaint(draft, "grid.elements")}
          onChange={(text) => edit(texts.with(direction, text))}
        />
      ))}
    </>
  );
}
