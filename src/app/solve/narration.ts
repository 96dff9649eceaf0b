import { windowsOf } from "../../problem/schedule.ts";
import { choseSequence, missedGain } from "../../run/result.ts";
import { count, formatNumber } from "../ui/format.ts";
import { isUnconfirmed, type Run } from "./runs.ts";
import { sweepsPerIteration } from "./setup.ts";

/** A few words, then a sentence. */
export type Caption = [lead: string, sentence: string];

const WITHOUT_PICTURES: Partial<Record<Run["status"], string>> = {
  running: "Computing.",
  waiting: "Waiting for your go-ahead.",
  error: "The run failed.",
  cancelled: "Cancelled.",
};

/** For settings that have no pictures of their own. `run` is null while the form has a mistake. */
export function narrateAbsence(run: Run | null, showsEarlierRun: boolean): Caption {
  const lead = (run && WITHOUT_PICTURES[run.status]) ?? "Not run.";
  return [lead, showsEarlierRun ? "The pictures are of an earlier run, not of these settings." : ""];
}

/** What happens in iteration `k`. */
export function narrate(run: Run, k: number): Caption {
  if (choseSequence(run.result)) {
    return [
      "Stepped in sequence.",
      "With one window there is nothing to iterate. To see parareal, give “Steps a window” under Advanced.",
    ];
  }
  const ending = k === run.steps.length - 1 && narrateEnding(run, k);
  if (ending) return ending;
  if (k === 0) return narrateGuess(run);
  return k === 1 ? narrateFirstSweep(run) : narrateCorrection(run, k);
}

function measureAt({ steps }: Run, k: number): { name: "error" | "increment"; size: number } {
  const { error, increment } = steps[k];
  return error === null ? { name: "increment", size: increment ?? 0 } : { name: "error", size: error };
}

function narrateGuess({ spec }: Run): Caption {
  const { guess, coarseSteps = 1 } = spec.parareal;
  const windows = windowsOf(spec);
  if (guess === "initial")
    return ["A first guess.", `Each of the ${count(windows, "time window")} starts from the initial state.`];
  const crossing =
    coarseSteps === 1 ? "One cheap, coarse step crosses" : `${coarseSteps} cheap, coarse steps cross`;
  return ["A rough guess.", `${crossing} each time window, so all ${windows} have a place to start from.`];
}

function narrateFirstSweep({ spec }: Run): Caption {
  const fineSteps = count(Math.min(spec.parareal.stepsPerWindow, spec.grid.steps), "fine step");
  return sweepsPerIteration(spec) === 2
    ? [
        "All windows at once, twice.",
        `Each takes its ${fineSteps} from its guess, then again from where the window before it ended. Jumps remain.`,
      ]
    : [
        "All windows at once.",
        `Each takes its ${fineSteps} from its own guess, and misses the start of the next by a jump.`,
      ];
}

function narrateCorrection(run: Run, k: number): Caption {
  const { spec } = run;
  const { exactWindows } = run.steps[k];
  const { name, size } = measureAt(run, k);
  const before = measureAt(run, k - 1).size;
  const again = sweepsPerIteration(spec) === 2 ? "twice more" : "again";
  const exact =
    exactWindows > 0
      ? ` ${exactWindows} of ${count(windowsOf(spec), "window")} ${exactWindows === 1 ? "is" : "are"} now exact.`
      : "";
  const trend = size === before ? "stays at" : size < before ? "falls to" : "rises to";
  return [
    "Correct and repeat.",
    `A coarse sweep carries the jumps forward, and the windows run ${again}.${exact} The ${name} ${trend} ${formatNumber(size, 2)}.`,
  ];
}

function narrateEnding(run: Run, k: number): Caption | null {
  const { name, size } = measureAt(run, k);
  const measured = k === 0 && name === "increment" ? "" : `The ${name} is ${formatNumber(size, 2)}.`;
  switch (run.status) {
    case "converged":
      return narrateConvergence(run, k, measured);
    case "diverged":
      return ["Diverged.", `The corrections widen the jumps instead of closing them. ${measured}`];
    case "stalled":
      return ["Stalled.", `Rounding hides what is left of the jumps. ${measured}`];
    case "max-iterations":
      return ["Out of iterations.", `The run ends at its limit of ${k}. ${measured}`];
    case "cancelled":
      return ["Cancelled.", `The run was stopped at iteration ${k}, short of its answer. ${measured}`];
    case "error":
      return ["The run failed.", `It got no further than iteration ${k}, which is not an answer.`];
    default:
      return null;
  }
}

function narrateConvergence(run: Run, k: number, measured: string): Caption {
  const { spec } = run;
  const sweeps = count(k * sweepsPerIteration(spec), "parallel sweep");
  const sequence = `${count(spec.grid.steps, "step")} in sequence`;
  if (missedGain(run.result)) {
    return [
      "No gain.",
      `${sweeps} for ${count(windowsOf(spec), "window")}: parareal gained nothing over plain stepping.`,
    ];
  }
  if (isUnconfirmed(run)) {
    return [
      "Converged.",
      `${sweeps} and a last correction, which closed the jumps shown here, gave the answer of ${sequence}. ${measured}`,
    ];
  }
  return ["Converged.", `The jumps have closed: ${sweeps} gave the answer of ${sequence}. ${measured}`];
}
