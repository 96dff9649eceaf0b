import { StepError } from "../../errors.ts";
import { isMeshOpen } from "../../problem/open-spec.ts";
import { distance } from "./distance.ts";
import type { Meshes } from "./meshes.ts";
import { rivalsOf } from "./rivals.ts";
import { type Mesh, type Search, type Stepping, TooManySteps, type Trial } from "./trial.ts";

/** Two runs further apart than this say nothing of how the error falls. */
const UNRELATED = 0.1;
/** The most by which a mesh is refined at once, before the halving that confirms it. */
const LARGEST_JUMP = 6;
/** The orders in the spacing that an error may be taken to fall by. Until one has been seen, it is the first. */
const ORDERS = { unseen: 1, least: 0.6, most: 2 };
/** Below this a step's error is rounding. */
const LEAST_STEP_TOLERANCE = 1e-14;
/** In arithmetic operations, about a minute's worth. No trial takes more, unless the first took a good part of that. */
const COSTLIEST_TRIAL = 2 ** 37;
/** The share of that which is spent where the tolerance is plainly out of reach. */
const IN_VAIN = 1 / 8;
/** So many refinements in a row that gain nothing end the search. */
const MOST_SETBACKS = 4;
/** A mesh on which stepping fails may be too coarse to hold the solution, so this many finer ones are tried. */
const MOST_FAILED_MESHES = 3;

/** The shares of the tolerance that the mesh and the steps may take. */
export interface Budget {
  mesh: number;
  steps: number;
}

/** Where the answer is a trial of the search itself, and where that only sets the standard for a later run. */
export const BUDGETS = {
  onOpenMesh: { mesh: 0.7, steps: 0.25 },
  onGivenMesh: { mesh: 0, steps: 0.7 },
  standard: { mesh: 0.55, steps: 0.1 },
};

/** A trial, with the errors that its mesh and its steps are estimated to leave. */
export interface Refined {
  trial: Trial;
  meshError: number;
  stepError: number;
}

/** Runs trials on ever finer grids until they agree, or until the limits are reached. */
export class Refinement {
  private readonly search: Search;
  private readonly meshes: Meshes;
  private readonly stepping: Stepping;
  private readonly budget: Budget;
  private mostCost = COSTLIEST_TRIAL;

  constructor(search: Search, meshes: Meshes, stepping: Stepping, { mesh, steps }: Budget) {
    this.search = search;
    this.meshes = meshes;
    this.stepping = stepping;
    this.budget = { mesh: mesh * search.tolerance, steps: steps * search.tolerance };
  }

  async run(mesh: Mesh): Promise<Refined> {
    const first = await this.firstTrial(mesh);
    this.mostCost = Math.max(COSTLIEST_TRIAL, 16 * first.cost);
    return isMeshOpen(this.search.spec.grid) ? this.refineMesh(first) : this.onGivenMesh(first);
  }

  private async firstTrial(start: Mesh): Promise<Trial> {
    let [mesh, stepTolerance, failures] = [
      start,
      Math.max(this.stepping.firstTolerance, 16 * LEAST_STEP_TOLERANCE),
      0,
    ];
    for (;;) {
      try {
        return await this.stepping.run(mesh, stepTolerance, null, !isMeshOpen(this.search.spec.grid));
      } catch (error) {
        const mayBeMesh =
          error instanceof StepError && isMeshOpen(this.search.spec.grid) && ++failures <= MOST_FAILED_MESHES;
        const finer = mayBeMesh ? this.meshes.finer(mesh, 4, null) : null;
        if (finer) mesh = finer;
        else if (error instanceof TooManySteps && stepTolerance < 1e-2) stepTolerance *= 100;
        else throw error;
      }
    }
  }

