import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { choseSequence } from "../../run/result.ts";
import { UPDATE_COLOURS } from "../../studies/figure/colours.ts";
import { formatNumber } from "../ui/format.ts";
import { type Curve, Plot, type Surface } from "../ui/Plot.tsx";
import { extent } from "../ui/scale.ts";
import { type Theme, useTheme } from "../ui/theme.ts";
import { type NamedAxes, reading } from "./axes.ts";
import { column, framesOf, nearestIndex, profile, steadyRange } from "./frames.ts";
import { drawEdges, type Probe } from "./HeatMap.tsx";
import type { Frame } from "./messages.ts";
import type { Run } from "./runs.ts";
import { updateOf } from "./setup.ts";

export const JUMP_COLOUR = "#E69F00";
/** With more windows than pixels, one line stands for the pieces. */
const MOST_PIECES = 1000;
const MOST_MARKED_WINDOWS = 80;

interface SectionProps {
  run: Run;
  species: number;
  axes: NamedAxes;
  k: number;
  frame: Frame;
  previous: Frame | null;
  reveal: number;
  probe: Probe;
  onProbe: (probe: Probe) => void;
}

/** An unconfirmed run has no picture of its last iterate; one this near to it looks the same. */
const INVISIBLE_CORRECTION = 1e-3;

function convergedFrame({ status, steps }: Run, species: number): Frame | null {
  const { frames, increment, scale, exactWindows } = steps[steps.length - 1];
  const isExact = exactWindows === frames[species].firstRows.length - 1;
  const isFinal = isExact || (increment ?? 0) <= INVISIBLE_CORRECTION * scale;
  return status === "converged" && isFinal ? frames[species] : null;
}

function strokeOf({ spec, result }: Run, k: number, theme: Theme): Partial<Curve> {
  if (k === 0 && !choseSequence(result)) return { colour: theme.ink, dash: [4, 3], width: 1.25 };
  return { colour: UPDATE_COLOURS[updateOf(spec)], width: 2.25 };
}

const EARLIER = { width: 1, dash: [3, 3], guide: true };
const NO_POINTS = { x: [], y: [] };
const CONVERGED = { width: 5, opacity: 0.22 };

interface ProbePlotProps extends SectionProps {
  edges: Float64Array;
  retired: number;
  /** For a place that x alone does not name. */
  subtitle?: string;
}

/** The classic picture: each window's fine piece sets out from a guess, and misses the next by a jump. */
export function ProbePlot(props: ProbePlotProps): JSX.Element {
  const { run, species, axes, k, frame, previous, reveal, probe, onProbe, edges, retired } = props;
  const theme = useTheme();
  const index = nearestIndex(frame.x, probe.x);
  const { values, range, converged } = useMemo(() => {
    const own = column(frame, index);
    // The first iterations stray furthest.
    const others = [...framesOf(run.steps, species).slice(0, 4), ...framesOf(run.steps.slice(-1), species)];
    const final = convergedFrame(run, species);
    return {
      values: own,
      range: steadyRange(
        extent([own]),
        others.map((other) => extent([column(other, index)])),
      ),
      converged: final && splitAtEdges(final, column(final, index)).pieces,
    };
  }, [frame, index, run.steps, run.status]);
  const { pieces, starts, jumps } = splitAtEdges(frame, values, (n) => (n < retired ? 1 : reveal));
  const [, largestJump] = extent([
    Array.from(frame.firstRows.subarray(1, -1), (row) => Math.abs(values[row] - values[row - 1])),
  ]);
  const guess = previous ?? frame;
  const marked = edges.length <= MOST_MARKED_WINDOWS;
  const dots: Curve = { ...starts, colour: theme.ink, width: 0, marker: "circle" };

  const iterated: (Curve | false | null)[] = [
    converged && { ...converged, ...CONVERGED, label: "answer", guide: true },
    {
      ...splitAtEdges(guess, column(guess, index)).pieces,
      ...(k === 0 ? strokeOf(run, 0, theme) : EARLIER),
      label: "guess",
    },
    // Empty at k = 0 rather than absent, so that the legend keeps its size.
    { ...pieces, ...(k === 0 && NO_POINTS), ...strokeOf(run, 1, theme), label: "fine steps" },
    { ...jumps, ...(k === 0 && NO_POINTS), label: "jump", colour: JUMP_COLOUR, width: 3 },
    marked && dots,
    // Unseen: it holds the axis still from one iteration to the next.
    { x: [0, 0], y: range, opacity: 0 },
  ];
  const curves = choseSequence(run.result) ? [{ ...pieces, ...strokeOf(run, k, theme) }] : iterated;
  const under = (surface: Surface): void => {
    drawEdges(surface, edges, theme.grid);
    surface.context.fillStyle = theme.muted;
    for (let y = 0; y < surface.height; y += 7) {
      surface.context.fillRect(Math.round(surface.toX(probe.t)), surface.top + y, 1, 3);
    }
  };
  return (
    <Plot
      title="Probe"
      subtitle={
        props.subtitle ??
        `x = ${reading(axes.x, frame.x[index])}${k > 0 && largestJump >= 0 ? `, jumps ≤ ${formatNumber(largestJump, 2)}` : ""}`
      }
      class="probe"
      fileName="parareal-probe"
      curves={curves.filter((curve) => !!curve)}
      x={{ ...axes.t, range: [0, edges[edges.length - 1]] }}
      y={axes.u}
      grid={false}
      under={under}
      onPick={(t) => onProbe({ ...probe, t })}
    />
  );
}

