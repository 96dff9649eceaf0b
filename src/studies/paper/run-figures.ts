import { StepError } from "../../errors.ts";
import { presets } from "../../problem/presets.ts";
import { parseSpec, type Spec, type Update } from "../../problem/spec.ts";
import { solve } from "../../run/solve.ts";
import type { Precision } from "../../stepping/engine.ts";
import { gammaDagger } from "../../theory/bound.ts";
import { asBounded } from "../../theory/summary.ts";
import { type Panel, type Series, sampled } from "../figure/figure.ts";
import { CURVE_TOLERANCE, endsCurve } from "./curve-end.ts";
import { COARSE_TITLES, type RunExperiment } from "./experiments.ts";
import { CITATION, type FigureJob, type TaskContext, updateLegend } from "./figure-job.ts";

type Setting = Pick<Spec["parareal"], "coarse" | "order" | "stepsPerWindow">;

const ITERATIONS = 16;

/** The spec behind one curve. */
function specOf({ preset, guess }: RunExperiment, setting: Setting, update: Update): Spec {
  const spec = parseSpec(presets[preset]);
  const stopping = { maxIterations: ITERATIONS, tolerance: update === "lagged" ? 0 : CURVE_TOLERANCE };
  return { ...spec, parareal: { ...spec.parareal, ...setting, ...stopping, update, guess } };
}

export function runsJob(experiment: RunExperiment): FigureJob {
  const { title, caption, problem, preset, updates, orders, stepsPerWindow, decades } = experiment;
  const settings = experiment.coarse.flatMap((coarse) =>
    orders.flatMap((order) => stepsPerWindow.map((J) => ({ coarse, order, stepsPerWindow: J }))),
  );
  const panels = settings.map(
    (keys): Panel => ({
      title: COARSE_TITLES[keys.coarse],
      detail: `BDF${keys.order}, J = ${keys.stepsPerWindow}`,
      keys,
      series: [],
      spec: specOf(experiment, keys, updates[updates.length - 1]),
    }),
  );
  const perPropagator = orders.length * stepsPerWindow.length;
  const { grid, problem: equation } = parseSpec(presets[preset]);
  return {
    tasks: settings.flatMap((setting, i) =>
      updates.map((update) => (context: TaskContext) => {
        const spec = specOf(experiment, setting, update);
        return measure(spec, paperSlope(experiment, spec.parareal), panels[i], context);
      }),
    ),
    figure: {
      kind: "chart",
      title,
      subtitle: `${problem}, ${grid.elements} elements, ${grid.steps} steps. The error is the largest distance from sequential stepping.`,
      caption,
      source: CITATION,
      x: {
        label: "iteration k",
        symbol: "k",
        scale: "linear",
        range: [0, ITERATIONS],
        ticks: [0, 4, 8, 12, 16],
      },
      y: { label: "L^{2} error", symbol: "error", scale: "log", range: [10 ** decades[0], 10 ** decades[1]] },
      legend: [
        ...updateLegend(updates, true),
        { update: null, line: "dashed", label: "the paper's slope" },
        {
          update: null,
          line: "dotted",
          label: equation.reaction === "0" ? "sharp rate" : "sharp rate of the diffusion part",
        },
      ],
      panels,
      columns: perPropagator > 1 ? perPropagator : panels.length,
    },
  };
}

/** Adds a run's errors to the panel as they arrive, and its predicted slopes once there is a point to start from. */
async function measure(spec: Spec, slope: number | null, panel: Panel, context: TaskContext): Promise<void> {
  const { update, tolerance } = spec.parareal;
  const { signal } = context.compute;
  const curveEnd = new AbortController();
  const curve: Series = { quantity: "error", update, line: "solid", markers: true, x: [], y: [] };
  panel.series.push(curve);
  let sharpRate: number | null = null;
  // The curves should show the method, and adaptive precision would add its own rounding to the early ones.
  let precision: Precision = context.compute.precision ?? "double";
  let previousIncrement: number | null = null;

  const addSlope = (quantity: string, line: Series["line"], rate: number | null, start: number): void => {
    const k = Array.from({ length: ITERATIONS }, (_, i) => i + 1);
    if (rate !== null)
      panel.series.push(sampled(quantity, { update, line }, k, (at) => start * rate ** (at - 1)));
  };

  try {
    // With no tolerance of its own, the run goes on until `endsCurve` stops it.
    await solve(
      { ...spec, parareal: { ...spec.parareal, tolerance: 0 } },
      {
        ...context.compute,
        precision,
        reference: true,
        signal: AbortSignal.any([curveEnd.signal, ...(signal ? [signal] : [])]),
        onStart: (event) => {
          sharpRate = event.prediction.rate;
          precision = event.precision;
          context.started(event);
        },
        onIteration: (event) => {
          const { k, error } = event;
          if (error === null || curveEnd.signal.aborted) return;
          curve.x.push(k);
          curve.y.push(error);
          if (k === 1 && update !== "mixed") {
            addSlope("paper's slope", "dashed", slope, error);
            addSlope("sharp rate", "dotted", sharpRate, error);
          }
          if (tolerance > 0 && endsCurve(event, previousIncrement, precision)) curveEnd.abort();
          previousIncrement = event.increment;
          context.changed();
        },
      },
    );
    if (precision === "single" && curveEnd.signal.aborted) {
      context.warn("Curves end early, at the rounding floor of single precision.");
    }
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    context.warn(`${panel.title}, ${panel.detail}, update ${update}: ${error.message}`);
  }
}

/** The paper draws the square root of BDF2's gamma-dagger, whatever the order. */
function paperSlope(
  { ocpSlopes }: RunExperiment,
  { coarse, update, stepsPerWindow }: Spec["parareal"],
): number | null {
  if (coarse === "ocp") return update === "I" ? (ocpSlopes?.[stepsPerWindow] ?? null) : null;
  const bounded = asBounded({ coarse, update, order: 2, stepsPerWindow });
  return bounded && Math.sqrt(gammaDagger(bounded).value);
}
