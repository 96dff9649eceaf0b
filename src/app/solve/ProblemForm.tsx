import type { JSX } from "preact";
import type { Geometry, Spec } from "../../problem/spec.ts";
import { hasEnd, SIDES } from "../../problem/species.ts";
import { holdsPlane } from "../plane/dimension-edits.ts";
import { DimensionField, LeftoverTerms, RectangleFields } from "../plane/PlaneFields.tsx";
import { SelectField, TextField } from "../ui/controls.tsx";
import { Fold } from "../ui/layout.tsx";
import { listedNodes, NODES } from "./apply-edits.ts";
import type { Draft } from "./draft.ts";
import { End } from "./End.tsx";
import { complaint, optionsOf, Typed } from "./fields.tsx";
import { labelOf } from "./labels.ts";
import { PARAMETERS } from "./parameter-list.ts";
import { SpeciesForm } from "./SpeciesForm.tsx";
import { type SpeciesChoice, SpeciesTabs } from "./SpeciesTabs.tsx";
import { namesIn, speciesDraft } from "./species-edits.ts";
import { valueAt } from "./written-spec.ts";

/** Only a slab can be periodic, so one menu holds both fields of the spec. */
const GEOMETRIES: Record<Geometry | "ring", string> = {
  slab: "Slab or rod",
  ring: "Ring: periodic ends",
  cylinder: "Cylinder: x is the radius",
  sphere: "Sphere: x is the radius",
};

interface ProblemFormProps {
  draft: Draft;
  /** The last valid contents. */
  spec: Spec;
  species: SpeciesChoice;
}

/** The fields of a scalar equation on a rod come first. The rest are folded away until they are used. */
export default function ProblemForm({ draft: whole, spec, species: chosen }: ProblemFormProps): JSX.Element {
  const names = namesIn(whole.contents);
  const species = { ...chosen, index: Math.min(chosen.index, names.length - 1) };
  const u = names[species.index];
  const draft = speciesDraft(whole, u);
  const { problem, grid } = spec;
  const isOnPlane = holdsPlane(whole.contents);
  const place = isOnPlane ? "x, y" : "x";
  const hasMore = [
    draft.text("problem.capacity"),
    draft.text("problem.flux"),
    problem.geometry,
    problem.periodic,
    grid.nodes,
  ];
  const formula = (field: string, symbol: string, blank?: string, hint?: string): JSX.Element => (
    <Typed
      draft={draft}
      path={`problem.${field}`}
      label={`${labelOf(`problem.${field}`)} ${symbol}`}
      blank={blank}
      hint={hint}
    />
  );
  return (
    <>
      <DimensionField draft={whole} spec={spec} />
      <Fold title="Add or rename species" open={problem.species !== undefined}>
        <SpeciesForm draft={whole} species={species} parameters={Object.keys(problem.parameters)} />
      </Fold>
      <SpeciesTabs label="Equation of" names={names} species={species} />
      <p class="hint">
        {u}
        <sub>t</sub> ={" "}
        {isOnPlane ? (
          <>
            a ({u}
            <sub>xx</sub> + {u}
            <sub>yy</sub>)
          </>
        ) : (
          <>
            (a {u}
            <sub>x</sub>)<sub>x</sub> − b {u}
            <sub>x</sub>
          </>
        )}{" "}
        + r + f. Type formulas as you would write them:{" "}
        <code>
          2{u}(1-{u})
        </code>
        , <code>x &lt; 0.5</code>.
      </p>
      {formula("reaction", `r(${names.join(", ")}, ${place}, t)`, "0")}
      {formula("source", `f(${place}, t)`, "0")}
      {formula("initial", `${u}(${place}, 0)`)}
      {formula(
        "diffusion",
        "a",
        "1",
        isOnPlane ? "A constant. A plane takes no advection, flux or capacity." : undefined,
      )}
      {isOnPlane ? <LeftoverTerms draft={draft} /> : formula("advection", "b", "0")}
      <Typed
        draft={draft}
        path={PARAMETERS}
        label="Parameters"
        hint="Such as c = 4, width = 1/c. Numbers get sliders."
      />
      {isOnPlane ? (
        <RectangleFields draft={draft} name={u} />
      ) : (
        <>
          <Extent draft={draft} spec={spec} />
          <LineEnds draft={draft} spec={spec} name={u} />
          <Fold title="Capacity, flux, geometry, mesh" open={hasMore.some(Boolean)}>
            {formula("capacity", "C", "1", `The factor of ${u}_t: density times specific heat, say.`)}
            {formula(
              "flux",
              "F",
              "0",
              `Adds −F_x, as ${u}^2/2 does for Burgers. Like a and b, it may use ${u}, ${u}_x, x and t.`,
            )}
            <GeometryField draft={draft} />
            <NodesField draft={draft} spec={spec} />
          </Fold>
        </>
      )}
      <Fold title="Exact solution" open={draft.text("problem.exact") !== ""}>
        {formula("exact", `${u}(${place}, t)`, "unknown")}
      </Fold>
    </>
  );
}

