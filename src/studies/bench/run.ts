import { version as packageVersion } from "../../../package.json";
import { DeviceLostError, type Gpu } from "../../devices/gpu/device.ts";
import { BackendError } from "../../errors.ts";
import type { Spec } from "../../problem/spec.ts";
import type { Backend } from "../../run/result.ts";
import { Cancelled, Yielder } from "../../yielder.ts";
import { modelTime } from "../costs/model.ts";
import { measureCoarse, measureSetup, measureSweeps } from "../costs/probes.ts";
import { fitSize } from "../costs/stopwatch.ts";
import { inspectMachine, requestSoundGpu } from "./machine.ts";
import { cutRod, drivenPlate, RODS, type Rod } from "./problems.ts";
import { type Contender, type Finish, Track } from "./race.ts";
import { type Race, REPORT_KIND, REPORT_VERSION, type Report, reportText, SUBJECTS } from "./report.ts";
import { type Suite, type Suites, WHOLE_STEPS } from "./suites.ts";
import { fitTrial, type Size, type Subject, type Trial, timeTrials } from "./throughput.ts";
import { subjectName } from "./words.ts";

/** The fitted propagator is at its best from this many steps a window on, so a race has no fewer. */
const FEWEST_RACED_STEPS = 128;
/** Shorter windows converge more slowly, and nobody would choose them. */
const FEWEST_STEPS = 32;
/** Fewer would show no trend, so a plate is raced on this many however long they take. */
const FEWEST_MESHES = 2;
/** The parts of a benchmark, and about when each ends. */
const STAGES = {
  scored: [0, 0.2],
  "driven-rod": [0.2, 0.3],
  "radiating-rod": [0.3, 0.4],
  scaling: [0.4, 0.55],
  plate: [0.55, 0.75],
  kernels: [0.75, 1],
};

export interface BenchProgress {
  label: string;
  fraction: number;
  /** What has been measured so far. */
  report: Report;
}

export interface BenchOptions {
  /** `auto` measures the CPU alone where there is no GPU, and `gpu` then refuses. */
  backend?: Backend;
  signal?: AbortSignal;
  onProgress?: (progress: BenchProgress) => void;
}

/** Measures this machine. Once `signal` aborts, it returns what it has, with the status `cancelled`. */
export async function runBenchmark(suites: Suites, options: BenchOptions = {}): Promise<Report> {
  const notes: string[] = [];
  let gpu: Gpu | null = null;
  try {
    if (options.backend !== "cpu") gpu = await requestSoundGpu();
  } catch (error) {
    if (!(error instanceof BackendError) || options.backend === "gpu") throw error;
    notes.push(reportText(`Only the CPU was measured: ${error.message}.`));
  }
  const suite = gpu?.adapter.software ? suites.small : suites.large;
  const report: Report = {
    kind: REPORT_KIND,
    version: REPORT_VERSION,
    status: "cancelled",
    effort: suite.effort,
    createdAt: new Date().toISOString(),
    packageVersion,
    machine: await inspectMachine(gpu),
    throughput: [],
    races: [],
    scaling: [],
    notes,
  };
  try {
    await new Benchmark(gpu, suite, report, options).run();
    report.status = "complete";
  } catch (error) {
    // A GPU that gives out costs the rest of the benchmark, not what came before.
    if (error instanceof BackendError) notes.push(reportText(`The benchmark ended early: ${error.message}.`));
    else if (!(error instanceof Cancelled)) throw error;
  }
  return report;
}

/** Fills in a report. */
class Benchmark {
  private readonly gpu: Gpu | null;
  private readonly suite: Suite;
  private readonly report: Report;
  private readonly onProgress: BenchOptions["onProgress"];
  private readonly yielder: Yielder;
  private readonly track: Track;
  private readonly backends: Contender["backend"][];

  constructor(gpu: Gpu | null, suite: Suite, report: Report, { signal, onProgress }: BenchOptions) {
    this.gpu = gpu;
    this.suite = suite;
    this.report = report;
    this.onProgress = onProgress;
    this.yielder = new Yielder(signal);
    this.track = new Track(this.yielder);
    this.backends = gpu ? ["cpu", "gpu"] : ["cpu"];
  }

