import { grouped } from "../../problem/limits.ts";
import { areStepsOpen, isMeshOpen } from "../../problem/open-spec.ts";
import type { Chosen } from "../result.ts";
import type { Choice, Search } from "./trial.ts";

/** An estimate is good to about this factor, so a smaller excess over the tolerance is no shortfall. */
const DOUBT = 1.5;

/** Each completes "Took ... steps ..., since". */
export const REASONS = {
  sequential: "parareal would be slower on this run and this machine",
  long: "so many steps are quicker side by side",
  gpu: "the GPU was asked for",
  given: "the spec gives the windows",
  control: "grid.control sets their errors",
  retreat: (setback: string): string => `parareal was tried, but ${setback}`,
};

const share = (error: number): string => error.toExponential(1);

function errorOf({ meshError, stepError }: Choice): number | null {
  return meshError === null || stepError === null ? null : meshError + stepError;
}

export function describeChoice({ spec, tolerance }: Search, choice: Choice): Chosen {
  const { result, steps, announce } = choice.trial;
  const { elements, nodes } = result.spec.grid;
  const error = errorOf(choice);
  const mesh = `${[elements].flat().map(grouped).join(" x ")} ${nodes && !spec.grid.nodes ? "graded " : ""}elements`;
  const place = result.backend === "gpu" ? "the GPU" : "the CPU";
  const way =
    announce || result.windows === 1
      ? `${announce ? "adaptive " : ""}steps in sequence on ${place}`
      : `BDF${result.spec.parareal.order} steps by parareal in ${grouped(result.windows)} windows on ${place}`;
  const reached =
    error === null
      ? ""
      : `; the error is about ${share(error)} of the solution's range, for a tolerance of ${tolerance.toExponential()}`;
  const why = `Took ${mesh} and ${grouped(steps)} ${way}, since ${choice.reason}${reached}.`;
  return { elements, steps, windows: result.windows, error, why };
}

export function shortfallWarnings({ spec, tolerance }: Search, choice: Choice): string[] {
  const { meshError, stepError, retreat } = choice;
  const error = errorOf(choice);
  const warnings = retreat
    ? [`The run was finished in sequence on the CPU: ${REASONS.retreat(retreat)}.`]
    : [];
  if (error === null || error <= DOUBT * tolerance) return warnings;
  const { grid } = spec;
  const isMesh = (meshError as number) > (stepError as number);
  let cause =
    `Finer ${isMesh ? "meshes" : "steps"} gained too little or would pass the limits, as happens at rounding level and ` +
    "where the solution is chaotic or singular. Raise grid.tolerance";
  if (isMesh && !isMeshOpen(grid))
    cause = `The mesh that the spec gives is too coarse: leave out ${grid.nodes ? "grid.nodes and " : ""}grid.elements`;
  if (!isMesh && !areStepsOpen(grid))
    cause = `The steps that the spec gives are too long: leave out grid.${grid.schedule ? "schedule" : "steps"}`;
  return [
    ...warnings,
    `The tolerance ${tolerance.toExponential()} was not met: the error is about ${share(error)} of the solution's range. ${cause}.`,
  ];
}
