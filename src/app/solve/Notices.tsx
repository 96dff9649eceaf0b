import type { JSX } from "preact";
import { Notice } from "../ui/layout.tsx";
import { inFormWords } from "./labels.ts";
import type { Run } from "./runs.ts";
import { describeDifference } from "./setup.ts";

/** The failure and the warnings of the first run, and the failures of those beside it. */
export function Notices({ runs }: { runs: Run[] }): JSX.Element {
  const [{ job, failure, start, result }, ...others] = runs;
  const { warnings = [], fallback } = result ?? start ?? {};
  const messages = [
    // The status bar's badge says why the CPU computes.
    ...warnings.filter((warning) => !(fallback && warning.includes(fallback))),
    ...others.flatMap((other) =>
      other.failure && !failure
        ? `The run with ${describeDifference(other.job, job)} failed. ${other.failure.message}`
        : [],
    ),
  ];
  return (
    <div class="notices">
      {failure && <Notice tone="error">{inFormWords(failure.message)}</Notice>}
      {messages.length > 0 && (
        <Notice tone="warning">
          {messages.map((message) => (
            <p key={message}>{inFormWords(message)}</p>
          ))}
        </Notice>
      )}
    </div>
  );
}
