import "./benchmark.css";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Report } from "../../studies/bench/report.ts";
import type { BenchProgress } from "../../studies/bench/run.ts";
import type { Effort } from "../../studies/bench/suites.ts";
import { comparisonTable } from "../../studies/bench/tables.ts";
import { FileButton } from "../ui/controls.tsx";
import { Notice, Progress } from "../ui/layout.tsx";
import { createTask } from "../ui/task.ts";
import { DataTable } from "./DataTable.tsx";
import { Findings } from "./Findings.tsx";
import { ReportCard } from "./ReportCard.tsx";
import { openReports, shelf, shelve, THIS_MACHINE } from "./shelf.ts";
import { useMeasurement } from "./use-measurement.ts";

const benchmark = createTask<Effort, BenchProgress, Report>(
  () => new Worker(new URL("./benchmark.worker.ts", import.meta.url), { type: "module" }),
);

export default function BenchmarkView(): JSX.Element {
  const [faults, setFaults] = useState<string[]>([]);
  const { running, event, failure, start, cancel } = useMeasurement(benchmark, {
    onDone: (report) => shelve(THIS_MACHINE, report),
    onStopped: ({ report }) => report.races.length > 0 && shelve(THIS_MACHINE, report),
  });
  const growing = event && { id: 0, source: THIS_MACHINE, report: event.report };
  const shown = [...shelf.use(), ...(growing ? [growing] : [])];

  return (
    <div class="page benchmark" data-state={running ? "running" : "idle"}>
      <header class="stack">
        <h1>Does parallel in time pay on this machine?</h1>
        <p class="prose">
          Parareal does several times the work of plain time stepping, and wins only where enough of that work
          runs at once. This measures whether it does. Each time is a median after a warm-up, and each timed
          result is checked against float64 stepping. Save the report, and open others beside it to compare
          machines.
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
