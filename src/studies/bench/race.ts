import { stepSequentially } from "../../parareal/sequential.ts";
import type { Spec } from "../../problem/spec.ts";
import { BackendChoice } from "../../run/backends.ts";
import { planRun } from "../../run/plan.ts";
import type { Kernel, Precision } from "../../stepping/engine.ts";
import type { Propagator } from "../../stepping/propagator.ts";
import type { Yielder } from "../../yielder.ts";
import { opening, solveWhole, withParareal } from "../costs/probes.ts";
import { median, summarise, takeTurns } from "../costs/stopwatch.ts";
import { createJudge, type Judge } from "./judge.ts";
import { accuracyOf, type Entry } from "./report.ts";

/** What `converged` promises of the true error, as a multiple of the tolerance. */
const ALLOWED_EXCESS = 10;
/** A run of more nodes and steps warms up on windows that are cut to this much work in all. */
const MOST_WARM_UP_WORK = 2 ** 26;

export interface Contender extends Pick<Entry, "method" | "backend"> {
  spec: Spec;
  precision?: Precision;
  kernel?: Kernel;
  /** Runs without a signal. With one, a slow adapter is stopped ten times a second, at a cost to the host. */
  isUninterrupted?: boolean;
}

/** A race's entry, and how many of its sweeps were in two-float or float64. */
export interface Finish {
  entry: Entry;
  doubleSweeps: number;
}

interface Outcome extends Pick<Entry, "kernel" | "iterations" | "split"> {
  milliseconds: number;
  wait: number;
  doubleSweeps: number;
  /** Null if it did not get there. */
  final: Float64Array | null;
}

/** Times whole runs, from a spec to its solution, and checks each against float64 stepping. */
export class Track {
  private readonly yielder: Yielder;
  /** By problem and grid. */
  private readonly judges = new Map<string, Judge>();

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
    const trials = contenders.map(
      (contender) =>
        (isWarmUp: boolean): Promise<Outcome> =>
          this.run(isWarmUp ? shortened(contender) : contender),
    );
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
        hostTime: summarise(outcomes.map(({ milliseconds, wait }) => milliseconds - wait)),
        split: { fine: part("fine"), coarse: part("coarse"), transfer: part("transfer") },
        ...accuracyOf(errors, ALLOWED_EXCESS * spec.parareal.tolerance),
      };
      finishes.push({ entry, doubleSweeps });
    }
    return finishes;
  }

  private async judgeOf(spec: Spec): Promise<Judge> {
    const key = JSON.stringify([spec.problem, spec.grid]);
    const judge = this.judges.get(key) ?? (await createJudge(spec, this.yielder));
    this.judges.set(key, judge);
    return judge;
  }

  private async run(contender: Contender): Promise<Outcome> {
    await this.yielder.pause();
    return contender.method === "parareal" ? this.iterate(contender) : this.step(contender);
  }

  private async iterate({ spec, backend, precision, kernel, isUninterrupted }: Contender): Promise<Outcome> {
    const signal = isUninterrupted ? undefined : this.yielder.signal;
    const result = await solveWhole(spec, { backend, precision, kernel, signal });
    const { fine, coarse, transfer, wait, total } = result.timings;
    return {
      milliseconds: total,
      wait,
      kernel: result.kernel,
      iterations: Math.max(result.iterations.length - 1, 1),
      doubleSweeps: result.sweeps.double,
      split: { fine, coarse, transfer },
      final: result.status === "converged" ? Float64Array.from(Object.values(result.species).flat()) : null,
    };
  }

  /** As one window, so that it pays for no edges. */
  private async step({ spec, backend, kernel }: Contender): Promise<Outcome> {
    const [started, waitedBefore] = [performance.now(), this.yielder.waited];
    const plan = planRun(withParareal(spec, { stepsPerWindow: spec.grid.steps }));
    const backends = new BackendChoice(plan, { backend, kernel, precision: "double" });
    const split = { fine: 0, coarse: 0, transfer: 0 };
    try {
      await backends.open();
      const metered: Propagator = {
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
      return {
        milliseconds: performance.now() - started,
        wait: this.yielder.waited - waitedBefore,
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

/** The same windows with fewer steps compile and warm up the same code. */
function shortened(contender: Contender): Contender {
  const { grid, parareal } = contender.spec;
  const windows = Math.ceil(grid.steps / parareal.stepsPerWindow);
  const length = Math.ceil(MOST_WARM_UP_WORK / (windows * grid.elements));
  return length < parareal.stepsPerWindow
    ? { ...contender, spec: opening(contender.spec, windows, length) }
    : contender;
}
