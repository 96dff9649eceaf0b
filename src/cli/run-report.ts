import type { Iteration, ProgressEvent } from "../parareal/events.ts";
import { brief } from "../problem/limits.ts";
import { elementCounts } from "../problem/plane.ts";
import type { Spec } from "../problem/spec.ts";
import { speciesNames } from "../problem/species.ts";
import { describeNeed, isMisleading } from "../run/estimate/needs.ts";
import { describePlace, percent } from "../run/estimate/words.ts";
import {
  choseSequence,
  type Estimate,
  missedGain,
  type RelativeEstimate,
  type Result,
  type StartEvent,
} from "../run/result.ts";
import type { Engine } from "../stepping/engine.ts";
import { describeStabilityFunction } from "../studies/stability-text.ts";
import { aligned } from "./terminal.ts";

const PHASES = {
  choose: "choosing the grid",
  reference: "sequential reference",
  coarse: "coarse sweep",
  fine: "fine sweep",
  estimate: "estimating the errors",
};

const ENDINGS = {
  converged: "Converged",
  "max-iterations": "Reached maxIterations",
  diverged: "Diverged",
  stalled: "Stalled",
  cancelled: "Cancelled",
};

export function describeStart(
  { problem, grid, parareal }: Spec,
  event: StartEvent,
  withError: boolean,
): string {
  const { rate, iterations, diffusionOnly, weakDiffusion } = event.prediction;
  const prediction = [
    `rate ${rate === null ? "unbounded" : Number(rate.toPrecision(3))}`,
    ...(iterations === null ? [] : [`about ${counted(iterations, "iteration")}`]),
    ...(diffusionOnly ? ["for the diffusion part"] : []),
  ];
  const { order, coarse, coarseSteps = 1, update, relaxation } = parareal;
  const method = [
    `BDF${order}`,
    `coarse ${typeof coarse === "string" ? coarse : describeStabilityFunction(coarse)}${coarseSteps > 1 ? ` in ${coarseSteps} steps` : ""}`,
    `update ${update}`,
    ...(relaxation === "FCF" ? ["FCF relaxation"] : []),
  ];
  const species: [string, string][] = problem.species ? [["Species", speciesNames(problem).join(", ")]] : [];
  const settings = aligned([
    ...species,
    [
      "Grid",
      `${elementCounts({ problem, grid }).join(" x ")} elements, ${counted(grid.steps, "step")} in ${counted(event.windows, "window")}`,
    ],
    ["Method", method.join(", ")],
    ["Backend", describeEngine(event)],
    [
      "Predicted",
      weakDiffusion ? "nothing: the diffusion is too weak to set the rate" : prediction.join(", "),
    ],
  ]);
  return `${settings}\n\n${row("k", "increment", withError ? "error" : "")}`;
}

export function describeIteration({ k, increment, error }: Iteration): string {
  return row(String(k), increment?.toExponential(2) ?? "-", error?.toExponential(2) ?? "");
}

export function describeProgress({ phase, k }: ProgressEvent): string {
  if (phase === "choose") return `${PHASES.choose}, trial ${k + 1}`;
  return phase === "coarse" || phase === "fine" ? `iteration ${k}, ${PHASES[phase]}` : PHASES[phase];
}

export function describeEnd(result: Result): string {
  const { status, iterations, timings } = result;
  const parts = (
    ["setup", "fine", "coarse", "transfer", "reference", "diagnosis", "output", "estimate"] as const
  )
    .map((part) => ({ part, spent: timings[part] ?? 0 }))
    .filter(({ spent }) => spent >= 0.5)
    .map(({ part, spent }) => `${part} ${duration(spent)}`);
  const done = counted(iterations.at(-1)?.k ?? 0, "iteration");
  const gain = missedGain(result) ? "\nThat gained nothing over plain stepping." : "";
  return `\n${ENDINGS[status]} after ${done}, in ${duration(timings.total)} (${parts.join(", ")}).${gain}${describeExactError(result)}`;
}

/** The whole report of a run whose spec left something open. */
export function describeChosenRun(result: Result, withError: boolean): string {
  const { chosen, status, spec, iterations, timings } = result;
  const time = duration(timings.total);
  if (!chosen || status === "cancelled") {
    const kept = iterations.length > 0 ? " The result is that of a trial, whose error is not known." : "";
    return `Cancelled after ${time}.${kept}`;
  }
  if (choseSequence(result)) return `${chosen.why}\nFinished in ${time}.${describeExactError(result)}`;
  const table = [describeStart(spec, result, withError), ...iterations.map(describeIteration)];
  return [...table, describeEnd(result), chosen.why].join("\n");
}

function describeExactError({ exactError }: Result): string {
  if (exactError === null) return "";
  return `\nError against the exact solution at the end time: ${exactError.toExponential(2)}`;
}

export function describeEstimate({ species, orders, needs, relative, ...errors }: Estimate): string {
  const line = (spacing: "mesh" | "step"): [string, string] => {
    const [error, order] = [errors[spacing], orders[spacing]];
    if (error === null || order === null) return [spacing, "unknown"];
    const parts = Object.entries(species).map(
      ([name, norms]) => `${name} ${norms[spacing]?.toExponential(1)}`,
    );
    const each = parts.length > 1 ? ` (${parts.join(", ")})` : "";
    return [spacing, `${error.toExponential(1)}${each}, of order ${Number(order.toFixed(1))}`];
  };
  const grids = needs.map((need): [string, string] => [
    `for ${need.error.toExponential()}`,
    isMisleading(need)
      ? `too loose for this problem: it allows errors of ${percent(need.shareOfRange ?? 0)} of the range`
      : describeNeed(need),
  ]);
  const inNorm = `\nEstimated L2 errors at the end time:\n${aligned([line("mesh"), line("step"), ...grids], "  ")}`;
  return relative ? `${inNorm}\n${describeRelative(relative)}` : inNorm;
}

function describeRelative({ species, needs }: RelativeEstimate): string {
  const isSystem = Object.keys(species).length > 1;
  const errors = Object.entries(species).flatMap(([name, { range, ...largest }]) =>
    (["mesh", "step"] as const).map((spacing): [string, string] => {
      const error = largest[spacing];
      const size =
        error &&
        `${percent(error.share)} of ${brief(range)}${error.share > 0 ? `, at ${describePlace(error)}` : ""}`;
      return [isSystem ? `${name}, ${spacing}` : spacing, size ?? "unknown"];
    }),
  );
  const grids = needs.map((need): [string, string] => [`for ${percent(need.error)}`, describeNeed(need)]);
  return `Largest errors in any output, as shares of the range:\n${aligned([...errors, ...grids], "  ")}`;
}

export function duration(milliseconds: number): string {
  return milliseconds < 999.5 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

function describeEngine({ adapter, precision, kernel }: Engine): string {
  if (!adapter) return `CPU, ${kernel}`;
  const name =
    adapter.description || `${adapter.vendor} ${adapter.architecture}`.trim() || "an unnamed adapter";
  return `WebGPU on ${name}${adapter.software ? " (software, not a GPU)" : ""}, ${precision} precision, ${kernel}`;
}

function row(k: string, ...values: string[]): string {
  return (k.padStart(4) + values.map((value) => value.padStart(12)).join("")).trimEnd();
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
