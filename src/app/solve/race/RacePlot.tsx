import type { JSX } from "preact";
import { UPDATE_COLOURS } from "../../../studies/figure/colours.ts";
import { drawLabel } from "../../ui/chart.ts";
import { Legend } from "../../ui/Legend.tsx";
import { type Curve, Plot, type Surface } from "../../ui/Plot.tsx";
import { inkFor } from "../../ui/theme.ts";
import type { Run } from "../runs.ts";
import { duration, type Lap, raceLabels, raceOf, verdictOf } from "./race.ts";

const FINE_COLOUR = UPDATE_COLOURS.II;
const COARSE_COLOUR = "#E69F00";
/** In CSS pixels. Lanes thinner than `leastLane` are drawn without gaps. */
const SIZES = { label: 16, bar: 8, leastLane: 3 };
/** For the iterations that the player has not reached. */
const AHEAD_OPACITY = 0.25;

const LEGEND: Curve[] = [
  { label: "fine", colour: FINE_COLOUR, width: 7, x: [], y: [] },
  { label: "coarse", colour: COARSE_COLOUR, width: 7, x: [], y: [] },
];

interface RacePlotProps {
  run: Run;
  k: number;
  /** Loads a problem on which parareal can win; absent if this is one. */
  onWinnable?: () => void;
}

/** One bar of sequential stepping against a lane for each window, on one clock. */
export function RacePlot({ run, k, onWinnable }: RacePlotProps): JSX.Element {
  const race = raceOf(run);
  if (!race) {
    return <p class="race-plot placeholder">The race needs the time of sequential stepping too.</p>;
  }
  const { windows, sequential, measured, ideal } = race;
  const hasFinished = run.status === "converged";
  const labels = raceLabels(race, hasFinished);
  const longest = Math.max(sequential, duration(measured), duration(ideal));
  const [unit, unitName] = longest < 2000 ? [1, "ms"] : [1000, "s"];

  const under = (surface: Surface): void => {
    const { context, theme, left, top, height, toX } = surface;
    const lanesHeight = (height - 3 * SIZES.label - SIZES.bar) / 2;
    const tops = [0, SIZES.bar, SIZES.bar + lanesHeight].map(
      (above, i) => top + above + (i + 1) * SIZES.label,
    );
    context.fillStyle = theme.ink;
    labels.forEach((label, i) => {
      drawLabel(surface, label, left, tops[i] - SIZES.label / 2 + 1, "left", surface.width);
    });
    context.fillStyle = inkFor(FINE_COLOUR, theme);
    context.fillRect(left, tops[0], Math.max(1, toX(sequential) - left), SIZES.bar);
    drawLanes(surface, measured, { windows, k, top: tops[1], height: lanesHeight });
    drawLanes(surface, ideal, { windows, k, top: tops[2], height: lanesHeight });
  };

  const verdict = hasFinished ? verdictOf(race) : null;
  return (
    <Plot
      title="Race"
      subtitle={verdict ?? (run.status === "running" ? "under way" : "not finished")}
      description={labels.join(". ")}
      class="race-plot"
      fileName="parareal-race"
      curves={LEGEND}
      x={{ label: `time on the clock (${unitName})`, range: [0, longest], unit }}
      y={{ range: [0, 1], ticks: [] }}
      grid={false}
      legend={false}
      under={under}
      describe={() =>
        "Each lane is a window. Set-up is left out.\nThe last race gives each window a processor\nas fast as the one that stepped in sequence."
      }
    >
      <div class="offer">
        <Legend curves={LEGEND} />
        {verdict && verdict !== "parareal wins" && onWinnable && (
          <button type="button" class="link" onClick={onWinnable}>
            Run one that it can win
          </button>
        )}
      </div>
    </Plot>
  );
}

/** Fine work fills all the lanes at once, and coarse work descends them one after another. */
function drawLanes(
  { context, theme, toX }: Surface,
  laps: Lap[],
  { windows, k, top, height }: { windows: number; k: number; top: number; height: number },
): void {
  const lane = height / windows;
  const gap = lane >= SIZES.leastLane ? 1 : 0;
  const stride = Math.ceil(1 / lane);
  let clock = 0;
  laps.forEach(({ fine, coarse, firstWindow }, iteration) => {
    context.globalAlpha = iteration <= k ? 1 : AHEAD_OPACITY;
    const turn = coarse / Math.max(1, windows - firstWindow);
    for (let n = firstWindow; n < windows; n += stride) {
      const lanes = Math.min(stride, windows - n);
      const bar = (colour: string, from: number, length: number): void => {
        context.fillStyle = inkFor(colour, theme);
        context.fillRect(
          toX(from),
          top + n * lane,
          Math.max(1, toX(from + length) - toX(from)),
          lanes * lane - gap,
        );
      };
      if (iteration > 0) bar(FINE_COLOUR, clock, fine);
      bar(COARSE_COLOUR, clock + fine + (n - firstWindow) * turn, lanes * turn);
    }
    clock += fine + coarse;
  });
  context.globalAlpha = 1;
}
