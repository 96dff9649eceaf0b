import type { Int, ModuleBuilder, Real } from "../../../codegen/index.ts";
import type { StepFields } from "./fields.ts";
import { mixingProcedure } from "./mixing.ts";
import { PART, writeResidual } from "./residual.ts";

interface PassParts {
  updateTrial(): void;
  cycle(damping: Int): void;
  correct(): void;
}

/**
 * A Newton step where both the slopes and the diffusion are stiff. The terms are linearised, and Newton's equations
 * are solved by rounds of passes, each through ever deeper dampings until their shift exceeds the slopes.
 */
export function tangentProcedure(
  module: ModuleBuilder,
  fields: StepFields,
  { updateTrial, cycle, correct }: PassParts,
): (negligible: Real) => void {
  const point = fields.grid.padded("tangentPoint");
  const isReactionFirst = module.sharedArray("isReactionFirst", 1);
  const atNodes = module.procedure("tangents", ["int", "real", "int"], "int", (code, damping, mild, part) =>
    code.return(writeResidual(code, fields, damping, mild, { point, part }).isStiff.any().selectInt(1, 0)),
  );
  const round = module.procedure("round", [], null, (code) => {
    const isWhole = isReactionFirst.get(0).is("!=", 0).any();
    updateTrial();
    code.for(0, fields.planned("dampings").toInt(), (damping) => {
      const isStiff = atNodes(damping, 1, isWhole.selectInt(PART.whole, PART.residual));
      cycle(damping);
      code.if(isWhole.not(), () => atNodes(damping, 1, PART.solve));
      correct();
      code.breakIf(isStiff.is("==", 0));
    });
  });
  const mixRounds = mixingProcedure(module, fields, round);
  return module.procedure("solveTangents", ["real"], null, (code, negligible) => {
    fields.writeSum(code, point);
    // The stiffer of the two is inverted first, since the other would spread a huge residual, and its rounding.
    isReactionFirst.set(0, atNodes(0, fields.planned("diffusionStiffness"), PART.residual).toReal());
    mixRounds(negligible);
    updateTrial();
  });
}