  async run(): Promise<void> {
    await this.score();
    const finishes: Finish[][] = [];
    for (const rod of RODS) finishes.push(await this.raceRod(rod));
    await this.scale(this.report.races[0], finishes[0]);
    await this.racePlate();
    await this.timeKernels();
  }

  private announce(stage: keyof typeof STAGES, label: string, done: number): void {
    const [from, to] = STAGES[stage];
    this.onProgress?.({ label, fraction: from + done * (to - from), report: this.report });
  }

  private contenders(spec: Spec): Contender[] {
    // A software adapter's first choice is Thomas, which would leave all but one of its lanes idle.
    const kernel = this.gpu?.adapter.software ? "scan" : "auto";
    return [
      ...this.backends.map((backend): Contender => ({ method: "sequential", backend, spec, kernel })),
      ...this.backends.map((backend): Contender => ({ method: "parareal", backend, spec })),
    ];
  }

  /** Sequential stepping on an adapter, and anything on a software one, would take minutes here and not win. */
  private async score(): Promise<void> {
    const { elements, steps, windows } = this.suite.scored;
    const contenders = this.contenders(cutRod("driven-rod", elements, steps, windows)).filter(
      ({ method, backend }) => backend === "cpu" || (method === "parareal" && !this.gpu?.adapter.software),
    );
    const finishes = await this.track.race(contenders, this.suite.rounds, (done) =>
      this.announce("scored", "The score: a million steps of the driven rod", done),
    );
    this.report.scored = toRace("driven-rod", contenders[0].spec, finishes);
  }

  private async raceRod(rod: Rod): Promise<Finish[]> {
    const { elements, windows, runTime } = this.suite.rods;
    const name = rod.replace("-", " ");
    const slowest = async (steps: number): Promise<number> => {
      this.announce(rod, `Fitting the ${name} to this machine`, 0);
      let most = 0;
      for (const contender of this.contenders(cutRod(rod, elements, steps, windows))) {
        const time = await this.track.timeOnce(contender);
        // A run that would end the search may only have been compiling or tuning.
        most = Math.max(most, time > runTime / 2 ? await this.track.timeOnce(contender) : time);
      }
      return most;
    };
    const spec = cutRod(
      rod,
      elements,
      await fitSize(FEWEST_RACED_STEPS * windows, WHOLE_STEPS, runTime, slowest),
      windows,
    );
    const finishes = await this.track.race(this.contenders(spec), this.suite.rounds, (done) =>
      this.announce(rod, `Time to tolerance, on the ${name}`, done),
    );
    this.report.races.push(toRace(rod, spec, finishes));
    return finishes;
  }

  /** At the race's own window count its results are taken over, so that a report shows one time for one run. */
  private async scale(race: Race, raced: Finish[]): Promise<void> {
    const { backends, suite } = this;
    const { signal } = this.yielder;
    const inWindows = (windows: number): Spec => cutRod("driven-rod", race.elements, race.steps, windows);
    const run = inWindows(race.windows);
    const counts = suite.scaling.filter((windows) => race.steps / windows >= FEWEST_STEPS);
    const setup = measureSetup(run);
    const hostCosts = await measureCoarse(run, signal);
    for (const [turn, backend] of backends.entries()) {
      const announce = (index: number): void => {
        const label = `Speed-up with ${counts[index]} windows`;
        this.announce("scaling", label, (turn + index / counts.length) / backends.length);
      };
      announce(0);
      const costs = await measureSweeps(run, { backend, signal }, [1, ...counts]);
      for (const [index, windows] of counts.entries()) {
        announce(index);
        const [{ entry, doubleSweeps }] =
          windows === race.windows
            ? raced.filter(({ entry }) => entry.method === "parareal" && entry.backend === backend)
            : await this.track.race(
                [{ method: "parareal", backend, spec: inWindows(windows) }],
                suite.rounds,
              );
        const { time, error, limit } = entry;
        const iterations = entry.iterations ?? 1;
        const workload = {
          windows,
          stepsPerWindow: race.steps / windows,
          iterations,
          doubleSweeps,
          ...hostCosts,
        };
        const model = { setup, ...modelTime(costs, workload) };
        this.report.scaling.push({ backend, windows, iterations, time, model, error, limit });
      }
    }
  }

