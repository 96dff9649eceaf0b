import type { JSX } from "preact";
import { downloadJson } from "../ui/download.ts";
import { Notice } from "../ui/layout.tsx";
import type { Draft } from "./draft.ts";
import { inFormWords } from "./labels.ts";
import type { Run } from "./runs.ts";
import { describeDifference } from "./setup.ts";

/** How the resolution check ends a warning that averaging would mend. */
const AVERAGING_ADVICE = 'set grid.sampling to "average"';
const NO_GAIN = "The run gained nothing";

/** The failure, the choices and the warnings of the first run, and the failures of those beside it. */
export function Notices({ runs, draft }: { runs: Run[]; draft: Draft }): JSX.Element {
  const [{ job, failure, start, result }, ...others] = runs;
  const { warnings = [], fallback } = result ?? start ?? {};
  const messages = [
    // The status bar says why the CPU computes, and that a run gained nothing.
    ...warnings.filter(
      (warning) => !(fallback && warning.includes(fallback)) && !warning.startsWith(NO_GAIN),
    ),
    ...others.flatMap((other) =>
      other.failure && !failure
        ? `The run with ${describeDifference(other.job, job)} failed. ${other.failure.message}`
        : [],
    ),
  ];
  return (
    <div class="notices">
      {failure && <Notice tone="error">{inFormWords(failure.message)}</Notice>}
      {result?.chosen && (
        <Notice tone="info">
          {inFormWords(result.chosen.why)}{" "}
          <button
            type="button"
            class="link"
            onClick={() => downloadJson("parareal-chosen-spec.json", result.spec)}
          >
            Save the chosen grid
          </button>
        </Notice>
      )}
      {messages.length > 0 && (
        <Notice tone="warning">
          {messages.map((message) => (
            <p key={message}>{inFormWords(message)}</p>
          ))}
          {messages.some((message) => message.includes(AVERAGING_ADVICE)) && (
            <button type="button" onClick={() => draft.edit({ "grid.sampling": "average" })}>
              Use averages
            </button>
          )}
        </Notice>
      )}
    </div>
  );
}
