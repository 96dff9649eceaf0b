import type { Gpu } from "../../../devices/gpu/device.ts";
import { groupJobs } from "../../../kernels/gpu/groups.ts";
import { candidateShapes } from "../../../kernels/gpu/line/candidates.ts";
import { createScalarProgram } from "../../../kernels/gpu/scalar/program.ts";
import { grouped } from "../../../problem/limits.ts";
import type { Spec } from "../../../problem/spec.ts";
import { planScalarRun } from "../../../run/plan.ts";
import type { Yielder } from "../../../yielder.ts";
import { brusselator, caseB, drivenPlate } from "../problems.ts";
import { type Contender, Track } from "../race.ts";
import { openTimedKernel } from "../timed-sweeper.ts";
import { backendName } from "../words.ts";
import { allAccurate, type CheckContext, type Findings, runTable, target } from "./target.ts";

/** Ten times the work may take this many times as long. */
const MOST_GROWTH = 12;

/** The run that the others are set against. It is `small` only on a software adapter: elsewhere fixed costs would flatter it. */
type BaseSizes = Record<"small" | "large", [elements: number, steps: number]>;
/** At which the plate has a tau / h^2 = 1. */
const PLATE_SPACING = Math.sqrt(0.1 / 512);

/** Time grows no faster than the steps or the elements, and the device's memory not with the steps. */
export async function checkGrowth(context: CheckContext): Promise<Findings> {
  const sized = (elements: number, steps: number): Spec => caseB(elements, steps, 64);
  const [elements, steps] = [200, 2 ** 13];
  const { tables, targets } = await timeGrowth(context, "Case (b) in 64 windows", sized, {
    small: [elements, steps],
    large: [1000, 2 ** 15],
  });
  if (!context.backends.includes("gpu")) return { tables, targets };

  const sizes = [];
  for (const count of [steps, 10 * steps]) {
    sizes.push({
      count,
      ...(await deviceBytes(context.requireGpu(), sized(elements, count), context.yielder)),
    });
  }
  tables.push({
    title: "Bytes on the device after a two-float sweep",
    header: ["Steps", "Table in t", "Everything else"],
    rows: sizes.map(({ count, times, others }) => [count, times, others].map(grouped)),
  });
  const growth = sizes[1].others / sizes[0].others;
  targets.push(target("Device memory with 10 times the steps, less the table in t", growth, "at most", 1));
  return { tables, targets };
}

/** Likewise for a system of two species. */
export function checkSystemGrowth(context: CheckContext): Promise<Findings> {
  const sized = (elements: number, steps: number): Spec => brusselator(2, elements, steps, 32);
  return timeGrowth(context, "The Brusselator in 32 windows", sized, {
    small: [50, 2 ** 11],
    large: [200, 2 ** 14],
  });
}

/** Likewise on a square, which grows with its elements so that a tau / h^2 stays 1. */
export function checkPlaneGrowth(context: CheckContext): Promise<Findings> {
  const sized = (elements: number, steps: number): Spec => {
    const across = Math.round(Math.sqrt(elements));
    return drivenPlate(across, steps, 8, across * PLATE_SPACING);
  };
  return timeGrowth(context, "The driven plate in 8 windows", sized, {
    small: [24 * 24, 64],
    large: [80 * 80, 256],
  });
}

async function timeGrowth(
  { backends, machine, rounds, yielder, onProgress }: CheckContext,
  title: string,
  sized: (elements: number, steps: number) => Spec,
  sizes: BaseSizes,
): Promise<Findings> {
  const contenders = backends.flatMap((backend) => {
    const [elements, steps] = backend === "gpu" && machine.adapter?.software ? sizes.small : sizes.large;
    const specs = [sized(elements, steps), sized(elements, 10 * steps), sized(10 * elements, steps)];
    return specs.map((spec): Contender => ({ method: "parareal", backend, spec }));
  });
  const entries = (await new Track(yielder).race(contenders, rounds, onProgress)).map(({ entry }) => entry);
  const names = contenders.map(
    ({ backend, spec: { grid } }) =>
      `${backendName(machine, backend)}, ${grouped(grid.elements)} × ${grouped(grid.steps)}`,
  );
  const targets = backends.flatMap((backend) => {
    const [base, ...grown] = entries
      .filter((entry) => entry.backend === backend)
      .map(({ time }) => time.median);
    return ["steps", "elements"].map((what, index) =>
      target(
        `Time with 10 times the ${what}, ${backendName(machine, backend)}`,
        grown[index] / base,
        "at most",
        MOST_GROWTH,
      ),
    );
  });
  return {
    tables: [runTable(`${title}: elements × steps`, names, entries)],
    targets: [...targets, allAccurate(entries)],
  };
}

/** In the likeliest shape, since shapes differ in their padding and the tuner's choice may depend on the steps. */
async function deviceBytes(
  gpu: Gpu,
  spec: Spec,
  yielder: Yielder,
): Promise<{ times: number; others: number }> {
  const plan = planScalarRun(spec);
  const [shape] = candidateShapes(gpu, createScalarProgram(groupJobs(plan)[0], "double"));
  const sweeper = await openTimedKernel(gpu, plan, "double", shape, yielder);
  try {
    const end = plan.windows.count;
    const levels = new Float64Array(end * plan.history.length);
    await sweeper.sweep({ first: 0, end, levels, arithmetic: "double", yielder });
    return sweeper.bytes();
  } finally {
    sweeper.dispose();
  }
}
