import type { JSX } from "preact";
import type { Engine } from "../../run.ts";
import { count, formatDuration } from "../ui/format.ts";
import { Progress } from "../ui/layout.tsx";
import { cancelRuns, type Run, startRun } from "./runs.ts";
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

export function StatusBar({ runs, mistake, engine }: StatusBarProps): JSX.Element {
  const [run] = runs;
  const active = runs.find(({ status }) => status === "running");
  const unfinished = runs.filter(
    ({ status, failure }) => status === "cancelled" || (failure && !failure.field),
  );
  const status = mistake ? "error" : (active ?? run).status;
  return (
    <div class="status-bar" data-status={status} data-backend={engine?.backend}>
      {active && !mistake ? (
        <Progress label={activity(active)} fraction={active.progress?.fraction} onCancel={cancelRuns} />
      ) : (
        <div class="row">
          <span class="ending" role="status">
            {mistake ? `Not run. ${mistake}` : ending(run)}
          </span>
          {unfinished.length > 0 && (
            <button type="button" onClick={() => unfinished.map(({ job }) => startRun(job))}>
              Run again
            </button>
          )}
        </div>
      )}
      {engine && <Badge engine={engine} />}
    </div>
  );
}

function activity({ start, steps, progress }: Run): string {
  if (!start) return "Preparing";
  if (!progress)
    return steps.length === 1 && start.backend === "gpu"
      ? "Compiling the GPU kernel"
      : `Iteration ${steps.length}`;
  return progress.phase === "reference"
    ? "Stepping in sequence, to measure the error"
    : `Iteration ${progress.k}: ${progress.phase} sweep`;
}

function ending({ status, steps, result }: Run): string {
  if (status === "waiting") return "Waiting for your go-ahead";
  if (status === "error" || status === "running") return "The run failed";
  const time = result ? ` · ${formatDuration(result.timings.total)}` : "";
  return `${ENDINGS[status]} ${count(Math.max(0, steps.length - 1), "iteration")}${time}`;
}

function Badge({ engine }: { engine: Engine }): JSX.Element {
  const { adapter, kernel, precision, fallback } = engine;
  const kind = !adapter ? "CPU" : adapter.software ? "Software GPU" : "GPU";
  const name = adapter && (adapter.description || `${adapter.vendor} ${adapter.architecture}`.trim());
  const arithmetic = adapter ? `${precision} precision` : "float64";
  const summary = [name, kernel, arithmetic].filter(Boolean).join(" · ");
  return (
    <>
      <button
        type="button"
        class={adapter?.software || fallback ? "badge slow" : "badge"}
        popovertarget="badge-note"
      >
        <b>{kind}</b> {summary}
      </button>
      <div id="badge-note" class="card badge-note" popover="auto">
        <div class="stack">
          <p>
            <b>{kind}:</b> {summary}
          </p>
          <p>
            {!adapter &&
              `The fine steps run on the CPU: ${fallback ?? "it is the backend chosen under Advanced"}.`}
            {adapter?.software &&
              "This WebGPU adapter is emulated on the CPU. The results are right, but its times say nothing about a GPU."}
            {adapter?.software === false &&
              "The fine steps run on your GPU, and the coarse sweep on the CPU in float64."}
          </p>
          {(adapter?.software || fallback) && (
            <p>
              <b>To get WebGPU,</b> open this page over HTTPS or on localhost in a current Chrome or Edge,
              with graphics acceleration on. On Linux, also enable{" "}
              <code>chrome://flags/#enable-unsafe-webgpu</code> and <code>#enable-vulkan</code>.{" "}
              <code>chrome://gpu</code> says what stands in the way.
            </p>
          )}
        </div>
      </div>
    </>
  );
}
