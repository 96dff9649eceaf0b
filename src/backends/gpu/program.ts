import bdf from "../../../shaders/fine/bdf.wgsl?raw";
import exchangeMemory from "../../../shaders/fine/exchange-memory.wgsl?raw";
import exchangeSubgroup from "../../../shaders/fine/exchange-subgroup.wgsl?raw";
import frames from "../../../shaders/fine/frames.wgsl?raw";
import job from "../../../shaders/fine/job.wgsl?raw";
import mesh from "../../../shaders/fine/mesh.wgsl?raw";
import node from "../../../shaders/fine/node.wgsl?raw";
import progress from "../../../shaders/fine/progress.wgsl?raw";
import scan from "../../../shaders/fine/scan.wgsl?raw";
import segment from "../../../shaders/fine/segment.wgsl?raw";
import states from "../../../shaders/fine/states.wgsl?raw";
import thomas from "../../../shaders/fine/thomas.wgsl?raw";
import timeTable from "../../../shaders/fine/time-table.wgsl?raw";
import { binary, dependsOn, isNumber, ZERO } from "../../formula/tree.ts";
import { emitWgsl, type WgslFormula } from "../../formula/wgsl.ts";
import { arithmeticSource } from "../../gpu/arithmetic.ts";
import { bdfFormula } from "../../numerics/bdf.ts";
import { maxNorm } from "../../numerics/vectors.ts";
import type { Arithmetic } from "../../run.ts";
import type { ScalarPlan } from "../scalar-plan.ts";
import { STATE_PLANES, storedColumns } from "./layouts.ts";
import { runLength, type Shape } from "./shape.ts";
import { unroll } from "./unroll.ts";

/** What every kernel for one species is built on. */
const SHARED_SOURCES = [job, timeTable, mesh, states, frames, progress, node, bdf];

const KERNEL_SOURCES = {
  scan: [segment, exchangeMemory, scan],
  subgroup: [segment, exchangeSubgroup, scan],
  thomas: [thomas],
};

/** Up to this many nodes, one pass of a Thomas kernel fits in a time slice on any adapter. */
const WHOLE_PASS_NODES = 2 ** 12 + 1;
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
  endsVary: boolean;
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
  const { terms, endsVary } = plan.space;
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
    endsVary: endsVary && !isTimeless,
    parts,
    changes,
    trail,
    statePlanes: STATE_PLANES.changes + parts * changes,
    scratchPlanes: parts + trail + (terms.fixedSlope ? 1 : 2),
  };
}

/** The largest ratio of K to M in a step's matrix: about a tau / h^2. */
function stiffness({ space: { system }, windows }: ScalarPlan): number {
  const { weights, denominator } = bdfFormula(windows.order);
  return (
    (denominator * windows.timeStep * Math.max(maxNorm(system.lower), maxNorm(system.upper))) /
    (6 * weights[0])
  );
}

/** Whether a Thomas kernel can stop in mid-pass. That much state to save makes it slower to compile and to run. */
export function splitsPasses({ plan }: Program): boolean {
  return plan.space.system.nodes > WHOLE_PASS_NODES;
}

/** The whole shader. It holds none of the user's numbers, so a changed parameter reuses its pipeline. */
export function kernelSource(program: Program, shape: Shape): string {
  const { space, windows, layout } = program.plan;
  const { system, terms } = space;
  const run = runLength(shape, system.nodes);
  const sizes =
    shape.kernel === "thomas"
      ? { TILE: shape.threads }
      : {
          TILE: 1,
          THREADS: shape.threads,
          RUN: run,
          LAST_PLACE: (system.nodes - 1) % run,
          GROUP: 2 ** Math.floor(Math.log2(shape.threads) / 2),
          GROUPS: 2 ** Math.ceil(Math.log2(shape.threads) / 2),
        };
  const constants = {
    ...sizes,
    ORDER: windows.order,
    CHANGES: program.changes,
    TRAIL: program.trail,
    STATE_PLANES: program.statePlanes,
    SCRATCH_PLANES: program.scratchPlanes,
    WEIGHTS: `array<f32, ORDER>(${bdfFormula(windows.order).weights.join(", ")})`,
    MASS_COUPLED: system.massCoupling > 0,
    MASS_VARIES: false,
    ADVECTS: space.cellPeclet > 0,
    FORCED: program.isForced,
    REACTS: program.reacts,
    LINEAR: terms.linear,
    SINGULAR: program.formula.isSingular,
    FACTORED: terms.fixedSlope,
    SPACE_COLUMNS: terms.space.length,
    STORED_COLUMNS: storedColumns(terms.space.length),
    TIME_COLUMNS: program.timeColumns,
    CONSTANTS: program.formula.constantCount,
    DIRECT: program.isDirect && shape.kernel === "thomas",
    SPLITS_PASSES: splitsPasses(program),
    RECORDS: layout !== null,
  };
  return [
    shape.kernel === "subgroup" ? "enable subgroups;\ndiagnostic(off, subgroup_uniformity);" : "",
    ...Object.entries(constants).map(([name, value]) => `const ${name} = ${value};`),
    arithmeticSource(program.parts === 2 ? "double" : "single", shape.kernel === "thomas" ? 4 : 1),
    program.formula.code,
    unroll([...SHARED_SOURCES, ...KERNEL_SOURCES[shape.kernel]].join("\n"), constants),
  ].join("\n");
}
