import bdf from "../../../../shaders/scalar/bdf.wgsl?raw";
import mesh from "../../../../shaders/scalar/mesh.wgsl?raw";
import { emitWgsl, type WgslFormula } from "../../../codegen/wgsl/formula.ts";
import { splitInto } from "../../../devices/gpu/arithmetic.ts";
import { binary, dependsOn, type Expression, isNumber, ZERO } from "../../../formula/tree.ts";
import { maxNorm } from "../../../numerics/vectors.ts";
import type { ScalarLine } from "../../../space/line/scalar-line.ts";
import type { Arithmetic } from "../../../stepping/engine.ts";
import { powerAbove } from "../columns.ts";
import type { GroupPlan } from "../groups.ts";
import type { ScaledWindow, WindowStart } from "../kernel.ts";
import { JOB, storedColumns } from "../layouts.ts";
import { type FineProgram, historyFormat } from "../line/program.ts";
import { type MeshTable, tabulateMesh } from "./mesh-table.ts";
import { scan, subgroup } from "./scan.ts";
import { thomas } from "./thomas.ts";

/** Up to these, unrefined f32 steps err by about 2e-7 and 5e-7 in all. `adaptive` can afford the second. */
const DIRECT_CONTRACTION = { final: 1e-6, provisional: 4e-6 };

/** How far below 1 a window's starting values may be put, to leave room for what they might grow to. */
const ROOM = 2 ** 30;

export type ScalarGroup = GroupPlan<ScalarLine>;

/** The program of one species, with coefficients in x alone. */
export interface ScalarProgram extends FineProgram {
  plan: ScalarGroup;
  formula: WgslFormula;
  mesh: MeshTable;
  /** Whether there is a reaction or source at all. */
  isForced: boolean;
  /** How much of the table in t the kernel reads. */
  timeColumns: number;
  /** The sides, 0 for the left and 1 for the right, whose values it reads there. */
  varyingEnds: number[];
}

export const SCALAR_KERNELS = { subgroup, scan, thomas };

const meshes = new WeakMap<ScalarGroup, MeshTable>();

/** Whether one f32 solve is accurate enough. `isProvisional`: a two-float sweep will follow, or has gone before. */
export function takesDirectSteps(plan: ScalarGroup, arithmetic: Arithmetic, isProvisional: boolean): boolean {
  const limit = DIRECT_CONTRACTION[isProvisional ? "provisional" : "final"];
  return arithmetic !== "double" && plan.space.terms.linear && contractionOf(plan) <= limit;
}

export function createScalarProgram(
  plan: ScalarGroup,
  arithmetic: Arithmetic,
  isDirect: boolean = takesDirectSteps(plan, arithmetic, false),
): ScalarProgram {
  const { system, terms } = plan.space;
  const { slope } = terms;
  const homogeneous = isNumber(slope, 0) ? ZERO : binary("*", slope, { kind: "variable", name: "u" });
  const value = arithmetic === "difference" ? homogeneous : terms.value;
  const isTimeless = arithmetic === "difference" && terms.fixedSlope;
  const contraction = contractionOf(plan);
  const history = historyFormat(plan, arithmetic, isDirect);
  const table = meshes.get(plan) ?? tabulateMesh(plan);
  meshes.set(plan, table);
  const formula = emitWgsl(value, terms.fixedSlope ? ZERO : slope);
  const isForced = !isNumber(value, 0);
  const timeColumns = isTimeless ? 0 : terms.time.length;
  const varyingEnds = isTimeless ? [] : varyingEndsOf(plan);
  const program: ScalarProgram = {
    plan,
    arithmetic,
    work: "line",
    ...history,
    scratchPlanes: history.parts + history.trail + (terms.fixedSlope ? 1 : 2),
    formula,
    isForced,
    mesh: table,
    meshValues: table.values,
    timeFormulas: timeColumns + varyingEnds.length > 0 ? timeFormulas(plan) : [],
    timeColumns,
    varyingEnds,
    kernels: SCALAR_KERNELS,
    sources: [mesh, bdf],
    constants: {
      MASS_COUPLED: system.massCoupling > 0,
      MASS_VARIES: !system.isUniform,
      ADVECTS: plan.space.advects,
      FORCED: isForced,
      REACTS: dependsOn(value, "u"),
      LINEAR: terms.linear,
      SINGULAR: formula.isSingular,
      FACTORED: terms.fixedSlope,
      SPACE_COLUMNS: terms.space.length,
      STORED_COLUMNS: storedColumns(terms.space.length),
      TIME_COLUMNS: timeColumns,
    },
    scaleWindow: (start) => scaleWindow(program, start),
    completeJob(floats, words) {
      floats[JOB.contraction] = contraction;
      words[JOB.varyingEnds] = varyingEnds.reduce((bits, side) => bits | (1 << side), 0);
      system.ends.forEach(({ robinCoefficient, dirichlet }, side) => {
        const at = JOB.robinCoefficients + 2 * side;
        splitInto(floats, at, at + 1, table.rowFactor * robinCoefficient);
        words[JOB.dirichlet + side] = Number(dirichlet);
      });
    },
  };
  return program;
}

