import { count, formatNumber } from "../ui/format.ts";
import type { Run } from "./runs.ts";
import { windowsOf } from "./setup.ts";

/** What happens in iteration `k`: a few words, then a sentence. */
export function narrate({ job, steps, status }: Run, k: number): [lead: string, sentence: string] {
  const { grid, parareal } = job.spec;
  const windows = windowsOf(job.spec);
  const { error, increment, exactWindows } = steps[k];
  if (k === 0) {
    return parareal.guess === "initial"
      ? ["A first guess.", `Each of the ${count(windows, "time window")} starts from the initial state.`]
      : [
          "A rough guess.",
          `One cheap, coarse step crosses each time window, and so gives all ${windows} a place to start from.`,
        ];
  }
  const name = error === null ? "increment" : "error";
  const size = error ?? increment ?? 0;
  const measured = `The ${name} is ${formatNumber(size, 2)}.`;
  if (k === steps.length - 1) {
    const sequence = `${count(grid.steps, "step")} in sequence`;
    if (status === "converged")
      return [
        "Converged.",
        `The jumps have closed: ${count(k, "parallel sweep")} gave the answer of ${sequence}. ${measured}`,
      ];
    if (status === "diverged")
      return ["Diverged.", `The corrections widen the jumps instead of closing them. ${measured}`];
    if (status === "stalled") return ["Stalled.", `Rounding hides what is left of the jumps. ${measured}`];
    if (status === "max-iterations")
      return ["Out of iterations.", `The run ends at its limit of ${k}. ${measured}`];
  }
  if (k === 1) {
    const fineSteps = count(Math.min(parareal.stepsPerWindow, grid.steps), "fine step");
    return [
      "All windows at once.",
      `Each takes its ${fineSteps} from its own guess, and misses the start of the next by a jump.`,
    ];
  }
  const before = steps[k - 1][name] ?? 0;
  const exact =
    exactWindows > 0
      ? ` ${exactWindows} of ${count(windows, "window")} ${exactWindows === 1 ? "is" : "are"} now exact.`
      : "";
  const trend = size === before ? "stays at" : size < before ? "falls to" : "rises to";
  return [
    "Correct and repeat.",
    `A coarse sweep carries the jumps forward, and the windows run again.${exact} The ${name} ${trend} ${formatNumber(size, 2)}.`,
  ];
}
