import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { isPlane } from "../../problem/plane.ts";
import { choseSequence } from "../../run/result.ts";
import { useLinkState } from "../link/state.ts";
import { IconButton } from "../ui/Icon.tsx";
import { lazy } from "../ui/lazy.tsx";
import { Convergence } from "./Convergence.tsx";
import { useDraft } from "./draft.ts";
import { useKeys } from "./keys.ts";
import { Notices } from "./Notices.tsx";
import { narrate, narrateAbsence } from "./narration.ts";
import { Pictures } from "./Pictures.tsx";
import { Player } from "./Player.tsx";
import { usePlayback } from "./playback.ts";
import { RacePlot } from "./race/RacePlot.tsx";
import { type Run, startRun, useRuns } from "./runs.ts";
import { Settings } from "./Settings.tsx";
import { StatusBar } from "./StatusBar.tsx";
import {
  DEFAULT_CURSOR,
  DEFAULT_SETUP,
  fromPreset,
  jobOf,
  parseCursor,
  parseSetup,
  rivals,
  type Setup,
  WINNABLE,
} from "./setup.ts";
import { isTourDue, Tour } from "./tour/Tour.tsx";
import "./solve.css";

const PlanePictures = lazy(() => import("../plane/PlanePictures.tsx"));

export function SolveView(): JSX.Element {
  const [setup, setSetup] = useLinkState("solve", parseSetup, DEFAULT_SETUP);
  const [cursor, setCursor] = useLinkState("cursor", parseCursor, DEFAULT_CURSOR);
  const onCursor = (next: typeof cursor): void => setCursor(next, { replace: true });
  const onSetup = (change: Partial<Setup>): void => setSetup({ ...setup, ...change });
  const draft = useDraft(setup, onSetup);

  const job = useMemo(() => jobOf(setup), [setup]);
  const rivalJobs = setup.compare ? rivals(job) : [];
  const runs = useRuns([job, ...rivalJobs, ...setup.pins]);
  const [latest] = runs;
  /** The run of what the form holds. */
  const current = draft.fault ? null : latest;
  // A run replaces the one on display only once it has something to show.
  const lastWithPictures = useRef<Run | null>(null);
  if (latest.steps.length > 0) lastWithPictures.current = latest;
  const shown = lastWithPictures.current;

  const playback = usePlayback({
    available: latest.steps.length - 1,
    last: (shown?.steps.length ?? 0) - 1,
    growing: latest.status === "running" || latest.status === "waiting",
    loop: setup === DEFAULT_SETUP && cursor === DEFAULT_CURSOR,
    resting: cursor.k,
    onRest: (k) => onCursor({ ...cursor, k }),
  });
  const showsPlane = shown !== null && isPlane(shown.job.spec.problem);
  useKeys(playback, cursor, onCursor, showsPlane);
  const onLoad = (change: Partial<Setup>): void => {
    draft.discard();
    onSetup({ ...change, pending: {} });
    playback.rewind();
  };
  const runWinnable = (): void => {
    // An adapter that is emulated on the CPU cannot beat the CPU.
    const backend = shown?.start?.adapter?.software ? "cpu" : setup.options.backend;
    const next = {
      ...setup,
      ...fromPreset(WINNABLE),
      options: { ...setup.options, backend },
      compare: false,
      pins: [],
    };
    onLoad(next);
    startRun(jobOf(next));
  };
  const [isPresenting, setPresenting] = useState(false);
  const [isTouring, setTouring] = useState(isTourDue);
  const isShownCurrent = shown !== null && shown === current;
  const isInSequence = choseSequence(shown?.result);
  const caption = isShownCurrent ? narrate(shown, playback.k) : narrateAbsence(current, shown !== null);
  const pictures = { k: playback.k, animate: playback.animate, axisNames: setup.axes, cursor, onCursor };

  return (
    <div class={isPresenting ? "solve presenting" : "solve"}>
      {isTouring && <Tour onSeek={playback.seek} onEnd={() => setTouring(false)} />}
      <div class="stage">
        <header>
          <h1>Parallel in time</h1>
          <p class="lede">
            A simulation takes its time steps one after another. <b>Parareal</b> cuts time into windows,
            solves them all at once from rough guesses, and corrects the guesses until the pieces join.
          </p>
        </header>
        <Player run={shown} playback={playback} caption={caption}>
          <IconButton icon="help" label="Take the tour" onClick={() => setTouring(true)} />
          <IconButton
            icon="sidebar"
            class="present"
            label={isPresenting ? "Show the settings" : "Hide the settings"}
            onClick={() => setPresenting(!isPresenting)}
          />
        </Player>
        {current && <Notices runs={runs} draft={draft} />}
        {shown ? (
          <div class={`pictures${isShownCurrent ? "" : " stale"}${isInSequence ? " in-sequence" : ""}`}>
            {showsPlane ? (
              <PlanePictures
                key={setup.preset}
                {...pictures}
                run={shown}
                easel={current && isPlane(job.spec.problem) ? { draft, spec: job.spec } : null}
              />
            ) : (
              <Pictures {...pictures} run={shown} />
            )}
            {!isInSequence && (
              <>
                <Convergence
                  run={shown}
                  rivals={shown === latest ? runs.slice(1, 1 + rivalJobs.length) : []}
                  pins={runs.slice(1 + rivalJobs.length)}
                  k={playback.k}
                  onSeek={playback.seek}
                  job={job}
                  setup={setup}
                  onSetup={onSetup}
                  onEdit={draft.edit}
                />
                <RacePlot
                  run={shown}
                  k={playback.k}
                  onWinnable={setup.preset === WINNABLE ? undefined : runWinnable}
                />
              </>
            )}
          </div>
        ) : (
          <p class="placeholder">
            {latest.status === "running" ? "Preparing the first run…" : "Nothing has been computed yet."}
          </p>
        )}
      </div>
      <Settings
        setup={setup}
        job={job}
        draft={{ ...draft, fault: draft.fault ?? latest.failure }}
        run={current}
        cursor={cursor}
        onCursor={onCursor}
        onSetup={onSetup}
        onLoad={onLoad}
      />
      <StatusBar
        runs={runs}
        mistake={draft.fault?.message}
        engine={latest.result ?? latest.start ?? shown?.result ?? shown?.start}
      />
    </div>
  );
}
