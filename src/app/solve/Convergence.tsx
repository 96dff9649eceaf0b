import type { JSX } from "preact";
import { UPDATE_COLOURS } from "../../studies/figure/colours.ts";
import { formatNumber } from "../ui/format.ts";
import { IconButton } from "../ui/Icon.tsx";
import { Swatch } from "../ui/Legend.tsx";
import { type Curve, Plot, type Surface } from "../ui/Plot.tsx";
import { useTheme } from "../ui/theme.ts";
import { estimateLines, shadeBelow } from "./estimate/drawing.ts";
import { EstimateNote } from "./estimate/EstimateNote.tsx";
import { useEstimate } from "./estimate/use-estimate.ts";
import type { Run } from "./runs.ts";
import { describeDifference, type Job, keyOf, MOST_PINS, type Setup, updateOf } from "./setup.ts";
import type { Edits } from "./written-spec.ts";

const PIN_STYLES: Pick<Curve, "marker" | "dash">[] = [
  { marker: "square", dash: [7, 3] },
  { marker: "diamond", dash: [7, 3, 2, 3] },
  { marker: "circle", dash: [12, 4] },
];

interface ConvergenceProps {
  run: Run;
  rivals: Run[];
  pins: Run[];
  k: number;
  onSeek: (k: number) => void;
  /** What the form holds. */
  job: Job;
  setup: Setup;
  onSetup: (change: Partial<Setup>) => void;
  onEdit: (edits: Edits) => void;
}

function history({ job, steps }: Run, quantity: "error" | "increment"): Curve {
  const colour = UPDATE_COLOURS[updateOf(job.spec)];
  return { x: steps.map(({ k }) => k), y: steps.map((step) => step[quantity]), colour };
}

/** The error where it was measured, else the increment. */
const measureOf = ({ job }: Run): "error" | "increment" => (job.options.reference ? "error" : "increment");

export function Convergence({
  run,
  rivals,
  pins,
  k,
  onSeek,
  job,
  setup,
  onSetup,
  onEdit,
}: ConvergenceProps): JSX.Element {
  const theme = useTheme();
  const isIdle =
    keyOf(job) === keyOf(run.job) && [run, ...rivals, ...pins].every(({ status }) => status !== "running");
  const estimation = useEstimate(run.spec, isIdle);
  const last = Math.max(1, ...[run, ...rivals, ...pins].map(({ steps }) => steps.length - 1));
  const main = (each: Run): Curve => ({
    ...history(each, measureOf(each)),
    label: `${measureOf(each)}${rivals.length > 0 ? `, update ${updateOf(each.spec)}` : ""}`,
    marker: each === run ? "circle" : "square",
    width: 2,
  });
  const pinned = pins.map((pin, index) => ({
    ...history(pin, measureOf(pin)),
    ...PIN_STYLES[index],
    label: `pin ${index + 1}: ${describeDifference(pin.job, run.job) || "this run"}`,
    ...(updateOf(pin.spec) === updateOf(run.spec) && { colour: theme.muted }),
    width: 1.5,
  }));
  const increment: Curve = {
    ...history(run, "increment"),
    label: "increment",
    marker: "ring",
    dash: [2, 3],
    width: 1.25,
  };
  const floor = run.status === "converged" ? run.result?.exactError : null;
  const curves: Curve[] = [
    main(run),
    ...rivals.map(main),
    ...(measureOf(run) === "error" && rivals.length === 0 ? [increment] : []),
    ...[run, ...rivals].flatMap((each) => predictedSlope(each, last, rivals.length > 0)),
    ...(floor
      ? [{ label: "discretisation error", x: [0, last], y: [floor, floor], colour: theme.ink, width: 1 }]
      : []),
    ...pinned,
  ];
  const drawBackground = (surface: Surface): void => {
    const { context, top, height, toX } = surface;
    shadeBelow(estimation.estimate, surface);
    context.globalAlpha = 0.12;
    context.fillStyle = theme.accent;
    context.fillRect(toX(k) - 7, top, 14, height);
  };

  const isPinned = setup.pins.some((pin) => keyOf(pin) === keyOf(job));
  const togglePin = (): void => {
    const others = setup.pins.filter((pin) => keyOf(pin) !== keyOf(job));
    onSetup({
      pins: isPinned ? others : [...others, job].slice(-MOST_PINS),
    });
  };
  const actions = (
    <>
      <button
        type="button"
        aria-pressed={isPinned}
        title="Keep this curve beside the next run’s"
        onClick={togglePin}
      >
        Pin
      </button>
      <button
        type="button"
        aria-pressed={setup.compare}
        title="Run updates I and II side by side"
        onClick={() => onSetup({ compare: !setup.compare })}
      >
        I vs II
      </button>
    </>
  );
  return (
    <Plot
      title="Convergence"
      class="convergence"
      fileName="parareal-convergence"
      actions={actions}
      curves={[...estimateLines(estimation.estimate, last), ...curves]}
      legend={false}
      x={{ label: "iteration k", integer: true, range: [0, last] }}
      y={{ label: "L² norm", log: true }}
      under={drawBackground}
      onPick={(at) => onSeek(Math.round(at))}
    >
      <ul class="legend">
        {curves.map((curve, index) => {
          const pin = index - (curves.length - pins.length);
          return (
            <li key={index}>
              <Swatch entry={curve} />
              {curve.label}
              {pin >= 0 && (
                <IconButton
                  icon="close"
                  label={`Remove ${curve.label}`}
                  onClick={() => onSetup({ pins: setup.pins.toSpliced(pin, 1) })}
                />
              )}
            </li>
          );
        })}
      </ul>
      <EstimateNote run={run} estimation={estimation} onEdit={onEdit} />
    </Plot>
  );
}

/** Through the run's value at k = 1, since the guess has an error of its own kind. */
function predictedSlope(run: Run, last: number, coloured: boolean): Curve[] {
  const { rate, diffusionOnly, weakDiffusion } = run.start?.prediction ?? {};
  const anchor = run.steps[1]?.[measureOf(run)];
  if (!rate || !anchor || weakDiffusion) return [];
  // Further on, the line has left the plot and would underflow.
  const span = Math.min(last - 1, 40 / Math.abs(Math.log10(rate)));
  return [
    {
      label: `predicted ×${formatNumber(rate, 2)}${diffusionOnly ? " (diffusion)" : ""}`,
      x: [1, 1 + span],
      y: [anchor, anchor * rate ** span],
      colour: coloured ? UPDATE_COLOURS[updateOf(run.spec)] : undefined,
      dash: [6, 4],
      width: 1,
      guide: true,
    },
  ];
}
