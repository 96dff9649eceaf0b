import "./theory.css";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { InputError } from "../../errors.ts";
import type { Scheme } from "../../theory/scheme.ts";
import { useLinkState } from "../link/state.ts";
import { SliderField } from "../ui/controls.tsx";
import { Notice } from "../ui/layout.tsx";
import { createTask } from "../ui/task.ts";
import { type Choice, checkChoice, DEFAULT_CHOICE, schemeOf, WINDOW_LENGTHS } from "./choice.ts";
import { Factors } from "./Factors.tsx";
import { ModePlot, StabilityPlot, TermPlots, TrendPlot } from "./plots.tsx";
import type { Portrait } from "./portrait.ts";
import { TheoryControls } from "./TheoryControls.tsx";
import type { Trend, TrendRequest } from "./trends.worker.ts";
import { useLatest } from "./use-latest.ts";

// Two workers, so that a drag never waits for the sweep over all J.
const computePortrait = createTask<Scheme, never, Portrait>(
  () => new Worker(new URL("./portrait.worker.ts", import.meta.url), { type: "module" }),
);
const computeTrends = createTask<TrendRequest, never, Trend[]>(
  () => new Worker(new URL("./trends.worker.ts", import.meta.url), { type: "module" }),
);

/** Without the two settings that the trends range over, so that moving those computes nothing. */
function trendRequest({ update, stepsPerWindow, ...fixed }: Scheme): TrendRequest {
  return { ...fixed, lengths: WINDOW_LENGTHS };
}

export default function TheoryView(): JSX.Element {
  const [choice, setChoice] = useLinkState("theory", checkChoice, DEFAULT_CHOICE);
  const scheme = useMemo(() => schemeOf(choice), [choice]);
  const valid = scheme instanceof InputError ? null : scheme;
  const { output: portrait, current } = useLatest(computePortrait, valid);
  const trends = useLatest(computeTrends, valid && trendRequest(valid));

  const change = (patch: Partial<Choice>): void => {
    const next = { ...choice, ...patch };
    setChoice({ ...next, stepsPerWindow: Math.max(next.order, next.stepsPerWindow) });
  };

  return (
    <div class="page theory" data-state={current && trends.current ? "complete" : "running"}>
      <header class="brief">
        <h1>How fast will it converge?</h1>
        <p class="prose">
          For diffusion, the error splits into modes that never mix. Each iteration multiplies a mode by a
          factor that depends on how stiff it is over one window, s&nbsp;=&nbsp;Jτλ, and the worst mode sets
          the pace. The paper bounds that factor for BDF2; the sharp rate computes it, for any order, update
          and relaxation.
        </p>
      </header>
      <div class="theory-body">
        <div class="stack theory-side">
          <TheoryControls choice={choice} scheme={scheme} onChange={change} />
          {valid &&
            portrait?.summary.notes.map((note) => (
              <Notice key={note} tone={portrait.summary.rate === null ? "warning" : "info"}>
                {note}
              </Notice>
            ))}
          {valid && choice.coarse === "custom" && portrait?.summary.notes.length === 0 && (
            <Notice>R is stable and meets the paper's assumptions.</Notice>
          )}
        </div>
        <div class="theory-results">
          <div class="window-slider">
            <SliderField
              label="Steps in a window, J"
              value={choice.stepsPerWindow}
              stops={WINDOW_LENGTHS.filter((J) => J >= choice.order)}
              onChange={(stepsPerWindow) => change({ stepsPerWindow })}
            />
          </div>
          {portrait && (
            <>
              <Factors summary={portrait.summary} />
              <div class="columns main-plots">
                <ModePlot portrait={portrait} />
                {portrait.stable && (
                  <div class={trends.current ? undefined : "outdated"}>
                    <TrendPlot
                      summary={portrait.summary}
                      trends={trends.output ?? []}
                      onPick={(J) => change({ stepsPerWindow: Math.round(J) })}
                    />
                  </div>
                )}
              </div>
              <Details portrait={portrait} />
            </>
          )}
        </div>
      </div>
    </div>
  );
}

function Details({ portrait }: { portrait: Portrait }): JSX.Element {
  const { updates } = portrait;
  // Moving the slider renders the view before the worker has answered; these plots wait for the answer.
  return useMemo(
    () =>
      portrait.summary.coarse === "fitted" ? (
        <section class="stack">
          <h2>The coarse propagator</h2>
          <p class="prose">
            A window of BDF steps is a function of the operator, and Cauchy's integral turns it into a sum
            over a few complex poles, each one tridiagonal solve. A pole gains about one digit. What no pole
            can remove is BDF's spurious roots, which need a long window to die out: the higher the order, the
            longer.
          </p>
        </section>
      ) : (
        <>
          <section class="columns">
            <div class="stack">
              <h2>The coarse propagator</h2>
              <p class="prose">
                Only its stability function R(s) matters. The hump in the rate comes from the gap between R(s)
                and the true decay, divided by 1 − |R(s)|. The paper assumes that R is consistent and stays
                between 0 and 1.
              </p>
            </div>
            <StabilityPlot portrait={portrait} />
          </section>
          {updates[0].bound && (
            <section class="stack">
              <h2>Inside the bound</h2>
              <p class="prose">
                The paper follows two things: the error at a window's edge, and the misalignment of the level
                before it. The four η say how they feed each other in one iteration, the five γ add that up
                over two iterations and all windows, and γ(z, J) is the largest root of a cubic in those five.
              </p>
              <TermPlots portrait={portrait} />
            </section>
          )}
        </>
      ),
    [portrait],
  );
}
