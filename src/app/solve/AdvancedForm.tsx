import type { JSX } from "preact";
import type { Guess, Relaxation, Scheme, Start } from "../../problem/spec.ts";
import { BACKENDS } from "../../run/result.ts";
import { KERNELS, PRECISIONS } from "../../stepping/engine.ts";
import { holdsPlane } from "../plane/dimension-edits.ts";
import { ElementsPair } from "../plane/PlaneFields.tsx";
import { Checkbox, SelectField } from "../ui/controls.tsx";
import { listedNodes, NODES } from "./apply-edits.ts";
import type { Draft } from "./draft.ts";
import { Chosen, Typed } from "./fields.tsx";
import type { Options } from "./setup.ts";

const GUESSES: Record<Guess, string> = { staggered: "Staggered", coarse: "Coarse", initial: "Initial state" };
const STARTS: Record<Start, string> = {
  "runge-kutta": "Runge-Kutta",
  constant: "Constant",
  exact: "Exact",
  extrapolated: "Extrapolated",
};
const SCHEMES: Record<Scheme, string> = { fem: "Elements", fd: "Differences" };
const SAMPLINGS = { point: "At points", average: "Average" };
const RELAXATIONS: Record<Relaxation, string> = { F: "F: one fine sweep", FCF: "FCF: two fine sweeps" };
const RELAXATION_HINTS: Record<Relaxation, string> = {
  F: "An iteration sweeps the windows once, and makes one more exact.",
  FCF: "Each window first hands its result to the next: twice the work, two more windows exact, and often a faster rate.",
};
const ORDERS = Object.fromEntries([1, 2, 3, 4, 5, 6].map((order) => [order, `BDF${order}`]));

interface AdvancedFormProps {
  draft: Draft;
  options: Options;
  onOptions: (options: Options) => void;
}

export default function AdvancedForm({ draft, options, onOptions }: AdvancedFormProps): JSX.Element {
  const bind = <Name extends keyof Options>(
    name: Name,
  ): { value: Options[Name]; onChange: (value: Options[Name]) => void } => ({
    value: options[name],
    onChange: (value) => onOptions({ ...options, [name]: value }),
  });
  const isScheduled = draft.text("grid.schedule") !== "";
  const onCpu = options.backend === "cpu";
  return (
    <>
      <div class="pair">
        {holdsPlane(draft.contents) ? (
          <ElementsPair draft={draft} />
        ) : (
          <>
            <Typed
              draft={draft}
              path="grid.elements"
              label="Elements"
              disabled={draft.text("grid.elements") === "" && listedNodes(draft.text(NODES)) !== null}
            />
            <Chosen draft={draft} path="grid.scheme" label="In space" labels={SCHEMES} />
          </>
        )}
        <Typed draft={draft} path="grid.steps" label="Time steps" disabled={isScheduled} />
        <Typed
          draft={draft}
          path="parareal.stepsPerWindow"
          label="Steps a window, J"
          disabled={isScheduled}
        />
        <Chosen draft={draft} path="parareal.order" label="Fine propagator" labels={ORDERS} />
        <Chosen draft={draft} path="parareal.start" label="Starting values" labels={STARTS} />
        <Typed draft={draft} path="parareal.tolerance" label="Tolerance" />
        <Typed draft={draft} path="parareal.maxIterations" label="Most iterations" />
        <Chosen draft={draft} path="parareal.guess" label="First guess" labels={GUESSES} />
        <SelectField label="Backend" options={BACKENDS} {...bind("backend")} />
        <SelectField label="GPU precision" options={PRECISIONS} disabled={onCpu} {...bind("precision")} />
        <SelectField label="GPU kernel" options={KERNELS} disabled={onCpu} {...bind("kernel")} />
      </div>
      <p class="hint">BDFq, a backward differentiation formula, takes each step from the last q values.</p>
      <Typed
        draft={draft}
        path="parareal.coarseSteps"
        label="Coarse steps a window"
        blank="1"
        hint="More of them follow advection or a fast reaction better, but they run in sequence."
      />
      <Chosen
        draft={draft}
        path="parareal.relaxation"
        label="Relaxation"
        labels={RELAXATIONS}
        blank="F"
        hint={RELAXATION_HINTS[(draft.text("parareal.relaxation") || "F") as Relaxation]}
      />
      <Chosen
        draft={draft}
        path="grid.sampling"
        label="Sampling"
        labels={SAMPLINGS}
        blank="point"
        hint="Averaging keeps the whole effect of a feature that is thinner than a cell or a step."
      />
      <Checkbox label="Measure the true error" {...bind("reference")} />
    </>
  );
}
