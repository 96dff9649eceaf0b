import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { LIMITS } from "../../problem/limits.ts";
import type { Spec } from "../../problem/spec.ts";
import { toCsv } from "../../studies/csv.ts";
import { currentUrl } from "../link/state.ts";
import { FileButton } from "../ui/controls.tsx";
import { download, downloadJson } from "../ui/download.ts";
import { messageOf } from "../ui/format.ts";
import { Notice } from "../ui/layout.tsx";
import type { Frame } from "./messages.ts";
import type { Run } from "./runs.ts";

interface FilesProps {
  spec: Spec;
  onOpen: (spec: Spec) => void;
  /** The run on display. */
  run: Run | null;
}

export function Files({ spec, onOpen, run }: FilesProps): JSX.Element {
  const [note, setNote] = useState<{ tone: "info" | "error"; text: string } | null>(null);

  const open = async ([file]: File[]): Promise<void> => {
    try {
      const { readSpec } = await import("../../problem/read.ts");
      // One byte past the limit is enough for the reader to refuse the file.
      onOpen(readSpec(new Uint8Array(await file.slice(0, LIMITS.specBytes + 1).arrayBuffer())));
      setNote(null);
    } catch (error) {
      setNote({ tone: "error", text: `${file.name} was not opened. ${messageOf(error)}` });
    }
  };
  const copyLink = async (): Promise<void> => {
    const url = currentUrl();
    try {
      await navigator.clipboard.writeText(url);
      setNote({ tone: "info", text: "Link copied. It holds every setting." });
    } catch {
      setNote({
        tone: "info",
        text: "The clipboard is out of reach. Copy the address bar: it holds every setting.",
      });
    }
  };

  const { result, steps = [] } = run ?? {};
  const frame = steps.at(-1)?.frame;
  const tables: [label: string, name: string, text: (() => string) | null | undefined][] = [
    ["Solution", "solution", frame && (() => spaceTimeCsv(frame))],
    [
      "End state",
      "end-state",
      result &&
        (() =>
          toCsv(
            ["x", "u"],
            result.x.map((x, i) => [x, result.final[i]]),
          )),
    ],
    [
      "History",
      "history",
      run &&
        (() =>
          toCsv(
            ["k", "increment", "error"],
            steps.map(({ k, increment, error }) => [k, increment, error]),
          )),
    ],
  ];
  return (
    <>
      <div class="buttons">
        <button type="button" onClick={copyLink}>
          Copy link
        </button>
        <FileButton label="Open spec" accept=".json,.jsonc,.txt" onFiles={open} />
        <button type="button" onClick={() => downloadJson("parareal-spec.json", spec)}>
          Save spec
        </button>
      </div>
      {note && (
        <Notice tone={note.tone} onDismiss={() => setNote(null)}>
          {note.text}
        </Notice>
      )}
      <fieldset class="field">
        <legend>Download as CSV</legend>
        <div class="buttons">
          {tables.map(([label, name, text]) => (
            <button
              key={name}
              type="button"
              disabled={!text}
              onClick={() => text && download(`parareal-${name}.csv`, text())}
            >
              {label}
            </button>
          ))}
        </div>
      </fieldset>
    </>
  );
}

/** Each time once: at a window's edge, the start of the later window. */
function spaceTimeCsv({ x, times, values }: Frame): string {
  const rows = Array.from(times).flatMap((t, row) =>
    t === times[row + 1] ? [] : Array.from(x, (position, i) => [t, position, values[row * x.length + i]]),
  );
  return toCsv(["t", "x", "u"], rows);
}
