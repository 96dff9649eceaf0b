import { grouped } from "../../problem/limits.ts";
import { areStepsOpen, isMeshOpen } from "../../problem/open-spec.ts";
import type { Chosen } from "../result.ts";
import type { Search } from "./trial.ts";
import type { Choice } from "./ways.ts";

/** An estimate is good to about this factor, so a smaller excess over the tolerance is no shortfall. */
const DOUBT = 1.5;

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
    ? [`The run was finished in sequence on the CPU: parareal was tried, but ${retreat}.`]
    : [];
  if (error === null || error <= DOUBT * tolerance) return warnings;
  const isMesh = (meshError as number) > (stepError as number);
  const isGiven = !(isMesh ? isMeshOpen(spec.grid) : areStepsOpen(spec.grid));
  const fields = isMesh
    ? spec.grid.nodes
      ? "grid.nodes and grid.elements"
      : "grid.elements"
    : spec.grid.schedule
      ? "grid.schedule"
      : "grid.steps";
  const cause = isGiven
    ? `The ${isMesh ? "mesh that the spec gives is too coarse" : "steps that the spec gives are too long"}: leave out ${fields}`
    : `Finer ${isMesh ? "meshes" : "steps"} gained too little or would pass the limits, as happens at rounding level and where the solution ` +
      "is chaotic or singular. Raise grid.tolerance";
  return [
    ...warnings,
    `The tolerance ${tolerance.toExponential()} was not met: the error is about ${share(error)} of the solution's range. ${cause}.`,
  ];
}
