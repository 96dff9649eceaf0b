import { costOfFormulas, type ModuleBuilder, type Real, range } from "../../../codegen/index.ts";
import { preparePlane } from "../../../space/plane/compiled/equation.ts";
import { LANES } from "../../../space/plane/compiled/layout.ts";
import { type PlaneEquation, treesOf } from "../../../space/plane/equation.ts";
import { RESOLUTIONS } from "../../../stepping/newton-policy.ts";
import type { TunedKernel } from "../kernel.ts";
import { type NewtonPasses, writeNewtonStep } from "../newton-step.ts";
import { addCorrection, cycleProcedure } from "./correction.ts";
import { cycleTables, isFactored } from "./cycles.ts";
import { StepFields } from "./fields.ts";
import { writeResidual } from "./residual.ts";
import { forGivenSides, hasPassedPole, writeBeginning } from "./step-ends.ts";
import { tangentProcedure } from "./tangents.ts";

/** Corrections shrink only by a steady ratio, so a tolerance below the state's rounding would cost whole passes. */
const LEAST_TOLERANCE = 1e-16;
/** The share of an error that a first pass with slopes is taken to leave: well above what mild ones do. */
const FIRST_RATE = 0.5;
/** In arithmetic operations a node and species, for a pass with a short cycle. */
const PASS_COST = 75;
const TYPICAL_PASSES = 4;

/**
 * The kernel for a plane. A pass is the residual, a small solve at each node for the reaction, and an
 * alternating-direction cycle for the diffusion. The lanes hold neighbouring nodes, so sequential stepping is as fast as a sweep.
 */
export function planeKernel(equation: PlaneEquation): TunedKernel {
  const { mesh, species } = equation;
  const prepared = preparePlane(equation);
  return {
    name: "alternating directions",
    key: prepared.key,
    stepCost:
      mesh.nodes * TYPICAL_PASSES * (PASS_COST * species.length + costOfFormulas(species.flatMap(treesOf))),
    lanes: 1,
    entryLanes: LANES,
    mostEntries: species.length * mesh.nodes,
    tables: prepared.tables,
    tablesFor: (step) => cycleTables(equation, prepared.formulas, step),
    write(module, levels) {
      const fields = new StepFields(module, levels, prepared);
      writeNewtonStep(module, fields, planePasses(module, fields));
    },
  };
}

/** One pass serves as a Newton step while the slopes are mild. */
function planePasses(module: ModuleBuilder, fields: StepFields): NewtonPasses {
  const { grid, levels, state, change, trial } = fields;
  const indefinite = module.sharedArray("indefinite", 1);
  const tolerance = (): Real => levels.tolerance.get(0).max(LEAST_TOLERANCE);
  const cycle = cycleProcedure(module, fields);
  const correct = module.procedure("correct", [], null, (code) => {
    for (const species of range(fields.species)) addCorrection(code, fields, species);
  });
  const updateTrial = module.procedure("updateTrial", [], null, (code) => fields.writeSum(code, trial));
  const residual = module.procedure("residual", [], "int", (code) => {
    const { isStiff, isIndefinite } = writeResidual(
      code,
      fields,
      code.int(0),
      fields.planned("mildStiffness"),
    );
    indefinite.set(0, isIndefinite.any().select(1, 0));
    code.return(isStiff.any().selectInt(1, 0));
  });
  const solveTangents = isFactored(grid.plane)
    ? tangentProcedure(module, fields, { updateTrial, cycle, correct })
    : null;

  return {
    beginStep: module.procedure("beginStep", [], null, (code) => writeBeginning(code, fields)),
    guessesInBeginStep: true,
    beginIteration: module.procedure("beginIteration", [], null, (code) => {
      forGivenSides(code, fields, "value", (species, node, value) =>
        change.set(species, node, value.minus(state.get(species, node))),
      );
      updateTrial();
    }),
    correct: module.procedure("newtonPass", [], null, (code) => {
      code.if(residual().is("==", 0), () => {
        cycle(code.int(0));
        correct();
        code.return();
      });
      solveTangents?.(tolerance().max(RESOLUTIONS.float64.rounding));
    }),
    inexactness: (code) => ({
      contraction: fields.planned("contraction"),
      firstRate: code.real(isFactored(grid.plane) ? FIRST_RATE : 0),
      tolerance: tolerance(),
    }),
    // Where the reaction outgrows the step, the plain sweeper judges the root.
    isAcceptable: (code) =>
      hasPassedPole(code, fields).select(1, 0).sumOfLanes().plus(indefinite.get(0)).is("==", 0),
    // The Dirichlet entries get their values to the bit.
    endStep: (code) => forGivenSides(code, fields, "value", state.set),
  };
}
