import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { allRaces } from "../../studies/bench/findings.ts";
import { headlineFigures, missingScore } from "../../studies/bench/headline.ts";
import type { Report } from "../../studies/bench/report.ts";
import { caveats, describeHost, machineName, raceVerdict } from "../../studies/bench/words.ts";
import { downloadJson } from "../ui/download.ts";
import { Notice } from "../ui/layout.tsx";
import { linkToReport } from "./report-link.ts";
import { type Shelved, unshelve } from "./shelf.ts";

/** Whose report it is, and what it found. */
export function ReportCard({ shelved, running }: { shelved: Shelved; running: boolean }): JSX.Element {
  const { source, report } = shelved;
  const { machine, effort, createdAt, status } = report;
  const ending = running ? ", running" : status === "cancelled" ? ", unfinished" : "";
  return (
    <article class="card stack report">
      <div>
        <p class="hint source">{source}</p>
        <h2>{machineName(machine)}</h2>
        <p class="hint">
          {describeHost(machine)} · {effort} benchmark{ending} · {createdAt.slice(0, 10)}
        </p>
      </div>
      {(report.scored || !running) && <HeadlineFigures report={report} />}
      {allRaces(report).map((race, index) => (
        <p key={index} class="verdict">
          {raceVerdict(report, race)}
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
      {!running && <Actions shelved={shelved} />}
    </article>
  );
}

function HeadlineFigures({ report }: { report: Report }): JSX.Element {
  const figures = headlineFigures(report);
  if (figures.length === 0) return <p class="hint">{missingScore(report)}</p>;
  return (
    <dl class="headline">
      {figures.map(({ name, value, meaning }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd class="value">{value}</dd>
          <dd class="hint">{meaning}</dd>
        </div>
      ))}
    </dl>
  );
}

function Actions({ shelved: { id, report, isKept } }: { shelved: Shelved }): JSX.Element {
  const [shared, setShared] = useState<{ link: string; isCopied: boolean } | null>(null);
  const share = async (): Promise<void> => {
    const link = await linkToReport(report);
    try {
      await navigator.clipboard.writeText(link);
      setShared({ link, isCopied: true });
    } catch {
      setShared({ link, isCopied: false });
    }
  };
  return (
    <>
      {!isKept && (
        <Notice tone="warning">
          This browser would not store the report. Save it, or a reload loses it.
        </Notice>
      )}
      <div class="row">
        <button type="button" onClick={share}>
          Copy link
        </button>
        <button
          type="button"
          onClick={() => downloadJson(`parareal-benchmark-${report.createdAt.slice(0, 10)}.json`, report)}
        >
          Save report
        </button>
        <button type="button" onClick={() => unshelve(id)}>
          Close
        </button>
      </div>
      {shared && (
        <Notice onDismiss={() => setShared(null)}>
          {shared.isCopied
            ? "Link copied. It holds the whole report."
            : "This link holds the whole report. Copy it from here."}
          <input
            class="shared-link"
            aria-label="Link to this report"
            readOnly
            value={shared.link}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
        </Notice>
      )}
    </>
  );
}
