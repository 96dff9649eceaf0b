import type { JSX } from "preact";
import { caveats, describeHost, machineName, raceVerdict } from "../../studies/bench/words.ts";
import { downloadJson } from "../ui/download.ts";
import { Notice } from "../ui/layout.tsx";
import { type Shelved, unshelve } from "./shelf.ts";

/** Whose report it is, and what it found. */
export function ReportCard({ shelved, running }: { shelved: Shelved; running: boolean }): JSX.Element {
  const { id, source, report } = shelved;
  const { machine, races, effort, createdAt, status } = report;
  const day = createdAt.slice(0, 10);
  const ending = running ? ", running" : status === "cancelled" ? ", unfinished" : "";
  return (
    <article class="card stack report">
      <div>
        <p class="hint">{source}</p>
        <h2>{machineName(machine)}</h2>
        <p class="hint">
          {describeHost(machine)} · {effort} benchmark{ending} · {day}
        </p>
      </div>
      {races.map((race, index) => (
        <p key={index} class="verdict">
          {raceVerdict(machine, race)}
        </p>
      ))}
      {caveats(report).map((caveat) => (
        <Notice key={caveat} tone="warning">
          {caveat}
        </Notice>
      ))}
      {report.notes.map((note, index) => (
        <p key={index} class="hint">
          {note}
        </p>
      ))}
      {!running && (
        <div class="row">
          <button type="button" onClick={() => downloadJson(`parareal-benchmark-${day}.json`, report)}>
            Save report
          </button>
          <button type="button" onClick={() => unshelve(id)}>
            Close
          </button>
        </div>
      )}
    </article>
  );
}
