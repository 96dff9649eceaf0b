import { tunedCpuSweeper } from "../kernels/cpu/sweeper.ts";
import { PlainSweeper } from "../kernels/plain.ts";
import { maxNorm } from "../numerics/vectors.ts";
import { parseSpec } from "../problem/spec.ts";
import { planRun } from "../run/plan.ts";
import { Yielder } from "../yielder.ts";

export const gap = (a, b) => maxNorm(a.map((value, i) => value - b[i]));

/** Every window starts from the history, scaled by its own factor. */
export function prepareSweeps(spec, picture, factor = (n) => 1 / (1 + n)) {
  const plan = planRun(parseSpec(spec), picture);
  const { history, windows, layout } = plan;
  const size = history.length;
  /** One sweep for each range of windows. */
  async function sweepWith(sweeper, ranges = [[0, windows.count]]) {
    const levels = Float64Array.from(
      { length: windows.count * size },
      (_, i) => history[i % size] * factor(Math.floor(i / size)),
    );
    const frames = layout?.recording.blank();
    const recorded = frames ? [frames] : [];
    const failed = [];
    for (const [first, end] of ranges) {
      const own = levels.subarray(first * size, end * size);
      const sweep = { first, end, levels: own, recorded, arithmetic: "double", yielder: new Yielder() };
      failed.push(...(await sweeper.sweep(sweep)).failed);
    }
    return { levels, frames: frames?.values ?? null, failed };
  }
  return {
    plan,
    sweepWith,
    sweep: (ranges) => sweepWith(tunedCpuSweeper(plan, 1), ranges),
    stepPlainly: () => sweepWith(new PlainSweeper(plan)),
  };
}
