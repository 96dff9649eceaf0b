import { checked } from "../../devices/gpu/commands.ts";
import { type Gpu, SAFE_ITERATIONS } from "../../devices/gpu/device.ts";
import { SliceRunner } from "../../devices/gpu/slices.ts";
import type { Sweep } from "../../stepping/propagator.ts";
import { type Batch, planRounds, splitIntoBatches } from "./batches.ts";
import type { GroupPlan } from "./groups.ts";
import { type CompiledKernel, CutShortError, type FineKernel } from "./kernel.ts";
import { type LaunchRequest, launch } from "./launch.ts";
import { WindowSlices } from "./window-slices.ts";
import { Workspace } from "./workspace.ts";

/** No vendor's driver is known to stop loops this short, so a kernel that is cut short even then is broken. */
const FEWEST_ITERATIONS = 1000;

/** Takes the sweeps of one workload through any of its kernels, on lines and planes alike. */
export class Driver {
  readonly slices: SliceRunner;
  readonly workspaces = new Map<GroupPlan, Workspace>();
  private readonly gpu: Gpu;
  private readonly threadLimit: number | undefined;
  /** The kernels that have got past a step of some window. */
  private readonly proven = new WeakSet<CompiledKernel[]>();
  private sending = 0;

  constructor(gpu: Gpu, threadLimit?: number) {
    this.gpu = gpu;
    this.threadLimit = threadLimit;
    this.slices = new SliceRunner(gpu);
  }

  /** The milliseconds so far that went into making data, and moving them to the device and back. */
  get transfer(): number {
    return this.sending + this.slices.tally.host;
  }

  hasSettledStep(kernels: CompiledKernel[]): boolean {
    return this.proven.has(kernels);
  }

  /** Has workers start on the first tables in t. Throws a BackendError if the device cannot hold a window. */
  prepare(kernels: FineKernel[]): void {
    const firsts = kernels.flatMap((kernel) => splitIntoBatches(this.gpu, kernel).slice(0, 1));
    for (const batch of firsts) this.workspaceOf(batch).prepareTimes(batch);
  }

  /** Returns the windows that failed, in order. A trial takes only `stepLimit` steps of each. */
  async sweep(kernels: CompiledKernel[], sweep: Sweep, stepLimit?: number): Promise<number[]> {
    const failed = new Set<number>();
    const isWanted = (index: number): boolean =>
      index >= sweep.first && index < sweep.end && !failed.has(index);
    const hasWork = ({ jobs, indices }: Batch): boolean =>
      jobs.some(({ from, to }, row) => to > from && isWanted(indices[row]));
    const batches = kernels.map((kernel) => splitIntoBatches(this.gpu, kernel, stepLimit).filter(hasWork));
    const rounds = planRounds(this.gpu, batches);
    const collectIn = (set: Set<number>) => (index: number, hasSettledStep: boolean) => {
      set.add(index);
      if (hasSettledStep) this.proven.add(kernels);
    };

    for (const [turn, planned] of rounds.entries()) {
      const round = planned.filter(hasWork);
      const started = performance.now();
      for (const batch of round) await this.workspaceOf(batch).awaitTimes(batch, sweep.yielder);
      for (const batch of rounds[turn + 1] ?? []) this.workspaceOf(batch).prepareTimes(batch);
      this.sending += performance.now() - started;

      const doubtful = new Set<number>();
      const onProgress = (fraction: number): void => sweep.onProgress?.((turn + fraction) / rounds.length);
      await this.step(
        round,
        { sweep, isWanted, needsRoom: false, onFailure: collectIn(doubtful) },
        onProgress,
      );
      // A failure may be no more than values that outgrew their scale.
      const again = { sweep, isWanted: (index: number) => doubtful.has(index), needsRoom: true };
      if (doubtful.size > 0) await this.step(round, { ...again, onFailure: collectIn(failed) });
    }
    if (failed.size < sweep.end - sweep.first && rounds.length > 0) this.proven.add(kernels);
    return [...failed].sort((a, b) => a - b);
  }

  dispose(): void {
    for (const workspace of this.workspaces.values()) workspace.dispose();
    this.slices.dispose();
  }

  /** Steps a round's batches side by side. Those whose loops are cut short run again, in shorter dispatches. */
  private async step(
    round: Batch<CompiledKernel>[],
    request: LaunchRequest,
    onProgress?: (fraction: number) => void,
  ): Promise<void> {
    const { gpu } = this;
    const { yielder } = request.sweep;
    for (let batches = round, most = gpu.limits.iterations; ; most = Math.min(most / 2, SAFE_ITERATIONS)) {
      const started = performance.now();
      const send = (batch: Batch<CompiledKernel>) => launch(this.workspaceOf(batch), batch, request, most);
      const launches = await yielder.waitFor(
        checked(gpu, "sending it a fine sweep", () => batches.map(send)),
      );
      this.sending += performance.now() - started;
      try {
        const sent = launches.filter((launched) => launched !== null);
        if (sent.length > 0) await this.slices.run(new WindowSlices(sent), yielder, onProgress);
        gpu.limits.iterations = Math.min(gpu.limits.iterations, most);
        return;
      } catch (error) {
        if (!(error instanceof CutShortError) || most < FEWEST_ITERATIONS) throw error;
        batches = batches.filter((_, k) => !launches[k]?.isDone);
      }
    }
  }

  private workspaceOf({ kernel: { plan } }: Batch): Workspace {
    const workspace = this.workspaces.get(plan) ?? new Workspace(this.gpu.device, this.threadLimit);
    this.workspaces.set(plan, workspace);
    return workspace;
  }
}
