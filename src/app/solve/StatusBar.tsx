import type { JSX } from "preact";
import { grouped } from "../../problem/limits.ts";
import { areStepsOpen, isMeshOpen, isOpen } from "../../problem/open-spec.ts";
import { elementCounts } from "../../problem/plane.ts";
import { windowsOf } from "../../problem/schedule.ts";
import { choseSequence, missedGain } from "../../run/result.ts";
import type { Engine } from "../../stepping/engine.ts";
import { count, formatDuration } from "../ui/format.ts";
import { Progress } from "../ui/layout.tsx";
import { inFormWords } from "./labels.ts";
import { cancelRuns, type Run, startRun } from "./runs.ts";
import { sweepsPerIteration } from "./setup.ts";
import "./status-bar.css";

const ENDINGS = {
  converged: "Converged in",
  "max-iterations": "Not converged after",
  diverged: "Diverged after",
  stalled: "Stalled at rounding level after",
  cancelled: "Cancelled after",
};

interface StatusBarProps {
  /** The current run first. */
  runs: Run[];
  /** What is wrong with the form. It is told here, where it does not shift the pictures as one types. */
  mistake?: string;
  engine?: Engine | null;
}

/** It stays in view on any screen, so whatever needs the user's answer is asked here. */
export function StatusBar({ runs, mistake, engine }: StatusBarProps): JSX.Element {
  const [run] = runs;
  const active = runs.find(({ status }) => status === "running");
  const status = mistake ? "error" : (active ?? run).status;
  return (
    <div
      class={missedGain(run.result) ? "status-bar no-gain" : "status-bar"}
      data-status={status}
      data-backend={engine?.backend}
    >
      {mistake ? (
        <span class="ending" role="status">
          Not run. {inFormWords(mistake)}
        </span>
      ) : active ? (
        <Progress label={activity(active)} fraction={active.progress?.fraction} onCancel={cancelRuns} />
      ) : (
        <Ending runs={runs} />
      )}
      {engine && (
        <Badge engine={engine} isChosen={isOpen(run.job.spec) && run.job.options.backend !== "cpu"} />
      )}
    </div>
  );
}

/** Costly runs wait for a click, also when a link asks for them. */
function Ending({ runs }: { runs: Run[] }): JSX.Element {
  const waiting = runs.filter(({ status }) => status === "waiting");
  const unfinished = runs.filter(
    ({ status, failure }) => status === "cancelled" || (failure && !failure.field),
  );
  const start = (chosen: Run[]) => () => chosen.map(({ job }) => startRun(job));
  return (
    <div class="row">
      <span class="ending" role="status">
        {ending(waiting[0] ?? runs[0])}
      </span>
      {waiting.length > 0 && (
        <button type="button" class="primary" onClick={start(waiting)}>
          Run it
        </button>
      )}
      {unfinished.length > 0 && (
        <button type="button" onClick={start(unfinished)}>
          Run again
        </button>
      )}
    </div>
  );
}

function activity({ spec, start, steps, progress }: Run): string {
  if (progress?.phase === "choose") return `Choosing the grid: trial ${progress.k + 1}`;
  if (!start && !(isOpen(spec) && progress)) return "Preparing";
  if (!progress)
    return steps.length === 1 && start?.backend === "gpu"
      ? "Compiling the GPU kernel"
      : `Iteration ${steps.length}`;
  return progress.phase === "reference"
    ? "Stepping in sequence, to measure the error"
    : `Iteration ${progress.k}: ${progress.phase} sweep`;
}

function ending({ spec, status, steps, result, failure }: Run): string {
  if (status === "waiting") {
    const length = areStepsOpen(spec.grid) ? "" : ` of ${count(spec.grid.steps, "step")}`;
    const mesh = isMeshOpen(spec.grid) ? "" : ` on ${elementCounts(spec).map(grouped).join(" × ")} elements`;
    return `This is a large run${length || mesh ? "," : ""}${length}${mesh}. It may take minutes, and you can cancel it.`;
  }
  if (status === "error" || status === "running")
    return `The run failed. ${inFormWords(failure?.message ?? "")}`;
  const iterations = count(Math.max(0, steps.length - 1), "iteration");
  const time = result ? ` · ${formatDuration(result.timings.total)}` : "";
  if (choseSequence(result)) return `Finished in sequence${time}`;
  if (isOpen(spec) && !result) return "Cancelled while choosing the grid";
  if (missedGain(result))
    return `Gained nothing over plain stepping: ${count((steps.length - 1) * sweepsPerIteration(spec), "sweep")} for ${count(windowsOf(spec), "window")}${time}`;
  return `${ENDINGS[status]} ${iterations}${time}`;
}

function Badge({ engine, isChosen }: { engine: Engine; isChosen: boolean }): JSX.Element {
  const { adapter, kernel, precision, fallback } = engine;
  const kind = !adapter ? "CPU" : adapter.software ? "Software GPU" : "GPU";
  const name = adapter && (adapter.description || `${adapter.vendor} ${adapter.architecture}`.trim());
  const arithmetic = adapter ? `${precision} precision` : "float64";
  const summary = [name, fallback ?? kernel, arithmetic].filter(Boolean).join(" · ");
  return (
    <>
      <button
        type="button"
        class={adapter?.software || fallback ? "badge slow" : "badge"}
        popovertarget="badge-note"
      >
        <b>{kind}</b> <span>{summary}</span>
      </button>
      <div id="badge-note" class="card badge-note" popover="auto">
        <div class="stack">
          <p>
            <b>{kind}:</b> {summary}
          </p>
          <p>
            {!adapter &&
              `The fine steps run on the CPU: ${fallback ?? (isChosen ? "the solver expects that to be quicker" : "it is the backend chosen under Advanced")}.`}
            {adapter?.software &&
              "This WebGPU adapter is emulated on the CPU. The results are right, but its times say nothing about a GPU."}
            {adapter?.software === false &&
              "The fine steps run on your GPU, and the coarse sweep on the CPU in float64."}
          </p>
          {adapter?.software === false && (
            <p>
              <b>On a Windows laptop with two GPUs,</b> the browser may have been given the slower one. Choose
              High performance for it under Settings, System, Display, Graphics, and restart it.
            </p>
          )}
          {(adapter?.software || fallback) && (
            <p>
              <b>To get WebGPU,</b> open this page over HTTPS or on localhost in a current browser, with
              graphics acceleration on. In Chrome on Linux, also enable{" "}
              <code>chrome://flags/#enable-unsafe-webgpu</code> and <code>#enable-vulkan</code>.{" "}
              <code>chrome://gpu</code> says what stands in the way. In Firefox, set{" "}
              <code>dom.webgpu.enabled</code> in <code>about:config</code>.
            </p>
          )}
        </div>
      </div>
    </>
  );
}
