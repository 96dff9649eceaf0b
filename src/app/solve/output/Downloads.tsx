import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { isPlane } from "../../../problem/plane.ts";
import { useMeasurement } from "../../benchmark/use-measurement.ts";
import { download } from "../../ui/download.ts";
import { Notice, Progress } from "../../ui/layout.tsx";
import { createTask, type Task } from "../../ui/task.ts";
import { inFormWords } from "../labels.ts";
import type { Run } from "../runs.ts";
import type { Cursor, Job } from "../setup.ts";
import { type Stage, toBlob } from "./blob.ts";
import { CSV_FILES, type Source } from "./csv-files.ts";
import type { Recording } from "./record.worker.ts";

const record = createTask<Recording, Stage, Blob>(
  () => new Worker(new URL("./record.worker.ts", import.meta.url), { type: "module" }),
);

interface Order {
  fileName: string;
  source: Source;
  job: Job;
}

const makeFile: Task<Order, Stage, Blob> = ({ fileName, source, job }, options) =>
  typeof source === "function"
    ? toBlob(fileName, source(), options?.signal, options?.onEvent)
    : record({ ...job, fileName, spec: { ...job.spec, output: source } }, options);

/** `run` is that of what the form holds, and null while the form has a mistake. */
export function Downloads({ run, cursor }: { run: Run | null; cursor: Cursor }): JSX.Element {
  const making = useMeasurement(makeFile, { onDone: (blob, { fileName }) => download(fileName, blob) });
  // A file of earlier settings must not arrive under later ones.
  useEffect(() => making.cancel, [run?.result]);
  const save = (fileName: string, source?: Source | null): void => {
    if (run && source) making.start({ fileName, source, job: run.job });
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
              disabled={!file?.source || making.running}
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
                  disabled={making.running}
                  onClick={() => save(file.fileName.replace(/csv$/, "npy"), file.array)}
                >
                  As .npy
                </button>
              )}
            </p>
          </div>
        );
      })}
      {making.running && <Progress label="Starting" {...making.event} onCancel={making.cancel} />}
      {making.failure && <Notice tone="error">{inFormWords(making.failure)}</Notice>}
    </fieldset>
  );
}