function scaleWindow(program: ScalarProgram, start: WindowStart): ScaledWindow | null {
  const { mesh, formula } = program;
  const { space, timeStep } = program.plan;
  const { levels, timeMagnitudes, isTimeUndefined, needsRoom } = start;
  const ends = space.system.ends.map(({ dirichlet, value, fluxFactor }, side) => {
    if (program.arithmetic === "difference") return 0;
    const rowFactor = dirichlet ? 1 : mesh.rowFactor;
    if (!program.varyingEnds.includes(side)) return rowFactor * value(0);
    const column = program.timeColumns + program.varyingEnds.indexOf(side);
    if (isTimeUndefined[column]) return Number.NaN;
    return rowFactor * fluxFactor * timeMagnitudes[column];
  });

  const size = maxNorm(levels);
  const sizes = { u: powerAbove(size), space: mesh.magnitudes, time: timeMagnitudes };
  const forced = program.isForced ? (timeStep / mesh.leastCapacity) * formula.magnitude(sizes) : 0;
  // The formula's size is only a guess, so at first it may not push known values out of sight.
  const guess = needsRoom ? Math.max(forced, ROOM * size) : Math.min(forced, ROOM * size || forced);
  const largest = Math.max(size, guess, ...ends.map(Math.abs));
  if (!Number.isFinite(largest)) return null;
  const scale = powerAbove(largest) || 1;
  const factors = { value: mesh.forcingFactor / scale, slope: mesh.forcingFactor };
  const constants = formula.constants({ ...sizes, u: scale }, factors);
  return { scales: [scale], ends: ends.map((value) => value / scale), constants };
}

/** The share of a correction that an f32 solve gets wrong. */
function contractionOf(plan: ScalarGroup): number {
  return 2 ** -23 * (1 + Math.sqrt(stiffness(plan)));
}

/** The largest ratio of K to C in a row of a step's matrix: about a tau / (c h^2). */
function stiffness({ space: { system }, weights, dt }: ScalarGroup): number {
  const { lower, upper, capacityMass } = system;
  let largest = 0;
  for (let i = 0; i < system.nodes; i++) {
    const mass =
      capacityMass.diagonal[i] + (capacityMass.offDiagonal[i - 1] ?? 0) + (capacityMass.offDiagonal[i] ?? 0);
    largest = Math.max(largest, (Math.abs(lower[i]) + Math.abs(upper[i])) / (2 * mass));
  }
  return (dt * largest) / weights[0];
}

/** The columns of the table in t: the formula's parts in t alone, then the ends that vary. */
export function timeFormulas(plan: ScalarGroup): Expression[] {
  const { terms, endFormulas } = plan.space;
  return [...terms.timeFormulas, ...varyingEndsOf(plan).map((side) => endFormulas[side])];
}

function varyingEndsOf({ space }: ScalarGroup): number[] {
  return [0, 1].filter((side) => dependsOn(space.endFormulas[side], "t"));
}
