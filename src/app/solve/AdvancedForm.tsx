import type { JSX } from "preact";
import { DEFAULT_TOLERANCE, withoutGrid } from "../../problem/open-spec.ts";
import type { Guess, Relaxation, Scheme, Start } from "../../problem/spec.ts";
import { BACKENDS } from "../../run/result.ts";
import { KERNELS, PRECISIONS } from "../../stepping/engine.ts";
import { holdsPlane } from "../plane/dimension-edits.ts";
import { ElementsPair } from "../plane/PlaneFields.tsx";
import { Checkbox, SelectField } from "../ui/controls.tsx";
import { listedNodes, NODES } from "./apply-edits.ts";
import type { Draft } from "./draft.ts";
import { Chosen, Typed } from "./fields.tsx";
import { CHOSEN } from "./labels.ts";
import type { Options } from "./setup.ts";
import { valueAt } from "./written-spec.ts";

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
  /** Whether the spec leaves something to the solver, which then also chooses what the method omits. */
  isOpen: boolean;
  options: Options;
  onOptions: (options: Options) => void;
}

export default function AdvancedForm({ draft, isOpen, options, onOptions }: AdvancedFormProps): JSX.Element {
  const bind = <Name extends keyof Options>(
    name: Name,
  ): { value: Options[Name]; onChange: (value: Options[Name]) => void } => ({
    value: options[name],
    onChange: (value) => onOptions({ ...options, [name]: value }),
  });
  const isScheduled = draft.text("grid.schedule") !== "";
  const onCpu = options.backend === "cpu";
  const blank = isOpen ? CHOSEN : undefined;
  const choices = (labels: Record<string, string>): { labels: Record<string, string>; blank?: string } => ({
    labels: { ...labels, ...(isOpen && { [CHOSEN]: CHOSEN }) },
    blank,
  });
  const leaveGridOut = (): void => {
    const { problem, grid } = withoutGrid(draft.contents, valueAt(draft.contents, "grid.tolerance"));
    draft.edit({ "problem.domain": valueAt(problem, "domain") ?? null, grid, parareal: null });
  };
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
              blank={CHOSEN}
              disabled={draft.text("grid.elements") === "" && listedNodes(draft.text(NODES)) !== null}
            />
            <Chosen draft={draft} path="grid.scheme" label="In space" {...choices(SCHEMES)} />
          </>
        )}
        <Typed draft={draft} path="grid.steps" label="Time steps" blank={CHOSEN} disabled={isScheduled} />
        <Typed
          draft={draft}
          path="parareal.stepsPerWindow"
          label="Steps a window, J"
          blank={CHOSEN}
          disabled={isScheduled}
        />
        <Chosen draft={draft} path="parareal.order" label="Fine propagator" {...choices(ORDERS)} />
        <Chosen draft={draft} path="parareal.start" label="Starting values" {...choices(STARTS)} />
        <Typed draft={draft} path="parareal.tolerance" label="Tolerance" blank={blank} />
        <Typed draft={draft} path="parareal.maxIterations" label="Most iterations" blank={blank} />
        <Chosen draft={draft} path="parareal.guess" label="First guess" {...choices(GUESSES)} />
        <SelectField label="Backend" options={BACKENDS} {...bind("backend")} />
        <SelectField label="GPU precision" options={PRECISIONS} disabled={onCpu} {...bind("precision")} />
        <SelectField label="GPU kernel" options={KERNELS} disabled={onCpu} {...bind("kernel")} />
      </div>
      <Typed
        draft={draft}
        path="grid.tolerance"
        label="Grid tolerance"
        blank={isOpen ? `${DEFAULT_TOLERANCE} unless given` : "none"}
        hint="The error allowed, as a share of the solution’s range. Empty fields of the grid are chosen to meet it."
      />
      <button type="button" onClick={leaveGridOut}>
        Leave the whole grid to the solver
      </button>
      <p class="hint">BDFq, a backward differentiation formula, takes each step from the last q values.</p>
      <Typed
        draft={draft}
        path="parareal.coarseSteps"
        label="Coarse steps a window"
        blank={blank ?? "1"}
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