  /** The last two meshes differ by a halving, and the steps are checked on the one before the last. */
  private async refineMesh(first: Trial): Promise<Refined> {
    const { budget } = this;
    let [trial, meshError, factor, setbacks] = [first, 1, 2, 0];
    let stepError: number | null = null;
    let before: { gap: number; factor: number } | null = null;
    let isInReach = true;
    while (setbacks < MOST_SETBACKS) {
      const coarse = trial;
      const mesh = this.meshes.finer(coarse.mesh, factor, coarse);
      const isAffordable = this.costOfFiner(coarse, factor) <= this.mostCost * (isInReach ? 1 : IN_VAIN);
      const finer = mesh && isAffordable && (await this.tryRun(mesh, coarse.stepTolerance, coarse));
      if (!finer) break;
      trial = finer;
      const gap = this.distance(trial, coarse);
      const seen: number = before ? Math.log(before.gap / gap) / Math.log(before.factor) : ORDERS.unseen;
      const order = Math.min(Math.max(Number.isNaN(seen) ? ORDERS.most : seen, ORDERS.least), ORDERS.most);
      // After a longer jump, only the part that a halving would have gained is trusted.
      meshError = gap > UNRELATED ? gap : gap / (2 ** order - 1);
      const hopedError = gap / (factor ** 2 - 1);

      // A gap that does not close may be the steps'.
      const isStuck: boolean = before !== null && gap > before.gap / 2;
      if (stepError === null ? isStuck || hopedError <= 4 * budget.mesh : isStuck && stepError > gap / 8) {
        const goal: number = isStuck ? Math.min(gap / 16, budget.steps) : budget.steps;
        ({ trial, stepError } = await this.tighten(trial, goal));
        if (stepError > Math.max(gap / 4, budget.steps)) break;
      }
      if (meshError <= budget.mesh && stepError !== null) break;

      setbacks = isStuck && gap > 0.7 * (before?.gap ?? 0) && gap < UNRELATED ? setbacks + 1 : 0;
      const shortfall = before && gap < UNRELATED ? (meshError / budget.mesh) ** (1 / Math.max(order, 1)) : 1;
      isInReach = this.costOfFiner(trial, shortfall) <= this.mostCost;
      before = { gap, factor };
      const needed = Math.sqrt(hopedError / (0.6 * budget.mesh));
      factor = gap > UNRELATED / 2 || needed < 4 ? 2 : Math.min(needed / 2, LARGEST_JUMP);
    }
    return stepError === null
      ? { meshError, ...(await this.tighten(trial, meshError)) }
      : { trial, meshError, stepError };
  }

  /** Where the solution travels, a finer mesh takes more steps too. */
  private costOfFiner({ cost, result }: Trial, factor: number): number {
    return cost * factor ** (result.y ? 2.25 : 1.25);
  }

  private async onGivenMesh(first: Trial): Promise<Refined> {
    const { trial, stepError } = await this.tighten(first, this.budget.steps);
    // Equal schedules make equal errors in time, so then the cheaper trial serves.
    const standard = this.stepping.sharesSteps ? first : trial;
    // A coarser mesh may be too coarse to be stepped at all.
    const meshError = (await this.meshError(standard, true)) ?? (await this.meshError(standard, false)) ?? 1;
    return { trial, meshError, stepError };
  }

  /** Of a given mesh; null if a rival fails. */
  private async meshError(standard: Trial, mayBeCoarser: boolean): Promise<number | null> {
    let error = 0;
    for (const { mesh, magnification } of rivalsOf(this.search, standard.mesh, mayBeCoarser)) {
      const loosening = this.stepping.sharesSteps ? 1 : Math.max(magnification / 3, 1);
      const rival = await this.tryRun(mesh, loosening * standard.stepTolerance, standard, true);
      if (!rival) return null;
      error = Math.max(error, this.distance(standard, rival) / magnification);
    }
    return error;
  }

  /** Repeats a trial with tighter steps, until their error is within `goal`. */
  private async tighten(start: Trial, goal: number): Promise<Omit<Refined, "meshError">> {
    const { convergence, tightening } = this.stepping;
    let [trial, stepError, ratio, setbacks] = [start, 1, tightening, 0];
    while (setbacks < MOST_SETBACKS / 2) {
      const stepTolerance = Math.max(trial.stepTolerance / ratio, LEAST_STEP_TOLERANCE);
      const gainOf = (tighter: number): number => (trial.stepTolerance / tighter) ** convergence;
      const isAffordable = trial.cost * ratio ** (1 - convergence) <= this.mostCost;
      const tighter =
        gainOf(stepTolerance) > 2 && isAffordable && (await this.tryRun(trial.mesh, stepTolerance, trial));
      if (!tighter) break;
      const gap = this.distance(tighter, trial);
      const error = gap > UNRELATED ? gap : (1.5 * gap) / (gainOf(tighter.stepTolerance) - 1);
      setbacks = error > stepError / 2 && gap < UNRELATED ? setbacks + 1 : 0;
      [trial, stepError] = [tighter, error];
      if (stepError <= goal) break;
      ratio = Math.min(Math.max(((2 * stepError) / goal) ** (1 / convergence), 8), Math.max(tightening, 300));
    }
    if (trial !== start) return { trial, stepError };
    // No tighter run is to be had, so a looser one bounds the error.
    const looser = await this.tryRun(start.mesh, tightening * start.stepTolerance, start, true);
    return { trial, stepError: looser ? this.distance(start, looser) : stepError };
  }

  /** Null if the limits allow no such run, or if a run aside fails. */
  private async tryRun(
    mesh: Mesh,
    stepTolerance: number,
    earlier: Trial,
    isAside = false,
  ): Promise<Trial | null> {
    try {
      return await this.stepping.run(mesh, stepTolerance, earlier, isAside);
    } catch (error) {
      if (error instanceof TooManySteps || (isAside && error instanceof StepError)) return null;
      throw error;
    }
  }

  private distance(fine: Trial, coarse: Trial): number {
    return distance(fine, coarse, this.search.spec.output?.probes);
  }
}
