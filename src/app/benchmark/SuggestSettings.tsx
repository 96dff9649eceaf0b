import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Spec } from "../../problem/spec.ts";
import type { Expectation, Suggestion } from "../../studies/costs/suggest.ts";
import { fingerprint } from "../link/fingerprint.ts";
import { COARSE, inFormWords } from "../solve/labels.ts";
import { count, formatDuration } from "../ui/format.ts";
import { Notice, Progress } from "../ui/layout.tsx";
import { createTask } from "../ui/task.ts";
import type { Question } from "./suggest.worker.ts";
import { useMeasurement } from "./use-measurement.ts";

const suggest = createTask<Question, number, Suggestion>(
  () => new Worker(new URL("./suggest.worker.ts", import.meta.url), { type: "module" }),
);

interface SuggestSettingsProps extends Question {
  onApply(spec: Spec): void;
}

/** All that an answer depends on. It outlives a change of the settings that it is about. */
function keyOf({ spec, options: { backend, precision, kernel } }: Question): string {
  const { stepsPerWindow, coarse, coarseSteps, ...method } = spec.parareal;
  return fingerprint([spec.problem, spec.grid, method, backend, precision, kernel]);
}

function about({ milliseconds }: Pick<Expectation, "milliseconds">): string {
  return `about ${formatDuration(Number(milliseconds.toPrecision(2)))}`;
}

export default function SuggestSettings({ spec, options, onApply }: SuggestSettingsProps): JSX.Element {
  const key = keyOf({ spec, options });
  const [answer, setAnswer] = useState<{ key: string; suggestion: Suggestion } | null>(null);
  const { running, event, failure, start, cancel } = useMeasurement(suggest, {
    onDone: (suggestion, question) => setAnswer({ key: keyOf(question), suggestion }),
  });
  useEffect(() => cancel, [key]);
  const suggestion = answer?.key === key && !running ? answer.suggestion : null;

  return (
    <div class="stack suggestion">
      {suggestion ? (
        <Advice suggestion={suggestion} spec={spec} onApply={onApply} />
      ) : (
        <p class="hint">
          Times this problem’s steps on this machine, and finds the window length, coarse propagator and
          coarse steps that should reach the tolerance soonest. Let any run finish first.
        </p>
      )}
      {failure && <Notice tone="error">{inFormWords(failure)}</Notice>}
      {running ? (
        <Progress label="Measuring" fraction={event ?? undefined} onCancel={cancel} />
      ) : (
        <button type="button" onClick={() => start({ spec, options })}>
          {suggestion ? "Measure again" : "Measure and suggest"}
        </button>
      )}
    </div>
  );
}

type AdviceProps = { suggestion: Suggestion } & Omit<SuggestSettingsProps, "options">;

function Advice({ suggestion: { best, current, sequential }, spec, onApply }: AdviceProps): JSX.Element {
  if (!best) {
    return (
      <Notice tone="warning">
        No setting with several windows is expected to converge. Try update II, a lower order, or more steps
        or iterations.
      </Notice>
    );
  }
  const { stepsPerWindow, coarse, coarseSteps } = best;
  // A spec without coarse steps stays without them.
  const { coarseSteps: present = 1, ...method } = spec.parareal;
  const parareal = { ...method, stepsPerWindow, coarse, ...(coarseSteps > 1 && { coarseSteps }) };
  const isInUse = (setting: Expectation): boolean =>
    setting.stepsPerWindow === spec.parareal.stepsPerWindow &&
    fingerprint(setting.coarse) === fingerprint(spec.parareal.coarse) &&
    setting.coarseSteps === present;
  return (
    <div class="stack" role="status">
      <p>
        <b>
          {count(best.windows, "window")} of {count(stepsPerWindow, "step")} with{" "}
          {typeof coarse === "string" ? COARSE[coarse] : "your own R(s)"}
          {coarseSteps > 1 && ` in ${coarseSteps} coarse steps`}
        </b>{" "}
        should be fastest: {count(best.iterations, "iteration")}, {about(best)}.
        {isInUse(best) && " It is in use."}
        {!isInUse(best) && current && isInUse(current) && ` Your settings should take ${about(current)}.`}
      </p>
      <p class="hint">
        {sequential < best.milliseconds ? "Parareal does not pay here: plain" : "Plain"} stepping on the CPU
        should take {about({ milliseconds: sequential })}. These times leave out pictures and the reference.
      </p>
      {!isInUse(best) && (
        <button type="button" class="primary" onClick={() => onApply({ ...spec, parareal })}>
          Use these settings
        </button>
      )}
    </div>
  );
}