  /** The steps stay the same, so only the mesh tells one race from the next. */
  private async racePlate(): Promise<void> {
    const { elements: meshes, windows, stepsPerWindow, runTime } = this.suite.plate;
    const planes: Race[] = [];
    this.report.planes = planes;
    for (const [index, elements] of meshes.entries()) {
      const last = planes.at(-1);
      if (last && planes.length >= FEWEST_MESHES) {
        const slowest = Math.max(...last.entries.map(({ time }) => time.median));
        if (slowest * (elements / last.elements) ** 2 > runTime) return;
      }
      const spec = drivenPlate(elements, windows * stepsPerWindow, windows);
      // Beside an adapter, parareal on the CPU would take longest and answer nothing that is asked here.
      const contenders = this.contenders(spec).filter(
        ({ method, backend }) => method === "sequential" || backend === this.backends.at(-1),
      );
      const finishes = await this.track.race(contenders, this.suite.rounds, (done) =>
        this.announce(
          "plate",
          `A plate of ${elements} × ${elements} elements`,
          (index + done) / meshes.length,
        ),
      );
      planes.push({ ...toRace("driven-plate", spec, finishes), elements });
    }
  }

  private async timeKernels(): Promise<void> {
    const { centre, nodes, windows } = this.suite.throughput;
    const sizes = [
      centre,
      ...nodes.filter((count) => count !== centre.nodes).map((count) => ({ ...centre, nodes: count })),
      ...windows.filter((count) => count !== centre.windows).map((count) => ({ ...centre, windows: count })),
    ];
    for (const [index, size] of sizes.entries()) {
      const subjects = this.subjects(size === centre);
      const trials: Trial[] = [];
      try {
        for (const [turn, subject] of subjects.entries()) {
          const label = `Kernels at ${size.nodes} nodes and ${size.windows} windows`;
          this.announce("kernels", label, (index + turn / (subjects.length + 2)) / sizes.length);
          trials.push(...(await this.trialIfPossible(subject, size)));
        }
        this.report.throughput.push(...(await timeTrials(trials, this.suite.rounds)));
      } finally {
        for (const trial of trials) trial.dispose();
      }
    }
  }

  private subjects(withTwoFloat: boolean): Subject[] {
    const cpu: Subject = { subject: "cpu", precision: "double" };
    if (!this.gpu) return [cpu];
    const singles = SUBJECTS.filter((subject) => subject !== "cpu");
    const doubles = withTwoFloat ? this.suite.throughput.twoFloat : [];
    return [
      ...singles.map((subject): Subject => ({ subject, precision: "single" })),
      ...doubles.map((subject): Subject => ({ subject, precision: "double" })),
      cpu,
    ];
  }

  private async trialIfPossible(subject: Subject, size: Size): Promise<Trial[]> {
    try {
      return [await fitTrial(this.gpu, subject, size, this.suite.throughput.sweepTime, this.yielder)];
    } catch (error) {
      if (!(error instanceof BackendError) || error instanceof DeviceLostError) throw error;
      // What follows the semicolon is advice for a run.
      const [reason] = error.message.split(";");
      const place = /mesh/.test(reason) ? ` at ${size.nodes} nodes` : "";
      const note = reportText(`${subjectName(subject.subject)} was left out${place}. ${reason}.`);
      if (!this.report.notes.includes(note)) this.report.notes.push(note);
      return [];
    }
  }
}

function toRace(
  problem: Race["problem"],
  { grid: { elements, steps }, parareal }: Spec,
  finishes: Finish[],
): Race {
  const windows = Math.ceil(steps / parareal.stepsPerWindow);
  return {
    problem,
    elements,
    steps,
    windows,
    tolerance: parareal.tolerance,
    entries: finishes.map(({ entry }) => entry),
  };
}
