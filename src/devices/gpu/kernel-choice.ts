import { BackendError } from "../../errors.ts";
import type { Yielder } from "../../yielder.ts";
import type { AdapterInfo } from "./adapter-info.ts";
import { DeviceLostError } from "./device.ts";
import { type Ranking, rankingOf } from "./rankings.ts";

/** Tuning may take this share of the time that the device has spent on the work being tuned. */
const TUNING_SHARE = 0.25;
/** The least that it takes to try one more shape. A software adapter compiles for seconds, on the cores that do the work. */
const CHALLENGE_MILLISECONDS = { hardware: 100, software: 15_000 };
/** A compilation that seems to take longer has probably spanned a suspended tab. */
const LONGEST_COMPILATION_MILLISECONDS = 60_000;
/** A challenger must be this much faster, or noise would pass for a gain. */
const WINNING_MARGIN = 1.05;

/** A kernel, and how many threads its workgroups have. */
export interface KernelShape<Name extends string = string> {
  kernel: Name;
  threads: number;
}

/** The ways to do one kind of work. */
export interface Candidates<Shape, Compiled> {
  /** Names the work, coarsely enough that runs which would rank the shapes alike share a ranking. */
  work: string;
  /** Those that fit, the likeliest to be fastest first. Never none. */
  shapes: Shape[];
  compile(shape: Shape): Promise<Compiled>;
}

/** The challenger's time over the champion's: null if it fails or errs, and undefined if there is no telling. */
export type Trial<Compiled> = (
  champion: Compiled,
  challenger: Compiled,
) => Promise<number | null | undefined>;

interface Compilation<Compiled> {
  done: Promise<Compiled | BackendError>;
  isDone: boolean;
}

/**
 * Chooses among kernels. Work starts on the best shape known, or else the likeliest, after that one
 * compilation. Time spent on the work earns credit, with which the other shapes challenge it in turn.
 *
 * Firefox and older Safari compile a pipeline inline even when asked not to, and all work waits meanwhile.
 * So a challenger pays for the whole time of its compilation, and starts only once it can afford that.
 */
export class KernelChoice<Shape extends KernelShape, Compiled> {
  private readonly candidates: Candidates<Shape, Compiled>;
  private readonly ranking: Ranking;
  private readonly challengeCost: number;
  private readonly compilations = new Map<Shape, Compilation<Compiled>>();
  /** The shapes still in the running, best first. */
  private shapes: Shape[];
  /** The challenger whose compilation has been paid for, until its trial. */
  private entered: Shape | undefined;

  constructor(adapter: AdapterInfo, candidates: Candidates<Shape, Compiled>) {
    this.candidates = candidates;
    this.ranking = rankingOf(adapter, `${candidates.work} ${candidates.shapes.map(nameOf)}`);
    this.challengeCost = CHALLENGE_MILLISECONDS[adapter.software ? "software" : "hardware"];
    this.shapes = this.ranked(candidates.shapes);
  }

  get shape(): Shape {
    return this.shapes[0];
  }

  /** The shape to try next, once there is credit for that. */
  get challenger(): Shape | undefined {
    const { credit, compileTime = 0 } = this.ranking;
    const [shape] = this.untried();
    return shape === this.entered || credit >= this.challengeCost + compileTime ? shape : undefined;
  }

  /** Whether another kernel could take the place of this one. */
  get hasOtherKernel(): boolean {
    return this.shapes.some(({ kernel }) => kernel !== this.shape.kernel);
  }

  /** Starts to compile a shape, without waiting for it. */
  prepare(shape: Shape = this.shape): void {
    const isChallenger = shape !== this.shape;
    if (isChallenger) this.entered = shape;
    this.compilation(shape, isChallenger);
  }

  /** The best kernel that compiles. A driver that refuses one shader may well take another. */
  async kernel(yielder: Yielder): Promise<Compiled> {
    for (;;) {
      const compiled = await this.compiled(this.shape, yielder);
      if (!(compiled instanceof BackendError)) return compiled;
      if (this.shapes.length === 1) throw compiled;
      this.shapes.shift();
    }
  }

