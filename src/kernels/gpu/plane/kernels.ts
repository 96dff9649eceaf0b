import node from "../../../../shaders/fine/node.wgsl?raw";
import records from "../../../../shaders/fine/records.wgsl?raw";
import sizes from "../../../../shaders/fine/sizes.wgsl?raw";
import correct from "../../../../shaders/plane/correct.wgsl?raw";
import job from "../../../../shaders/plane/job.wgsl?raw";
import judge from "../../../../shaders/plane/judge.wgsl?raw";
import lines from "../../../../shaders/plane/lines.wgsl?raw";
import nodes from "../../../../shaders/plane/nodes.wgsl?raw";
import open from "../../../../shaders/plane/open.wgsl?raw";
import reaction from "../../../../shaders/plane/reaction.wgsl?raw";
import residual from "../../../../shaders/plane/residual.wgsl?raw";
import solveX from "../../../../shaders/plane/solve-x.wgsl?raw";
import solveY from "../../../../shaders/plane/solve-y.wgsl?raw";
import terms from "../../../../shaders/plane/terms.wgsl?raw";
import blocks from "../../../../shaders/system/blocks.wgsl?raw";
import { isSingular } from "../../../codegen/wgsl/functions.ts";
import { arithmeticSource } from "../../../devices/gpu/arithmetic.ts";
import type { Table } from "../../../formula/table.ts";
import { RESOLUTIONS } from "../../../stepping/newton-policy.ts";
import { assemble, type Constants } from "../assemble.ts";
import { writeNewtonPolicy } from "../newton.ts";
import type { DiffusionSolver } from "./diffusion-solver.ts";
import type { KernelName } from "./layouts.ts";
import { TILE, tilesOf } from "./line-factors.ts";
import type { PlaneFormulas, PlaneProgram } from "./program.ts";
import { writeReactionRows, writeResidualRows } from "./rows.ts";

/** A workgroup's nodes in x and y. A row of it reads 128 bytes of a state. */
const NODE_GROUP = [16, 4];
const JUDGE_GROUP = 64;

export interface PlaneShader {
  /** It holds none of the user's numbers, so a changed parameter reuses its pipeline. */
  source: string;
  tables: Table[];
  workgroups(windows: number): [number, number, number];
}

export function describeKernels(
  program: PlaneProgram,
  { shapes }: DiffusionSolver,
): Record<KernelName, PlaneShader> {
  const { plan, arithmetic, given, reacting } = program;
  const sorted = program.columns.species;
  const species = sorted.length;
  const tiles = plan.space.mesh.axes.map((axis) => tilesOf(axis.nodes));
  const isTwoFloat = arithmetic === "double";
  const step = { CHANGES: program.changes, HAS_SLOPES: program.hasSlopes };
  const reactionSolve = [writeReactionRows(sorted), reaction];
  // Without slopes the line solves alone decide the rate, and the host knows how good they are.
  const policy = writeNewtonPolicy(
    RESOLUTIONS[isTwoFloat ? "iteratedTwoFloat" : "iteratedF32"],
    !program.hasSlopes,
  );

  const atNodes = (more: Constants, sources: string[], tables: Table[] = []): PlaneShader => {
    const constants = { ...step, SPECIES: species, GROUP_X: NODE_GROUP[0], GROUP_Y: NODE_GROUP[1], ...more };
    const [x, y] = tiles.map((count, d) => Math.ceil((TILE * count) / NODE_GROUP[d]));
    return {
      source: assemble(constants, [sizes, blocks, job, nodes, ...sources]),
      tables,
      workgroups: (windows) => [x, y, windows],
    };
  };
  const withFormulas = (formulas: PlaneFormulas, sources: string[]): PlaneShader => {
    const constants = {
      ORDER: plan.order,
      WEIGHTS: `array<f32, ORDER>(${plan.weights.join(", ")})`,
      TRAIL: 0,
      SINGULAR: sorted.some(({ reacting }) => reacting.some(({ value }) => isSingular(value))),
      CONSTANTS: `${program.constantCount}u`,
      FIRST_CONSTANT: `${formulas === given ? 0 : given.constantCount}u`,
      NODE_COLUMNS: `${program.columns.nodeColumns}u`,
    };
    const reals = arithmeticSource(isTwoFloat ? "double" : "single", 1);
    return atNodes(constants, [reals, formulas.code, node, terms, ...sources], formulas.tables);
  };
  const alongLines = (source: string, direction: number): PlaneShader => {
    const { runTiles, segments, bundles } = shapes[direction];
    const constants = {
      SPECIES: species,
      RUN_TILES: runTiles,
      RUN: TILE * runTiles,
      SEGMENTS: `${segments}u`,
      BUNDLES: `${bundles}u`,
    };
    return {
      source: assemble(constants, [job, lines, source]),
      tables: [],
      workgroups: (windows) => [Math.ceil(tiles[1 - direction] / bundles), species, windows],
    };
  };

  return {
    open: withFormulas(given, [records, open]),
    residual: withFormulas(reacting, [...reactionSolve, writeResidualRows(sorted), residual]),
    solveX: alongLines(solveX, 0),
    solveY: alongLines(solveY, 1),
    correct: atNodes({}, [arithmeticSource("single", 1), ...reactionSolve, correct]),
    judge: {
      source: assemble({ ...step, JUDGE_GROUP }, [arithmeticSource("single", 1), policy, sizes, job, judge]),
      tables: [],
      workgroups: (windows) => [Math.ceil(windows / JUDGE_GROUP), 1, 1],
    },
  };
}
