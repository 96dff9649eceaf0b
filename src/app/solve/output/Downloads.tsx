import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { isPlane } from "../../../problem/plane.ts";
import { useMeasurement } from "../../benchmark/use-measurement.ts";
import { download } from "../../ui/download.ts";
import { Notice, Progress } from "../../ui/layout.tsx";
import { createTask } from "../../ui/task.ts";
import { inFormWords } from "../labels.ts";
import type { Run } from "../runs.ts";
import type { Cursor } from "../setup.ts";
import { CSV_FILES, type Source } from "./csv-files.ts";
import type { Recording } from "./record.worker.ts";

const record = createTask<Recording, number, Blob>(
  () => new Worker(new URL("./record.worker.ts", import.meta.url), { type: "module" }),
);

/** `run` is that of what the form holds, and null while the form has a mistake. */
export function Downloads({ run, cursor }: { run: Run | null; cursor: Cursor }): JSX.Element {
  const awaited = useRef("");
  const recording = useMeasurement(record, { onDone: (blob) => download(awaited.current, blob) });
  // A file of earlier settings must not arrive under later ones.
  useEffect(() => recording.cancel, [run?.result]);
  const save = (fileName: string, source?: Source | null): void => {
    if (typeof source === "function") download(fileName, source());
    else if (run && source) {
      awaited.current = fileName;
      recording.start({ ...run.job, fileName, spec: { ...run.job.spec, output: source } });
    }
  };
  return (
    <fieldset class="field downloads">
      <legend>Download as CSV</legend>
      {Object.entries(CSV_FILES).map(([label, offer]) => {
        const file = run && offer(run, cursor);
        return (
          <div key={label} class="download">
            <button
              type="button"
              disabled={!file?.source || recording.running}
              onClick={() => file && save(file.fileName, file.source)}
            >
              {label}
            </button>
            <p class="hint">
              {file?.contents ?? "None yet for these settings."}{" "}
              {file?.array && run && isPlane(run.job.spec.problem) && (
                <button
                  type="button"
                  class="link"
                  aria-label={`${label} as .npy`}
                  disabled={recording.running}
                  onClick={() => save(file.fileName.replace(/csv$/, "npy"), file.array)}
                >
                  As .npy
                </button>
              )}
            </p>
          </div>
        );
      })}
      {recording.running && (
        <Progress
          label={`Running again: iteration ${(recording.event ?? 0) + 1}`}
          onCancel={recording.cancel}
        />
      )}
      {recording.failure && <Notice tone="error">{inFormWords(recording.failure)}</Notice>}
    </fieldset>
  );
}