interface Points {
  x: number[];
  y: number[];
}

function splitAtEdges(
  { firstRows, times }: Frame,
  values: Float64Array,
  progress: (window: number) => number = () => 1,
): Record<"pieces" | "starts" | "jumps", Points> {
  const [pieces, starts, jumps] = [0, 1, 2].map((): Points => ({ x: [], y: [] }));
  const add = (points: Points, from: number, to: number): void => {
    points.x.push(...times.subarray(from, to + 1), times[to]);
    points.y.push(...values.subarray(from, to + 1), Number.NaN);
  };
  const windows = firstRows.length - 1;
  if (windows > MOST_PIECES) {
    const kept = (_: number, row: number): boolean => row % Math.ceil(times.length / MOST_PIECES) === 0;
    return { pieces: { x: [...times.filter(kept)], y: [...values.filter(kept)] }, starts, jumps };
  }
  for (let n = 0; n < windows; n++) {
    const [first, last] = [firstRows[n], firstRows[n + 1] - 1];
    add(starts, first, first);
    add(pieces, first, first + Math.ceil(progress(n) * (last - first)));
    if (progress(n) === 1 && n + 1 < windows && Number.isFinite(values[last] - values[last + 1]))
      add(jumps, last, last + 1);
  }
  return { pieces, starts, jumps };
}

/** Turned on its side, to share the heat map's axis. */
export function ProfilePlot(props: SectionProps & { range: [number, number] }): JSX.Element {
  const { run, species, axes, k, frame, probe, onProbe, range } = props;
  const row = nearestIndex(frame.times, probe.t);
  const final = convergedFrame(run, species);
  const values = profile(frame, row);
  // A profile that the heat map's range would flatten gets its own.
  const [least, greatest] = extent([values]);
  const index = nearestIndex(frame.x, probe.x);
  const stroke = strokeOf(run, k, useTheme());
  const curves: Curve[] = [
    ...(final ? [{ x: profile(final, row), y: frame.x, ...CONVERGED, guide: true }] : []),
    { x: values, y: frame.x, ...stroke },
    { x: [values[index]], y: [frame.x[index]], ...stroke, marker: "ring" },
  ];
  return (
    <Plot
      title="Profile"
      subtitle={`t = ${reading(axes.t, frame.times[row])}`}
      class="profile"
      fileName="parareal-profile"
      curves={curves}
      x={{ ...axes.u, range: greatest - least < (range[1] - range[0]) / 20 ? undefined : range }}
      y={{ range: [frame.x[0], frame.x[frame.x.length - 1]] }}
      onPick={(_, x) => onProbe({ ...probe, x })}
    />
  );
}