function Extent({ draft, spec }: Omit<ProblemFormProps, "species">): JSX.Element {
  const fault = complaint(draft, "problem.domain");
  const followsNodes = valueAt(draft.contents, "problem.domain") === undefined;
  return (
    <>
      <div class="pair triple">
        {["x from", "x to"].map((label, end) =>
          followsNodes ? (
            <TextField
              key={label}
              label={label}
              value={String(spec.problem.domain[end])}
              disabled
              onChange={() => {}}
            />
          ) : (
            <Typed key={label} draft={draft} path={`problem.domain.${end}`} label={label} />
          ),
        )}
        <Typed draft={draft} path="problem.endTime" label="End time" />
      </div>
      {fault && (
        <p class="field-error" role="alert">
          {fault}
        </p>
      )}
    </>
  );
}

function LineEnds({
  draft,
  spec: { problem },
  name,
}: {
  draft: Draft;
  spec: Spec;
  name: string;
}): JSX.Element[] {
  const reason = problem.periodic ? "it is joined to the other" : "symmetry holds at the centre";
  return SIDES.map((side) =>
    hasEnd(problem, side) ? (
      <End key={side} draft={draft} side={side} name={name} />
    ) : (
      <p key={side} class="hint">
        {labelOf(`problem.${side}`)}: no condition, since {reason}.
      </p>
    ),
  );
}

function GeometryField({ draft }: { draft: Draft }): JSX.Element {
  const choose = (next: keyof typeof GEOMETRIES): void =>
    draft.edit({
      "problem.geometry": next === "ring" || next === "slab" ? null : next,
      "problem.periodic": next === "ring" || null,
    });
  return (
    <SelectField
      label="Geometry"
      value={
        draft.text("problem.periodic") === "true"
          ? "ring"
          : ((draft.text("problem.geometry") || "slab") as Geometry)
      }
      options={optionsOf(GEOMETRIES)}
      error={complaint(draft, "problem.geometry") ?? complaint(draft, "problem.periodic")}
      onChange={choose}
    />
  );
}

function NodesField({ draft, spec }: Omit<ProblemFormProps, "species">): JSX.Element {
  const given = (path: string): unknown => valueAt(draft.contents, path);
  // A list sets the number of elements itself, and an even mesh needs a domain.
  const edit = (text: string): void =>
    draft.edit({
      [NODES]: text === "" ? null : text,
      "grid.elements": listedNodes(text) ? null : (given("grid.elements") ?? spec.grid.elements ?? null),
      ...(text === "" && { "problem.domain": given("problem.domain") ?? spec.problem.domain }),
    });
  return (
    <TextField
      label="Mesh nodes"
      value={draft.text(NODES)}
      placeholder="evenly spaced"
      hint="x as a formula in s from 0 to 1, such as s^2, or a list: 0, 0.1, 0.4, 1."
      error={complaint(draft, NODES)}
      wraps
      onChange={edit}
    />
  );
}
