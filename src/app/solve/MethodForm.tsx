import type { JSX } from "preact";
import { isOpen } from "../../problem/open-spec.ts";
import { windowsOf } from "../../problem/schedule.ts";
import { COARSE_PROPAGATORS } from "../../problem/schema.ts";
import type { Coarse, Spec, Update } from "../../problem/spec.ts";
import { describeStabilityFunction } from "../../studies/stability-text.ts";
import { holdsPlane } from "../plane/dimension-edits.ts";
import { SelectField, SliderField } from "../ui/controls.tsx";
import { count } from "../ui/format.ts";
import { UpdateField } from "../ui/UpdateField.tsx";
import type { Draft } from "./draft.ts";
import { complaint, optionsOf } from "./fields.tsx";
import { CHOSEN, COARSE } from "./labels.ts";
import { updateOf, withUsualSizes } from "./setup.ts";
import { windowStops } from "./stops.ts";
import { valueAt } from "./written-spec.ts";

const USERS_OWN = "own";

const COARSE_HINTS: Record<Coarse, string> = {
  euler: "The cheapest way across a window, and the roughest.",
  lobatto2: "One step of this stable, implicit Runge-Kutta method crosses each window.",
  lobatto2x2: "Two implicit half steps: twice the cost, and a faster rate.",
  ocp: "A step tuned for the fastest rate on diffusion.",
  fitted: "Imitates a whole window of BDF steps. On linear diffusion, one or two sweeps are enough.",
};

export function MethodForm({ draft, spec }: { draft: Draft; spec: Spec }): JSX.Element {
  const { stepsPerWindow } = spec.parareal;
  const propagators = COARSE_PROPAGATORS.filter((name) => name !== "fitted" || !holdsPlane(draft.contents));
  const labels = Object.fromEntries(propagators.map((name) => [name, COARSE[name]]));
  // An R(s) comes only from a valid spec, while a name may be part of an edit that is not yet one.
  const chosen = valueAt(draft.contents, "parareal.coarse");
  const coarse =
    typeof chosen === "string"
      ? (chosen as Coarse)
      : (spec.parareal.coarse as Spec["parareal"]["coarse"] | undefined);
  const update = (draft.text("parareal.update") as Update) || updateOf(spec);
  return (
    <>
      {spec.grid.schedule ? (
        <Schedule draft={draft} spec={spec} />
      ) : stepsPerWindow === undefined || spec.grid.steps === undefined ? (
        <p class="hint">The solver chooses the windows. The steps and the tolerance are under Advanced.</p>
      ) : (
        <SliderField
          label="Windows"
          value={stepsPerWindow}
          stops={windowStops(withUsualSizes(spec))}
          shown={`${windowsOf(withUsualSizes(spec)).toLocaleString("en")} × ${count(Math.min(stepsPerWindow, spec.grid.steps), "step")}`}
          error={complaint(draft, "parareal.stepsPerWindow")}
          onChange={(value) => draft.edit({ "parareal.stepsPerWindow": value })}
        />
      )}
      <SelectField
        label="Coarse propagator"
        value={typeof coarse === "string" ? coarse : coarse ? USERS_OWN : CHOSEN}
        options={optionsOf<string>({
          ...(isOpen(spec) && { [CHOSEN]: CHOSEN }),
          ...labels,
          ...(typeof coarse === "object" && { [USERS_OWN]: "Your own R(s)" }),
        })}
        hint={typeof coarse === "string" ? COARSE_HINTS[coarse] : coarse && describeStabilityFunction(coarse)}
        error={complaint(draft, "parareal.coarse")}
        onChange={(value) => draft.edit({ "parareal.coarse": value === CHOSEN ? null : value })}
      />
      <UpdateField value={update} onChange={(value) => draft.edit({ "parareal.update": value })} />
    </>
  );
}

/** Windows that the spec lists one by one. The form keeps them, and cannot edit them. */
function Schedule({ draft, spec }: { draft: Draft; spec: Spec }): JSX.Element {
  return (
    <>
      <p class="hint">
        The spec’s schedule has {count(windowsOf(spec), "window")}, with {count(spec.grid.steps, "step")} in
        all. {complaint(draft, "grid.schedule")}
      </p>
      <button type="button" onClick={() => draft.edit({ "grid.schedule": null })}>
        Use equal steps
      </button>
    </>
  );
}
