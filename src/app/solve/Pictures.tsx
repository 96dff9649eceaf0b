import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { choseSequence } from "../../run/result.ts";
import { drawLabel } from "../ui/chart.ts";
import type { Surface } from "../ui/Plot.tsx";
import { useTheme } from "../ui/theme.ts";
import { type AxisNames, nameAxes } from "./axes.ts";
import { colourAxis, errorRange, shownAt, windowEdges } from "./frames.ts";
import { HeatMap, type Probe } from "./HeatMap.tsx";
import { ERROR_PALETTES, SOLUTION_PALETTE } from "./palettes.ts";
import type { Run } from "./runs.ts";
import { ProbePlot, ProfilePlot } from "./Sections.tsx";
import { SpeciesTabs } from "./SpeciesTabs.tsx";
import { type Cursor, placeProbe } from "./setup.ts";

const REVEAL_MILLISECONDS = 650;

export interface PicturesProps {
  run: Run;
  k: number;
  /** Whether the fine steps are seen to advance, in all windows at once. */
  animate: boolean;
  axisNames: AxisNames;
  cursor: Cursor;
  onCursor: (cursor: Cursor) => void;
}

/** The iteration `k` of a run in space and time, and its two sections through the probe. */
export function Pictures({ run, k, animate, axisNames, cursor, onCursor }: PicturesProps): JSX.Element {
  const theme = useTheme();
  const { steps } = run;
  const { step, species, frame, range } = shownAt(run, k, cursor.species);
  const previous = steps[step.k - 1]?.frames[species] ?? null;
  const reveal = useReveal(step, animate && previous !== null);

  const { domain, endTime } = run.job.spec.problem;
  const length = domain[1] - domain[0];
  const probe = { x: domain[0] + cursor.x * length, t: cursor.t * endTime };
  const onProbe = ({ x, t }: Probe): void =>
    onCursor(placeProbe(cursor, (x - domain[0]) / length, t / endTime));

  const edges = useMemo(() => windowEdges(frame), [frame]);
  // Windows that were exact already take no more steps.
  const retired = steps[step.k - 1]?.exactWindows ?? 0;
  const exactUntil = edges[reveal < 1 ? retired : step.exactWindows];
  const latest = steps[steps.length - 1].frames[species];
  const colours = useMemo(() => colourAxis(latest, range), [latest, ...range]);
  const axes = nameAxes(axisNames, endTime, { name: frame.name, index: species });
  const shared = { axes, frame, previous, reveal, probe, onProbe };
  const isIterated = !choseSequence(run.result);
  const sections = { ...shared, run, species, k: step.k };
  return (
    <>
      <HeatMap
        {...shared}
        title="Solution"
        subtitle={`${frame.name}(x, t)${isIterated ? ` at k = ${step.k}` : ""}${colours.note ? `, ${colours.note}` : ""}`}
        actions={
          <SpeciesTabs
            names={step.frames.map(({ name }) => name)}
            label="Species shown"
            species={{ index: species, choose: (index) => onCursor({ ...cursor, species: index }) }}
          />
        }
        field="values"
        colours={colours}
        palette={SOLUTION_PALETTE}
      />
      <ProfilePlot {...sections} range={range} />
      {!isIterated ? null : frame.errors ? (
        <HeatMap
          {...shared}
          title="Error"
          subtitle={`${step.frames.length > 1 ? `of ${frame.name} ` : ""}against stepping in sequence`}
          field="errors"
          colours={{ range: errorRange(run, species, step.k), log: true }}
          palette={ERROR_PALETTES[theme.name]}
          annotate={(surface) => markExact(surface, exactUntil)}
        />
      ) : (
        <p class="map-errors placeholder">
          The error needs the sequential solution. Turn on “Measure the true error” under Advanced.
        </p>
      )}
      <ProbePlot {...sections} edges={edges} retired={retired} />
    </>
  );
}

/** Rises from 0 to 1 after each change of `subject`. */
export function useReveal(subject: object, animate: boolean): number {
  const [state, setState] = useState({ subject, reveal: 1 });
  useEffect(() => {
    if (!animate || state.subject === subject) return setState({ subject, reveal: 1 });
    const begun = performance.now();
    let request = requestAnimationFrame(function advance(): void {
      const reveal = Math.min(1, (performance.now() - begun) / REVEAL_MILLISECONDS);
      setState({ subject, reveal });
      if (reveal < 1) request = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(request);
  }, [subject, animate]);
  if (!animate) return 1;
  return state.subject === subject ? state.reveal : 0;
}

function markExact(surface: Surface, time: number): void {
  const { context, theme, left, top, height, toX } = surface;
  const right = toX(time);
  if (time === 0) return;
  context.fillStyle = theme.ink;
  context.fillRect(Math.round(right) - 1, top, 1.5, height);
  if (right - left > 44) drawLabel(surface, "exact", right - 6, top + 12, "right");
  else if (right - left > 14) {
    context.save();
    context.rotate(-Math.PI / 2);
    drawLabel(surface, "exact", -top - 6, (left + right) / 2, "right");
    context.restore();
  }
}
