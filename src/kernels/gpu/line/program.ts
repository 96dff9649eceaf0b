import job from "../../../../shaders/fine/job.wgsl?raw";
import node from "../../../../shaders/fine/node.wgsl?raw";
import progress from "../../../../shaders/fine/progress.wgsl?raw";
import records from "../../../../shaders/fine/records.wgsl?raw";
import sizes from "../../../../shaders/fine/sizes.wgsl?raw";
import states from "../../../../shaders/fine/states.wgsl?raw";
import timeTable from "../../../../shaders/fine/time-table.wgsl?raw";
import type { LinkedFunctions } from "../../../codegen/wgsl/functions.ts";
import { arithmeticSource } from "../../../devices/gpu/arithmetic.ts";
import type { Expression } from "../../../formula/tree.ts";
import type { Discretisation } from "../../../space/discretisation.ts";
import type { Line } from "../../../space/line/line.ts";
import type { Arithmetic } from "../../../stepping/engine.ts";
import { RESOLUTIONS } from "../../../stepping/newton-policy.ts";
import { assemble, type Constants } from "../assemble.ts";
import type { GroupPlan } from "../groups.ts";
import type { ScaledWindow, WindowStart } from "../kernel.ts";
import { STATE_PLANES } from "../layouts.ts";
import { writeNewtonPolicy } from "../newton.ts";
import type { FineShape, KernelDescription } from "./description.ts";

/** What the kernels for one species and those for systems are all built on. */
const SHARED_SOURCES = [job, timeTable, states, records, sizes, progress, node];

/**
 * By BDF order, how many earlier steps the two-float predictor remembers beyond BDF's own. Higher orders take
 * longer steps and need more, up to 7 changes in all. Past that, it would only extrapolate rounding errors.
 */
const TWO_FLOAT_TRAILS = [2, 2, 3, 4, 3, 2];

/** How a kernel keeps the past of one entry of the state: see node.wgsl and states.wgsl. */
export interface HistoryFormat {
  /** Whether one f32 solve, with no prediction, is accurate enough. */
  isDirect: boolean;
  /** The f32 values in a number: 1, or 2 for two-float. */
  parts: number;
  /** How many changes it keeps for BDF, and how many f32 differences for the predictor. */
  changes: number;
  trail: number;
  /** The f32 values that it takes in `states`. */
  statePlanes: number;
}

/** What a group's kernels compute in one arithmetic, whatever their shape. */
export interface FineProgram extends HistoryFormat {
  plan: GroupPlan<Line & Discretisation>;
  arithmetic: Arithmetic;
  /** Names the kind of equation, for the kernels' rankings. */
  work: string;
  /** The f32 values that an entry of the state takes in `scratch`. */
  scratchPlanes: number;
  formula: Omit<LinkedFunctions<never>, "constants">;
  /** The `mesh` buffer, and the columns of the table in t if it reads that. They are the same in every arithmetic. */
  meshValues: Float32Array<ArrayBuffer>;
  timeFormulas: Expression[];
  /** Of two shapes with the same penalty, the one whose kernel comes first here is preferred. */
  kernels: Record<string, KernelDescription<FineProgram>>;
  /** The WGSL of its equations, and the constants that this expects. */
  sources: string[];
  constants: Constants;
  /** Null if the window's data are not finite. */
  scaleWindow(start: WindowStart): ScaledWindow | null;
  /** Fills in the fields of `Job` that only its own shaders read. */
  completeJob?(floats: Float32Array, words: Uint32Array): void;
}

export function historyFormat(
  { order }: GroupPlan,
  arithmetic: Arithmetic,
  isDirect: boolean,
): HistoryFormat {
  const parts = arithmetic === "double" ? 2 : 1;
  const changes = Math.max(order - 1, 1);
  const trail = parts === 2 ? TWO_FLOAT_TRAILS[order - 1] : Number(!isDirect);
  return { isDirect, parts, changes, trail, statePlanes: STATE_PLANES.changes + parts * changes };
}

/** The whole shader. It holds none of the user's numbers, so a changed parameter reuses its pipeline. */
export function kernelSource(program: FineProgram, shape: FineShape): string {
  const { order, weights } = program.plan;
  const { needs, inShape } = program.kernels[shape.kernel];
  const kernel = inShape(program, shape.threads);
  const constants = {
    ...program.constants,
    ...kernel.constants,
    TILE: kernel.tile,
    LANES: kernel.lanes,
    LANE_NUMBERS: kernel.lanes === 4 ? "vec4u(0, 1, 2, 3)" : "0u",
    ORDER: order,
    CHANGES: program.changes,
    TRAIL: program.trail,
    STATE_PLANES: program.statePlanes,
    SCRATCH_PLANES: program.scratchPlanes,
    WEIGHTS: `array<f32, ORDER>(${weights.join(", ")})`,
    CONSTANTS: program.formula.constantCount,
    RECORDINGS: program.plan.recordings.length,
  };
  const shader = assemble(constants, [
    arithmeticSource(program.parts === 2 ? "double" : "single", kernel.lanes),
    writeNewtonPolicy(program.parts === 2 ? RESOLUTIONS.twoFloat : RESOLUTIONS.f32),
    program.formula.code,
    ...SHARED_SOURCES,
    ...program.sources,
    ...kernel.sources,
  ]);
  return `${needs?.directives ?? ""}\n${shader}`;
}
