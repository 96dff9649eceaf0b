import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { excerpt } from "../../../formula/spelling.ts";
import type { ReadOptions } from "../../../problem/tables/schema.ts";
import { fingerprint } from "../../link/fingerprint.ts";
import { linkCaveat } from "../../link/state.ts";
import { FileButton } from "../../ui/controls.tsx";
import { IconButton } from "../../ui/Icon.tsx";
import { Notice, Progress } from "../../ui/layout.tsx";
import type { Draft } from "../draft.ts";
import { inFormWords } from "../labels.ts";
import { dropped } from "./drop.ts";
import { SourceForm } from "./SourceForm.tsx";
import { readSource, type Source } from "./sources.ts";
import { TableCard } from "./TableCard.tsx";
import { suggestName, TABLES, tablesIn } from "./table-edits.ts";
import "./tables.css";

/** A file that is not yet a table: it is being read, or its `source` has a fault. */
interface Arrival {
  file: File;
  source?: Source;
}

export default function TablesForm({ draft }: { draft: Draft }): JSX.Element {
  const [arrivals, setArrivals] = useState<Arrival[]>([]);
  // A long file takes seconds, in which the form may be edited.
  const latest = useRef(draft);
  latest.current = draft;
  const end = useRef<HTMLDivElement>(null);
  const reveal = (): void => end.current?.scrollIntoView({ block: "nearest" });

  const put = (file: File, arrival: Arrival | null): void =>
    setArrivals((all) => [...all.filter((other) => other.file !== file), ...(arrival ? [arrival] : [])]);
  const read = async (file: File, options: ReadOptions = {}): Promise<void> => {
    put(file, { file });
    const { source, points } = await readSource(file, options);
    put(file, points ? null : { file, source });
    const name = suggestName(latest.current.contents, [source.data?.names[1] ?? "", file.name]);
    if (points) latest.current.edit({ [`${TABLES}.${name}`]: { points } });
    requestAnimationFrame(reveal);
  };
  /** One at a time, so that each finds the form with the last one's table in it. */
  const readAll = async (files: File[]): Promise<void> => {
    for (const file of files) await read(file);
  };
  const replace = (old: number[][], points: number[][]): void => {
    const isOld = (own: number[][]): boolean => fingerprint({ points: own }) === fingerprint({ points: old });
    const [name] = tablesIn(latest.current.contents).findLast(([, table]) => isOld(table.points)) ?? [];
    if (name) latest.current.edit({ [`${TABLES}.${name}.points`]: points });
  };

  const waiting = dropped.use();
  useEffect(() => {
    if (waiting.length === 0) return;
    dropped.set([]);
    reveal();
    readAll(waiting);
  }, [waiting]);

  const tables = tablesIn(draft.contents);
  const caveat = tables.length > 0 && linkCaveat();
  return (
    <>
      {tables.map(([name, table], place) => (
        // By place, so that the field of the name keeps its focus while that changes.
        <TableCard key={place} name={name} table={table} draft={draft} onReplace={replace} />
      ))}
      {arrivals.map(({ file, source }) => (
        <section key={file} class="table-card stack" aria-label={`File ${file.name}`}>
          <div class="table-head">
            <b>{excerpt(file.name)}</b>
            {source && (
              <IconButton icon="close" label={`Discard ${file.name}`} onClick={() => put(file, null)} />
            )}
          </div>
          {source ? (
            <SourceForm source={source} onRead={(options) => read(file, options)} />
          ) : (
            <Progress label="Reading" />
          )}
        </section>
      ))}
      {draft.fault?.field?.startsWith(TABLES) && (
        <Notice tone="error">{inFormWords(draft.fault.message)}</Notice>
      )}
      {caveat && <Notice tone={caveat.tone}>{caveat.text}</Notice>}
      <div ref={end} class="drop-zone">
        <FileButton
          label="Choose a data file"
          accept=".csv,.tsv,.txt,.dat,.epw,.lvm,.log,text/*"
          multiple
          onFiles={readAll}
        />
        <p class="hint">
          Or drop one anywhere. Two of its columns become a function for any formula, such as{" "}
          <code>outdoor(t)</code> or <code>k(u)</code>. The file stays in this browser.
        </p>
      </div>
    </>
  );
}
