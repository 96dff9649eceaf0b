import "./benchmark.css";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Report } from "../../studies/bench/report.ts";
import type { BenchProgress } from "../../studies/bench/run.ts";
import type { Effort } from "../../studies/bench/suites.ts";
import { comparisonTable } from "../../studies/bench/tables.ts";
import { useLinkState } from "../link/state.ts";
import { FileButton } from "../ui/controls.tsx";
import { messageOf } from "../ui/format.ts";
import { Notice, Progress } from "../ui/layout.tsx";
import { createTask } from "../ui/task.ts";
import { DataTable } from "./DataTable.tsx";
import { Findings } from "./Findings.tsx";
import { ReportCard } from "./ReportCard.tsx";
import { REPORT_STATE, unpackReport } from "./report-link.ts";
import { openReports, reshelve, shelf, THIS_MACHINE } from "./shelf.ts";
import { useMeasurement } from "./use-measurement.ts";

const benchmark = createTask<Effort, BenchProgress, Report>(
  () => new Worker(new URL("./benchmark.worker.ts", import.meta.url), { type: "module" }),
);

function keepUnfinished({ report }: BenchProgress): void {
  if (report.scored) reshelve(THIS_MACHINE, report);
}

/** Moves a report from the address to the shelf, so that links to the other views do not carry it along. */
function useLinkedReport(onFault: (fault: string) => void): void {
  const [packed, setPacked] = useLinkState<unknown>(REPORT_STATE, (stored) => stored, undefined);
  useEffect(() => {
    if (packed === undefined) return;
    unpackReport(packed).then(
      (report) => {
        reshelve("From a link", report);
        setPacked(undefined, { replace: true });
      },
      (error) => onFault(`This link’s report was not opened: ${messageOf(error)}`),
    );
  }, [packed]);
}

export default function BenchmarkView(): JSX.Element {
  const [faults, setFaults] = useState<string[]>([]);
  const { running, event, failure, start, cancel } = useMeasurement(benchmark, {
    onDone: (report) => reshelve(THIS_MACHINE, report),
    onStopped: keepUnfinished,
  });
  useEffect(() => {
    const keep = (): void => void (event && keepUnfinished(event));
    addEventListener("pagehide", keep);
    return () => removeEventListener("pagehide", keep);
  }, [event]);
  useLinkedReport((fault) => setFaults([fault]));
  const growing = event && { id: "growing", source: THIS_MACHINE, report: event.report, isKept: true };
  const shown = [...shelf.use(), ...(growing ? [growing] : [])];

  return (
    <div class="page benchmark" data-state={running ? "running" : "idle"}>
      <header class="stack">
        <h1>Does parallel in time pay on this machine?</h1>
        <p class="prose">
          Parareal does at least twice the work of plain time stepping, and wins only where enough of that
          work runs at once. This measures whether it does, and gives a score from a workload that is the same
          everywhere. Each time is a median after a warm-up, and each timed result is checked against float64
          stepping. Reports stay in this browser until you close them. Share one as a link or a file, to
          compare machines.
        </p>
        {running ? (
          <Progress label={event?.label ?? "Starting"} fraction={event?.fraction} onCancel={cancel} />
        ) : (
          <div class="row">
            <button type="button" class="primary" onClick={() => start("quick")}>
              Quick benchmark
            </button>
            <button type="button" onClick={() => start("full")}>
              Full benchmark
            </button>
            <FileButton
              label="Open reports"
              accept=".json,application/json"
              multiple
              onFiles={(files) => openReports(files).then(setFaults)}
            />
          </div>
        )}
        <p class="hint">
          The quick one takes about a minute, the full one several. Keep this view in front, and the machine
          idle.
        </p>
        {failure && <Notice tone="error">The benchmark failed: {failure}</Notice>}
        {faults.length > 0 && (
          <Notice tone="error" onDismiss={() => setFaults([])}>
            {faults.map((fault, index) => (
              <p key={index}>{fault}</p>
            ))}
          </Notice>
        )}
      </header>
      {shown.length > 0 && (
        <div class="columns side-by-side">
          {shown.map((shelved) => (
            <ReportCard key={shelved.id} shelved={shelved} running={shelved === growing} />
          ))}
        </div>
      )}
      {shown.length > 1 && <DataTable table={comparisonTable(shown.map(({ report }) => report))} />}
      <Findings shown={shown} />
    </div>
  );
}
