import { BackendChoice } from "../../backends/choice.ts";
import { stepSequentially } from "../../parareal/sequential.ts";
import type { FineSweeper } from "../../parareal/sweeper.ts";
import { planScalarRun } from "../../plan.ts";
import { presets } from "../../problem/presets.ts";
import { parseSpec, type Spec } from "../../problem/spec.ts";
import type { Kernel, Precision } from "../../run.ts";
import { distance, norm } from "../../space/norms.ts";
import type { Yielder } from "../../yielder.ts";
import { solveWhole, withParareal } from "../costs/probes.ts";
import { median, summarise, takeTurns } from "../costs/stopwatch.ts";
import { accuracyOf, type Entry } from "./report.ts";
import { stepPlainly } from "./throughput.ts";

/** What `converged` promises of the true error, as a multiple of the tolerance. */
const ALLOWED_EXCESS = 10;

export interface Contender extends Pick<Entry, "method" | "backend"> {
  spec: Spec;
  precision?: Precision;
  kernel?: Kernel;
}

/** A race's entry, and how many of its sweeps were in two-float or float64. */
export interface Finish {
  entry: Entry;
  doubleSweeps: number;
}

interface Outcome extends Pick<Entry, "kernel" | "iterations" | "split"> {
  milliseconds: number;
  doubleSweeps: number;
  /** Null if it did not get there. */
  final: Float64Array | null;
}

/** The paper's case (b), whose solution is as large at the end as at the start. */
export function caseB(elements: number, steps: number, windows: number, tolerance: number = 1e-10): Spec {
  return parseSpec({
    problem: presets["long-run"].problem,
    grid: { elements, steps },
    parareal: { stepsPerWindow: Math.ceil(steps / windows), tolerance },
  });
}

/** Times whole runs, from a spec to its solution, and checks each against plain float64 stepping. */
export class Track {
  private readonly yielder: Yielder;
  /** By problem and grid: the relative error of a state at the end time. */
  private readonly judges = new Map<string, (final: Float64Array) => number>();

  constructor(yielder: Yielder) {
    this.yielder = yielder;
  }

  /** One run, neither warmed up nor checked. */
  async timeOnce(contender: Contender): Promise<number> {
    return (await this.run(contender)).milliseconds;
  }

  async race(
    contenders: Contender[],
    rounds: number,
    onProgress?: (fraction: number) => void,
  ): Promise<Finish[]> {
    const trials = contenders.map((contender) => (): Promise<Outcome> => this.run(contender));
    const finishes: Finish[] = [];
    for (const [index, outcomes] of (await takeTurns(trials, rounds, onProgress)).entries()) {
      const { method, backend, spec } = contenders[index];
      const judge = await this.judgeOf(spec);
      const { kernel, iterations, doubleSweeps } = outcomes[outcomes.length - 1];
      const part = (name: keyof Entry["split"]): number =>
        Math.max(median(outcomes.map(({ split }) => split[name])), 0);
      const errors = outcomes.map(({ final }) => (final ? judge(final) : Number.NaN));
      const entry = {
        method,
        backend,
        kernel,
        iterations,
        time: summarise(outcomes.map(({ milliseconds }) => milliseconds)),
        split: { fine: part("fine"), coarse: part("coarse"), transfer: part("transfer") },
        ...accuracyOf(errors, ALLOWED_EXCESS * spec.parareal.tolerance),
      };
      finishes.push({ entry, doubleSweeps });
    }
    return finishes;
  }

  private async judgeOf(spec: Spec): Promise<(final: Float64Array) => number> {
    const key = JSON.stringify([spec.problem, spec.grid]);
    let judge = this.judges.get(key);
    if (!judge) {
      const plan = planScalarRun(inOneWindow(spec));
      const { space } = plan;
      const expected = await stepPlainly(plan, this.yielder);
      const scale = Math.max(norm(space, plan.history), norm(space, expected));
      judge = (final) => distance(space, final, expected, new Float64Array(space.size)) / scale;
      this.judges.set(key, judge);
    }
    return judge;
  }

  private async run(contender: Contender): Promise<Outcome> {
    await this.yielder.pause();
    return contender.method === "parareal" ? this.iterate(contender) : this.step(contender);
  }

  private async iterate({ spec, backend, precision, kernel }: Contender): Promise<Outcome> {
    const result = await solveWhole(spec, { backend, precision, kernel, signal: this.yielder.signal });
    const { fine, coarse, transfer, total } = result.timings;
    return {
      milliseconds: total,
      kernel: result.kernel,
      iterations: Math.max(result.iterations.length - 1, 1),
      doubleSweeps: result.sweeps.double,
      split: { fine, coarse, transfer },
      final: result.status === "converged" ? Float64Array.from(result.final) : null,
    };
  }

  /** As one window, so that it pays for no edges. */
  private async step({ spec, backend, kernel }: Contender): Promise<Outcome> {
    const started = performance.now();
    const plan = planScalarRun(inOneWindow(spec));
    const backends = new BackendChoice(plan, { backend, kernel, precision: "double" });
    const split = { fine: 0, coarse: 0, transfer: 0 };
    try {
      await backends.open();
      const metered: FineSweeper = {
        engine: backends.engine,
        async sweep(sweep) {
          const sweepStarted = performance.now();
          const outcome = await backends.current.sweep(sweep);
          split.transfer += outcome.transfer;
          split.fine += performance.now() - sweepStarted - outcome.transfer - outcome.setup;
          return outcome;
        },
        dispose() {},
      };
      const final = (await stepSequentially(plan, metered, this.yielder))?.edges.at(1) ?? null;
      const milliseconds = performance.now() - started;
      return {
        milliseconds,
        kernel: backends.engine.kernel,
        iterations: null,
        doubleSweeps: 1,
        split,
        final,
      };
    } finally {
      backends.dispose();
    }
  }
}

function inOneWindow(spec: Spec): Spec {
  return withParareal(spec, { stepsPerWindow: spec.grid.steps });
}
