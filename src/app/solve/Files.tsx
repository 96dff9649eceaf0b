import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { LIMITS } from "../../problem/limits.ts";
import { currentUrl, linkCaveat } from "../link/state.ts";
import { FileButton } from "../ui/controls.tsx";
import { downloadJson } from "../ui/download.ts";
import { messageOf } from "../ui/format.ts";
import { Notice } from "../ui/layout.tsx";
import type { Run } from "./runs.ts";
import type { Setup } from "./setup.ts";
import { type WrittenSpec, writtenSpec } from "./written-spec.ts";

interface FilesProps {
  setup: Setup;
  onOpen: (spec: WrittenSpec) => void;
  /** The run of what the form holds; null while the form has a mistake. */
  run: Run | null;
}

interface Note {
  tone: "info" | "warning" | "error";
  text: string;
  /** A link to copy by hand. */
  link?: string;
  /** The note goes when the settings change. */
  about: Setup;
}

export default function Files({ setup, onOpen, run }: FilesProps): JSX.Element {
  const [note, setNote] = useState<Note | null>(null);
  const tell = (tone: Note["tone"], text: string, link?: string): void =>
    setNote({ tone, text, link, about: setup });

  const open = async ([file]: File[]): Promise<void> => {
    try {
      const { readJson } = await import("../../studies/json-file/read.ts");
      // One byte past the limit is enough for the reader to refuse the file.
      const bytes = new Uint8Array(await file.slice(0, LIMITS.dataBytes + 1).arrayBuffer());
      onOpen(writtenSpec(readJson(bytes)));
      setNote(null);
    } catch (error) {
      tell("error", `${file.name} was not opened. ${messageOf(error)}`);
    }
  };
  const copyLink = async (): Promise<void> => {
    const url = currentUrl();
    const caveat = linkCaveat();
    if (caveat?.tone === "warning") return tell("warning", `No link was copied. ${caveat.text}`);
    try {
      await navigator.clipboard.writeText(url);
      tell("info", `Link copied. It holds every setting. ${caveat?.text ?? ""}`.trim());
    } catch {
      if (url === location.href)
        tell("info", "The clipboard is out of reach. Copy the address bar: it holds every setting.");
      else
        tell(
          "info",
          "The clipboard is out of reach, and the browser has stopped updating the address bar. Copy the link from here.",
          url,
        );
    }
  };

  return (
    <>
      <div class="buttons">
        <button type="button" onClick={copyLink}>
          Copy link
        </button>
        <FileButton label="Open spec" accept=".json,.jsonc,.txt" onFiles={open} />
        <button type="button" disabled={!run} onClick={() => downloadJson("parareal-spec.json", setup.spec)}>
          Save spec
        </button>
      </div>
      {!run && <p class="hint">The form has a mistake, so it is no spec yet. A link keeps it as typed.</p>}
      {note?.about === setup && (
        <Notice tone={note.tone} onDismiss={() => setNote(null)}>
          {note.text}
          {note.link && (
            <input
              class="shared-link"
              readOnly
              aria-label="Link"
              value={note.link}
              onFocus={(event) => event.currentTarget.select()}
            />
          )}
        </Notice>
      )}
    </>
  );
}
