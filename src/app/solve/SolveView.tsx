import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { useLinkState } from "../link/state.ts";
import { count } from "../ui/format.ts";
import { Notice } from "../ui/layout.tsx";
import { Convergence } from "./Convergence.tsx";
import { useDraft } from "./draft.ts";
import { useKeys } from "./keys.ts";
import { Pictures } from "./Pictures.tsx";
import { Player } from "./Player.tsx";
import { usePlayback } from "./playback.ts";
import { type Run, startRun, useRuns } from "./runs.ts";
import { Settings } from "./Settings.tsx";
import { StatusBar } from "./StatusBar.tsx";
import {
  DEFAULT_CURSOR,
  DEFAULT_SETUP,
  describeDifference,
  parseCursor,
  parseSetup,
  rivals,
  type Setup,
} from "./setup.ts";
import "./solve.css";

export function SolveView(): JSX.Element {
  const [setup, setSetup] = useLinkState("solve", parseSetup, DEFAULT_SETUP);
  const [cursor, setCursor] = useLinkState("cursor", parseCursor, DEFAULT_CURSOR);
  const onCursor = (next: typeof cursor): void => setCursor(next, { replace: true });
  const onSetup = (change: Partial<Setup>): void => setSetup({ ...setup, ...change });
  const draft = useDraft(setup.spec, (spec) => onSetup({ spec }));

  const rivalJobs = rivals(setup);
  const runs = useRuns([{ spec: setup.spec, options: setup.options }, ...rivalJobs, ...setup.pins]);
  const [current] = runs;
  // A run replaces the one on display only once it has something to show.
  const lastGood = useRef<Run | null>(null);
  if (current.steps.length > 0) lastGood.current = current;
  const shown = lastGood.current;

  const playback = usePlayback({
    available: current.steps.length - 1,
    last: (shown?.steps.length ?? 0) - 1,
    growing: current.status === "running" || current.status === "waiting",
    loop: setup === DEFAULT_SETUP && cursor === DEFAULT_CURSOR,
    resting: cursor.k,
    onRest: (k) => onCursor({ ...cursor, k }),
  });
  useKeys(playback, cursor, onCursor);
  const onLoad = (change: Partial<Setup>): void => {
    draft.discard();
    onSetup(change);
    playback.rewind();
  };
  const fault = draft.fault ?? current.failure;
  const stale = shown !== current;
  const known = current.result ?? current.start ?? shown?.result ?? shown?.start;
  const otherFailures = runs.flatMap(({ job, failure }) =>
    failure && !current.failure
      ? `The run with ${describeDifference(job, setup)} failed. ${failure.message}`
      : [],
  );
  const warnings = [...(known?.warnings ?? []), ...otherFailures];

  return (
    <div class="solve">
      <div class="stage">
        <header>
          <h1>Parallel in time</h1>
          <p class="lede">
            A simulation takes its time steps one after another. <b>Parareal</b> cuts time into windows,
            solves them all at once from rough guesses, and corrects the guesses until the pieces join.
          </p>
        </header>
        <Player run={shown} playback={playback} />
        <div class="notices">
          {current.failure && (
            <Notice tone="error">
              {current.failure.message} {shown && stale && "The pictures are of the last good run."}
            </Notice>
          )}
          <GoAhead runs={runs} />
          {warnings.length > 0 && (
            <Notice tone="warning">
              {warnings.map((warning) => (
                <p key={warning}>{warning}</p>
              ))}
            </Notice>
          )}
        </div>
        {shown ? (
          <div class={stale ? "pictures stale" : "pictures"}>
            <Pictures
              run={shown}
              k={playback.k}
              animate={playback.animate}
              cursor={cursor}
              onCursor={onCursor}
            />
            <Convergence
              run={shown}
              rivals={shown === current ? runs.slice(1, 1 + rivalJobs.length) : []}
              pins={runs.slice(1 + rivalJobs.length)}
              k={playback.k}
              onSeek={playback.seek}
              setup={setup}
              onSetup={onSetup}
            />
          </div>
        ) : (
          <p class="placeholder">
            {current.status === "running" ? "Preparing the first run…" : "Nothing has been computed yet."}
          </p>
        )}
        <StatusBar runs={runs} mistake={draft.fault?.message} engine={known} />
      </div>
      <Settings setup={setup} draft={{ ...draft, fault }} run={shown} onSetup={onSetup} onLoad={onLoad} />
    </div>
  );
}

/** Costly runs wait for a click, also when a link asks for them. */
function GoAhead({ runs }: { runs: Run[] }): JSX.Element | null {
  const waiting = runs.filter(({ status }) => status === "waiting");
  if (waiting.length === 0) return null;
  const { elements, steps } = waiting[0].job.spec.grid;
  return (
    <Notice>
      <div class="row">
        <span>
          <b>This is a large run:</b> {count(steps, "step")} on {count(elements, "element")}. It may take
          minutes, and you can cancel it.
        </span>
        <button type="button" class="primary" onClick={() => waiting.map(({ job }) => startRun(job))}>
          Run it
        </button>
      </div>
    </Notice>
  );
}