  /** Drops a kernel that has failed, in all of its shapes. False, and nothing changes, if no other is left. */
  drop(kernel: string = this.shape.kernel): boolean {
    const others = this.shapes.filter((shape) => shape.kernel !== kernel);
    if (others.length > 0) this.shapes = others;
    return others.length > 0;
  }

  /** The device has spent this long on the work. */
  earn(milliseconds: number): void {
    if (this.untried().length > 0) this.ranking.credit += TUNING_SHARE * milliseconds;
  }

  /** Tries the challenger, if it was prepared and has compiled meanwhile. */
  async challenge(trial: Trial<Compiled>, yielder: Yielder): Promise<void> {
    const { challenger } = this;
    if (!challenger || !this.compilations.get(challenger)?.isDone) return;
    this.entered = undefined;
    const started = performance.now();
    await this.rank(challenger, trial, yielder);
    this.ranking.credit -= Math.max(performance.now() - started, this.challengeCost);
  }

  /** Tries every shape that is still untried, whatever it costs: the choice on which many runs would settle. */
  async challengeAll(trial: Trial<Compiled>, yielder: Yielder): Promise<void> {
    await this.kernel(yielder);
    const untried = this.untried();
    for (const shape of untried) this.compilation(shape);
    for (const shape of untried) await this.rank(shape, trial, yielder);
  }

  private async rank(challenger: Shape, trial: Trial<Compiled>, yielder: Yielder): Promise<void> {
    const { times } = this.ranking;
    const champion = await this.kernel(yielder);
    const compiled = await this.compiled(challenger, yielder);
    const ratio = compiled instanceof BackendError ? null : await trial(champion, compiled);
    if (ratio === undefined) return;
    const championTime = times[nameOf(this.shape)] ?? 1;
    times[nameOf(this.shape)] = championTime;
    times[nameOf(challenger)] = ratio === null ? null : championTime * ratio * WINNING_MARGIN;
    this.shapes = this.ranked(this.shapes);
  }

  /** Those that were timed, fastest first; then the untried, in their order; then those that failed. */
  private ranked(shapes: Shape[]): Shape[] {
    const timeOf = (shape: Shape): number => {
      const time = this.ranking.times[nameOf(shape)];
      return time === null ? Number.MAX_VALUE : (time ?? Number.MAX_VALUE / 2);
    };
    return shapes.toSorted((a, b) => timeOf(a) - timeOf(b));
  }

  private untried(): Shape[] {
    return this.shapes.slice(1).filter((shape) => !(nameOf(shape) in this.ranking.times));
  }

  private compiled(shape: Shape, yielder: Yielder): Promise<Compiled | BackendError> {
    return yielder.waitFor(yielder.race(this.compilation(shape).done));
  }

  private compilation(shape: Shape, isCharged: boolean = false): Compilation<Compiled> {
    const known = this.compilations.get(shape);
    if (known) return known;
    const { ranking } = this;
    const started = performance.now();
    const done = this.candidates.compile(shape).catch((error) => {
      if (error instanceof BackendError && !(error instanceof DeviceLostError)) return error;
      throw error;
    });
    const compilation = { done, isDone: false };
    const finish = (): void => {
      const time = Math.min(performance.now() - started, LONGEST_COMPILATION_MILLISECONDS);
      ranking.compileTime = Math.max(ranking.compileTime ?? 0, time);
      if (isCharged) ranking.credit -= time;
      compilation.isDone = true;
    };
    // This also handles the rejection of a compilation that nobody comes to wait for.
    done.then(finish, finish);
    this.compilations.set(shape, compilation);
    return compilation;
  }
}

function nameOf({ kernel, threads }: KernelShape): string {
  return `${kernel}/${threads}`;
}
