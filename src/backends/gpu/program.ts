import bdf from "../../../shaders/fine/bdf.wgsl?raw";
import frames from "../../../shaders/fine/frames.wgsl?raw";
import job from "../../../shaders/fine/job.wgsl?raw";
import mesh from "../../../shaders/fine/mesh.wgsl?raw";
import node from "../../../shaders/fine/node.wgsl?raw";
import progress from "../../../shaders/fine/progress.wgsl?raw";
import states from "../../../shaders/fine/states.wgsl?raw";
import timeTable from "../../../shaders/fine/time-table.wgsl?raw";
import { binary, dependsOn, type Expression, isNumber, ZERO } from "../../formula/tree.ts";
import { emitWgsl, type WgslFormula } from "../../formula/wgsl.ts";
import { arithmeticSource } from "../../gpu/arithmetic.ts";
import { bdfFormula } from "../../numerics/bdf.ts";
import type { Arithmetic } from "../../run.ts";
import type { ScalarPlan } from "../scalar-plan.ts";
import { FINE_KERNELS, type FineShape } from "./kernels/index.ts";
import { STATE_PLANES, storedColumns } from "./layouts.ts";
import { unroll } from "./unroll.ts";

/** What every kernel for one species is built on. */
const SHARED_SOURCES = [job, timeTable, mesh, states, frames, progress, node, bdf];

/** Up to these, unrefined f32 steps err by about 2e-7 and 5e-7 in all. `adaptive` can afford the second. */
const DIRECT_CONTRACTION = { final: 1e-6, provisional: 4e-6 };

/**
 * By BDF order, how many earlier steps the two-float predictor remembers beyond BDF's own. Higher orders take
 * longer steps and need more, up to 7 changes in all. Past that, it would only extrapolate rounding errors.
 */
const TWO_FLOAT_TRAILS = [2, 2, 3, 4, 3, 2];

/** What a run's kernels compute in one arithmetic, whatever their shape. */
export interface Program {
  plan: ScalarPlan;
  arithmetic: Arithmetic;
  formula: WgslFormula;
  /** Whether there is a reaction or source at all, and whether it depends on u. */
  isForced: boolean;
  reacts: boolean;
  /** About the share of a correction that an f32 solve gets wrong. */
  contraction: number;
  /** Whether one f32 solve, with no prediction, is accurate enough. */
  isDirect: boolean;
  /** How much of the table in t the kernel reads. */
  timeColumns: number;
  /** The sides, 0 for the left and 1 for the right, whose values it reads there. */
  varyingEnds: number[];
  /** The f32 values in a number: 1, or 2 for two-float. */
  parts: number;
  /** How many changes a node keeps for BDF, and how many f32 differences for the predictor. */
  changes: number;
  trail: number;
  /** The f32 values that a node takes in each buffer of states.wgsl. */
  statePlanes: number;
  scratchPlanes: number;
}

/** `isProvisional`: a two-float sweep will follow, or has gone before. */
export function createProgram(
  plan: ScalarPlan,
  arithmetic: Arithmetic,
  isProvisional: boolean = false,
): Program {
  const { terms } = plan.space;
  const { slope } = terms;
  const homogeneous = isNumber(slope, 0) ? ZERO : binary("*", slope, { kind: "variable", name: "u" });
  const value = arithmetic === "difference" ? homogeneous : terms.value;
  const isTimeless = arithmetic === "difference" && terms.fixedSlope;
  const parts = arithmetic === "double" ? 2 : 1;
  const changes = Math.max(plan.windows.order - 1, 1);
  const contraction = 2 ** -23 * (1 + Math.sqrt(stiffness(plan)));
  const isDirect =
    parts === 1 && terms.linear && contraction <= DIRECT_CONTRACTION[isProvisional ? "provisional" : "final"];
  const trail = parts === 2 ? TWO_FLOAT_TRAILS[plan.windows.order - 1] : Number(!isDirect);
  return {
    plan,
    arithmetic,
    formula: emitWgsl(value, terms.fixedSlope ? ZERO : slope),
    isForced: !isNumber(value, 0),
    reacts: dependsOn(value, "u"),
    contraction,
    isDirect,
    timeColumns: isTimeless ? 0 : terms.time.length,
    varyingEnds: isTimeless ? [] : varyingEndsOf(plan),
    parts,
    changes,
    trail,
    statePlanes: STATE_PLANES.changes + parts * changes,
    scratchPlanes: parts + trail + (terms.fixedSlope ? 1 : 2),
  };
}

