import blocks from "../../../../shaders/system/blocks.wgsl?raw";
import equations from "../../../../shaders/system/equations.wgsl?raw";
import rows from "../../../../shaders/system/rows.wgsl?raw";
import run from "../../../../shaders/system/run.wgsl?raw";
import terms from "../../../../shaders/system/terms.wgsl?raw";
import verdict from "../../../../shaders/system/verdict.wgsl?raw";
import { isSingular } from "../../../codegen/wgsl/functions.ts";
import { dependsOn, isConstant } from "../../../formula/tree.ts";
import type { GeneralLine } from "../../../space/line/general-line.ts";
import type { Arithmetic } from "../../../stepping/engine.ts";
import type { GroupPlan } from "../groups.ts";
import { storedColumns } from "../layouts.ts";
import { type FineProgram, historyFormat } from "../line/program.ts";
import { writeSystemFormulas } from "./formulas.ts";
import { SYSTEM_KERNELS } from "./kernels.ts";
import { type SystemMesh, tabulateSystemMesh } from "./mesh-table.ts";
import { writeSystemRows } from "./rows.ts";
import { ELEMENT_TERMS, type KernelTerms, kernelTerms } from "./trees.ts";
import { unitChooser } from "./units.ts";

/** A group of windows of the general equation on a line. */
export type SystemPlan = GroupPlan<GeneralLine>;

export interface SystemProgram extends FineProgram {
  plan: SystemPlan;
  species: number;
}

const meshes = new WeakMap<SystemPlan, SystemMesh>();

export function createSystemProgram(plan: SystemPlan, arithmetic: Arithmetic): SystemProgram {
  const { equation } = plan.space;
  const { periodic, isLumped, isUniform } = equation.mesh;
  const mesh = meshes.get(plan) ?? tabulateSystemMesh(equation);
  meshes.set(plan, mesh);
  const isHomogeneous = arithmetic === "difference";
  const species = kernelTerms(equation, isHomogeneous);
  const formulas = writeSystemFormulas(species, mesh);
  const chooseUnits = unitChooser(plan, species, mesh, isHomogeneous);
  const history = historyFormat(plan, arithmetic, false);
  const singular = species.some(({ load }) => isSingular(load.value));
  const readsTimes = species.some((terms) =>
    [...ELEMENT_TERMS.map((name) => terms[name]), terms.load, ...terms.ends, { value: terms.diffusion }].some(
      ({ value }) => dependsOn(value, "t"),
    ),
  );
  const timeFormulas = readsTimes ? equation.timeColumns : [];
  const setOf = (isMember: (terms: KernelTerms) => boolean): string =>
    `${species.reduce((bits, terms, index) => bits | (Number(isMember(terms)) << index), 0)}u`;

  return {
    plan,
    arithmetic,
    species: species.length,
    work: `system of ${species.length}`,
    ...history,
    // For Thomas, a species keeps its part of a row: a value, its couplings and perhaps a damping.
    scratchPlanes: history.parts + history.trail + 1 + species.length * (periodic ? 2 : 1) + Number(singular),
    formula: formulas,
    meshValues: mesh.values,
    timeFormulas,
    kernels: SYSTEM_KERNELS,
    sources: [blocks, rows, terms, verdict, writeSystemRows(species, mesh, plan.weights[0]), equations, run],
    constants: {
      SPECIES: species.length,
      // See verdict.wgsl: six for each species, and three more.
      MEASURES: 6 * species.length + 3,
      PERIODIC: periodic,
      UNIFORM: isUniform,
      MASS_COUPLED: !isLumped,
      LINEAR: equation.linear,
      REACTS: !equation.linear,
      SINGULAR: singular,
      DIRECT: false,
      VARYING_CAPACITY: setOf(({ capacity }) => !isConstant(capacity.value)),
      ELEMENT_TERMS: ELEMENT_TERMS.length,
      LEFT_DIRICHLET: setOf(({ isDirichlet }) => isDirichlet[0]),
      RIGHT_DIRICHLET: setOf(({ isDirichlet }) => isDirichlet[1]),
      DIFFUSION_SLACKS: `array<f32, SPECIES>(${species.map(({ diffusionSlack }) => diffusionSlack).join(", ")})`,
      STORED_COLUMNS: storedColumns(mesh.magnitudes.length),
      TIME_COLUMNS: timeFormulas.length,
    },
    scaleWindow(start) {
      const chosen = chooseUnits(start);
      if (!chosen) return null;
      const { units, magnitudes } = chosen;
      return { scales: units.map(({ scale }) => scale), constants: formulas.constants(magnitudes, units) };
    },
  };
}
