import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Swatch } from "../../ui/Legend.tsx";
import { lazy } from "../../ui/lazy.tsx";
import type { Run } from "../runs.ts";
import type { Edits } from "../written-spec.ts";
import { estimateLines } from "./drawing.ts";
import type { Estimation } from "./use-estimate.ts";
import "./estimate.css";

const EstimateDetails = lazy(() => import("./EstimateDetails.tsx"));

interface EstimateNoteProps {
  run: Run;
  estimation: Estimation;
  onEdit: (edits: Edits) => void;
}

/** One line under the plot, of a steady height: the legend of the estimate, which opens its details. */
export function EstimateNote({ run, estimation, onEdit }: EstimateNoteProps): JSX.Element {
  const { status, estimate, warnings = [], fraction, start, cancel } = estimation;
  const [wasOpened, setOpened] = useState(false);
  if (status !== "done") {
    const isAsked = fraction !== undefined;
    return (
      <p class="estimate-note" data-estimate={status}>
        {status === "running" &&
          `Estimating the grid’s error${isAsked ? `: ${Math.floor(100 * fraction)}%` : "…"}`}
        {(isAsked || status === "unasked") && (
          <button type="button" class="link" onClick={isAsked ? cancel : start}>
            {isAsked ? "Cancel" : "Estimate the grid’s error"}
          </button>
        )}
      </p>
    );
  }
  const isDoubtful = warnings.length > 0;
  return (
    <div class="estimate-note" data-estimate={status}>
      {estimateLines(estimate, 0).map((line) => (
        <span key={line.label}>
          <Swatch entry={line} />
          {line.label}
        </span>
      ))}
      <button
        type="button"
        class={isDoubtful ? "link doubtful" : "link"}
        popovertarget="estimate-details"
        onClick={() => setOpened(true)}
      >
        {isDoubtful ? "⚠ Too coarse" : "Accuracy"}
      </button>
      <div id="estimate-details" class="card estimate-details" popover="auto">
        {wasOpened && <EstimateDetails run={run} estimate={estimate} warnings={warnings} onEdit={onEdit} />}
      </div>
    </div>
  );
}
