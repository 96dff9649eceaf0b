import type { ComponentChildren, JSX } from "preact";
import { allRaces } from "../../studies/bench/findings.ts";
import { plateTable } from "../../studies/bench/plate.ts";
import type { Report } from "../../studies/bench/report.ts";
import { raceTable, scalingTable, type Table, throughputTable } from "../../studies/bench/tables.ts";
import { machineName } from "../../studies/bench/words.ts";
import { Fold } from "../ui/layout.tsx";
import { DataTable } from "./DataTable.tsx";
import { PlatePlots } from "./PlatePlots.tsx";
import { KernelPlots, paceRange, SpeedUpPlot, speedUpRange } from "./plots.tsx";
import { PartsLegend, RaceBars } from "./RaceBars.tsx";
import type { Shelved } from "./shelf.ts";

interface SectionProps {
  title: string;
  shown: Shelved[];
  /** A report's figure, and the tables behind it. */
  figure(report: Report): ComponentChildren;
  tables(report: Report): Table[];
  children: ComponentChildren;
}

/** A question, and each report's answer in a column of its own. */
function Section({ title, shown, figure, tables, children }: SectionProps): JSX.Element {
  const answers = shown.map(({ id, source, report }) => {
    const filled = tables(report).filter(({ rows }) => rows.length > 0);
    return (
      <div key={id} class="stack">
        {shown.length > 1 && (
          <h3>
            {machineName(report.machine)} <span class="hint">{source}</span>
          </h3>
        )}
        {filled.length === 0 ? (
          <p class="unmeasured">Not measured</p>
        ) : (
          <>
            {figure(report)}
            <Fold title="The numbers">
              {filled.map((table, index) => (
                <DataTable key={index} table={table} />
              ))}
            </Fold>
          </>
        )}
      </div>
    );
  });
  return (
    <section class="stack">
      <h2>{title}</h2>
      <p class="prose">{children}</p>
      {shown.length > 0 && <div class="columns side-by-side">{answers}</div>}
    </section>
  );
}

export function Findings({ shown }: { shown: Shelved[] }): JSX.Element {
  const reports = shown.map(({ report }) => report);
  return (
    <div class={shown.length > 0 ? "stack findings" : "columns findings"}>
      <Section
        title="Time to tolerance"
        shown={shown}
        tables={(report) => allRaces(report).map((race) => raceTable(report, race))}
        figure={(report) => (
          <>
            <div class="columns">
              {allRaces(report).map((race, index) => (
                <RaceBars key={index} machine={report.machine} race={race} />
              ))}
            </div>
            <PartsLegend />
          </>
        )}
      >
        A rod is shaken by a fast chirp, so that every one of its steps is needed, and each method solves it
        to ten digits. Parareal takes every fine step once an iteration, and adds a coarse sweep that runs
        window after window. The score comes from the whole million steps. The other races, one of them
        nonlinear, are shortened to what the slowest method takes in reasonable time.
      </Section>
      <Section
        title="How many windows does it take?"
        shown={shown}
        tables={(report) => [scalingTable(report)]}
        figure={(report) => (
          <div class="columns">
            <SpeedUpPlot report={report} backend="gpu" range={speedUpRange(reports)} />
            <SpeedUpPlot report={report} backend="cpu" range={speedUpRange(reports)} />
          </div>
        )}
      >
        The shortened run, cut into more and more windows, against the best sequential stepping. With N
        windows and K iterations, even a processor for each window gains no more than N/K, and the coarse
        sweep grows with N. The cost model adds up sweeps that were timed on their own; it is not fitted to
        the measured curve.
      </Section>
      <Section
        title="On a plane"
        shown={shown}
        tables={(report) => [plateTable(report)]}
        figure={(report) => <PlatePlots report={report} reports={reports} />}
      >
        A plate with a flickering source, solved to nine digits in the same steps on finer and finer meshes. A
        small plane leaves most of a GPU idle, so more windows cost it little. Once one window fills the
        device, parareal only repeats work that sequential stepping does once.
      </Section>
      <Section
        title="The kernels"
        shown={shown}
        tables={({ throughput }) => [throughputTable(throughput)]}
        figure={(report) => <KernelPlots report={report} range={paceRange(reports)} />}
      >
        The cost of one BDF2 step at one node of one window, in single precision and without transfers; lower
        is faster. Two textbook solvers and the CPU, in float64, give the scale. A curve that still falls as
        windows are added belongs to a device that is not yet full.
      </Section>
    </div>
  );
}