/** The largest ratio of K to C in a row of a step's matrix: about a tau / (c h^2). */
function stiffness({ space: { system }, windows }: ScalarPlan): number {
  const { weights, denominator } = bdfFormula(windows.order);
  const { lower, upper, capacityMass } = system;
  let largest = 0;
  for (let i = 0; i < system.nodes; i++) {
    const mass =
      capacityMass.diagonal[i] + (capacityMass.offDiagonal[i - 1] ?? 0) + (capacityMass.offDiagonal[i] ?? 0);
    largest = Math.max(largest, (Math.abs(lower[i]) + Math.abs(upper[i])) / (2 * mass));
  }
  return (denominator * windows.timeStep * largest) / weights[0];
}

/** The columns of the table in t: the formula's parts in t alone, then the ends that vary. */
export function timeFormulas(plan: ScalarPlan): Expression[] {
  const { terms, endFormulas } = plan.space;
  return [...terms.timeFormulas, ...varyingEndsOf(plan).map((side) => endFormulas[side])];
}

export function readsTimes({ timeColumns, varyingEnds }: Program): boolean {
  return timeColumns + varyingEnds.length > 0;
}

function varyingEndsOf({ space }: ScalarPlan): number[] {
  return [0, 1].filter((side) => dependsOn(space.endFormulas[side], "t"));
}

/** The whole shader. It holds none of the user's numbers, so a changed parameter reuses its pipeline. */
export function kernelSource(program: Program, shape: FineShape): string {
  const { space, windows, layout } = program.plan;
  const { system, terms } = space;
  const kernel = FINE_KERNELS[shape.kernel];
  const constants = {
    ...kernel.constants(program, shape.threads),
    TILE: kernel.tile(shape.threads),
    LANES: kernel.lanes,
    LANE_NUMBERS: kernel.lanes === 4 ? "vec4u(0, 1, 2, 3)" : "0u",
    ORDER: windows.order,
    CHANGES: program.changes,
    TRAIL: program.trail,
    STATE_PLANES: program.statePlanes,
    SCRATCH_PLANES: program.scratchPlanes,
    WEIGHTS: `array<f32, ORDER>(${bdfFormula(windows.order).weights.join(", ")})`,
    MASS_COUPLED: system.massCoupling > 0,
    MASS_VARIES: !system.isUniform,
    ADVECTS: system.upper.some((upper, i) => i + 1 < system.nodes && upper !== system.lower[i + 1]),
    FORCED: program.isForced,
    REACTS: program.reacts,
    LINEAR: terms.linear,
    SINGULAR: program.formula.isSingular,
    FACTORED: terms.fixedSlope,
    SPACE_COLUMNS: terms.space.length,
    STORED_COLUMNS: storedColumns(terms.space.length),
    TIME_COLUMNS: program.timeColumns,
    CONSTANTS: program.formula.constantCount,
    RECORDS: layout !== null,
  };
  return [
    kernel.needs?.directives ?? "",
    ...Object.entries(constants).map(([name, value]) => `const ${name} = ${value};`),
    arithmeticSource(program.parts === 2 ? "double" : "single", kernel.lanes),
    program.formula.code,
    unroll([...SHARED_SOURCES, ...kernel.sources].join("\n"), constants),
  ].join("\n");
}
