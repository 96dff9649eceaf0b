import type { PresetName } from "../../problem/presets.ts";
import type { Coarse, Guess, Update } from "../../problem/spec.ts";
import type { CoarseName } from "../../theory/coarse-factor.ts";
import { readChoice } from "../../theory/input.ts";
import { PRINTED_STEPS_PER_WINDOW } from "./printed-table.ts";

interface Described {
  id: string;
  /** For a menu. */
  name: string;
  title: string;
  /** What to see, at the default settings. */
  caption: string;
  stepsPerWindow: readonly number[];
}

/** Evaluates the bound, which is for BDF2 with updates I and II. */
export interface TheoryExperiment extends Described {
  kind: "modes" | "table" | "limit";
  coarse: readonly CoarseName[];
  /** The function of z that a `modes` experiment draws. */
  term?: "gammaA" | "gamma";
}

/** Solves one problem with every combination of its settings. */
export interface RunExperiment extends Described {
  kind: "runs";
  preset: PresetName;
  /** The problem in words. */
  problem: string;
  guess: Guess;
  coarse: readonly Coarse[];
  updates: readonly Update[];
  orders: readonly number[];
  /** By J: the empirical slopes that the paper draws for `ocp`, to which its bound does not apply. */
  ocpSlopes?: Record<number, number>;
  /** The powers of ten that the error axis spans. */
  decades: readonly [number, number];
}

export type Experiment = TheoryExperiment | RunExperiment;

export const COARSE_TITLES: Record<CoarseName, string> = {
  euler: "Backward Euler",
  lobatto2: "Lobatto IIIC",
  lobatto2x2: "Lobatto IIIC ×2",
  ocp: "Optimised (OCP)",
  fitted: "Fitted",
  exact: "Exact",
};

const BOUND = { coarse: ["euler", "lobatto2", "lobatto2x2", "exact"] } as const;

const RUNS = {
  kind: "runs",
  coarse: ["euler", "lobatto2", "lobatto2x2", "ocp"],
  updates: ["I", "II"],
  orders: [2, 4],
  stepsPerWindow: [10, 40],
} as const;

const CASE_A = { preset: "paper-a", problem: "Heat equation from a step", guess: "coarse" } as const;

export const EXPERIMENTS: readonly Experiment[] = [
  {
    ...BOUND,
    id: "gamma-a",
    name: "Leading term γ_{a}",
    kind: "modes",
    term: "gammaA",
    stepsPerWindow: [10, 40, 120],
    title: "The leading term of the bound",
    caption:
      "Look at the left of each panel, where the slow modes are. Update II falls away there, while update I levels off at a height that depends on J alone: no coarse propagator, not even the exact one, can lower it. The hump near z = 2/J is the coarse propagator's own error, and both updates share it with plain parareal.",
  },
  {
    ...BOUND,
    id: "gamma",
    name: "Bound γ(z, J)",
    kind: "modes",
    term: "gamma",
    stepsPerWindow: [10, 40, 120],
    title: "The bound, mode by mode",
    caption:
      "The highest point of each solid curve is γ^{†}(J). The dotted curves are the sharp rate, squared to cover two iterations as the bound does. Bound and rate nearly touch on the hump; on update I's plateau the bound is higher by a quarter at J = 10, and less as J grows.",
  },
  {
    ...BOUND,
    id: "table1",
    name: "Table 1",
    kind: "table",
    stepsPerWindow: PRINTED_STEPS_PER_WINDOW,
    title: "Table 1: the convergence factor",
    caption:
      "Read down a column: a better coarse propagator keeps paying with update II, whereas update I is stuck at the same value for the last three until J is large. Marked entries differ from the printed ones by more than 1%; both are update II at J = 10, where ours is the larger.",
  },
  {
    ...BOUND,
    id: "limit",
    name: "Limit of large J",
    kind: "limit",
    stepsPerWindow: [10, 1000],
    title: "Long windows give plain parareal",
    caption:
      "The distance to plain parareal's factor shrinks like 1/J, parallel to the dashed line, and faster still for the exact propagator with update II. A notch marks a J at which γ^{†} crosses its limit: for update I, that is where the plateau of slow modes sinks below the hump.",
  },
  {
    ...RUNS,
    ...CASE_A,
    id: "nonsmooth",
    name: "Rough data",
    coarse: ["euler", "lobatto2", "lobatto2x2"],
    updates: ["I", "II", "mixed"],
    decades: [-14, 0],
    title: "Rough data: case (a)",
    caption:
      "A step excites every mode, so the curves settle close to the predicted slopes. With backward Euler the update hardly matters. With the Lobatto propagators and short windows, update I falls behind in a zigzag, while update II keeps pace with the mixed scheme without restarting BDF in every window.",
  },
  {
    ...RUNS,
    id: "smooth",
    name: "Smooth data",
    preset: "paper-b",
    ocpSlopes: { 10: 0.22, 40: 0.1 },
    problem: "Forced heat equation with a smooth solution",
    guess: "coarse",
    decades: [-14, 0],
    title: "Smooth data: case (b)",
    caption:
      "The solution is one slow mode, far from the hump, so most curves beat their worst-case slopes. But slow modes are where update I is weakest: even the accurate propagators leave it on its slope. The first iteration can raise the error, because the guess puts all of an edge's levels at one value. The bound does not cover the optimised propagator; its dashed lines are the paper's empirical slopes, which the sharp rate explains.",
  },
  {
    ...RUNS,
    id: "fisher-1",
    name: "Fisher-KPP, c = 1",
    preset: "fisher-1",
    problem: "Fisher-KPP equation with c = 1",
    guess: "initial",
    decades: [-14, 1],
    title: "A mild reaction: Fisher-KPP, c = 1",
    caption:
      "The slopes are those of the diffusion part alone, and the nonlinear runs end up at least as steep. Every window starts from the initial state, so the first error is large. Update II gains several digits early on and keeps them, except with backward Euler, whose own slow rate soon governs both updates.",
  },
  {
    ...RUNS,
    id: "fisher-4",
    name: "Fisher-KPP, c = 4",
    preset: "fisher-4",
    problem: "Fisher-KPP equation with c = 4",
    guess: "initial",
    decades: [-14, 1],
    title: "A stronger reaction: Fisher-KPP, c = 4",
    caption:
      "The Lobatto propagators treat the reaction implicitly and to second order, and update II keeps its lead with them. The optimised propagator takes the reaction explicitly; that error now governs update II, whose linear slope is too hopeful, and at J = 40 the two updates cannot be told apart.",
  },
  {
    ...RUNS,
    ...CASE_A,
    id: "lagged",
    name: "Lagged update",
    coarse: ["euler", "lobatto2"],
    updates: ["I", "II", "lagged"],
    decades: [-14, 14],
    title: "The update that diverges",
    caption:
      "Correcting each stored level from its own predecessor looks natural, but it feeds the differences between levels back through a coarse propagator that barely damps slow modes. The paper reports the failure without a figure. The shorter the coarse step, the faster the growth.",
  },
];

export function findExperiment(id: string): Experiment {
  const ids = EXPERIMENTS.map((experiment) => experiment.id);
  return EXPERIMENTS[ids.indexOf(readChoice("experiment", id, ids))];
}
