import { LARGEST_EXACT_INVERSE, type Vector } from "../../../codegen/blocks.ts";
import { costOfFormulas, type IntLike, type ModuleBuilder, type Real } from "../../../codegen/index.ts";
import { bdfFormula } from "../../../numerics/bdf.ts";
import type { Windows } from "../../../parareal/windows.ts";
import { type LineEquation, treesOf } from "../../../space/line/equation.ts";
import type { TunedKernel } from "../kernel.ts";
import { NewtonArrays, type NewtonPasses, writeNewtonStep } from "../newton-step.ts";
import { passesBlowUp } from "../root-check.ts";
import { isIllFounded } from "./checks.ts";
import { imposeDirichlet } from "./dirichlet.ts";
import { BlockSolve } from "./elimination.ts";
import { SystemProblem, systemTables } from "./problem.ts";

/** In arithmetic operations a node: for each species, and for each entry of a product of two blocks. */
const ROW_COST = 60;
const BLOCK_COST = 6;

/** The kernel for any equation on a line. */
export function systemKernel(equation: LineEquation, windows: Windows): TunedKernel {
  const { species, mesh, linear } = equation;
  const tables = systemTables(equation, bdfFormula(windows.order).denominator * windows.timeStep);
  const trees = species.flatMap(({ capacity, flow, drift, load }) =>
    [capacity, flow, drift, load].flatMap(treesOf),
  );
  const solve = `${mesh.periodic ? "cyclic " : ""}${species.length > 1 ? "block " : ""}Thomas`;
  return {
    name: linear ? solve : `Newton with ${solve}`,
    stepCost:
      mesh.nodes * (costOfFormulas(trees) + ROW_COST * species.length + BLOCK_COST * species.length ** 3),
    lanes: 2,
    tables,
    write(module, levels) {
      const arrays = new NewtonArrays(module, levels, species.length, mesh.nodes);
      writeNewtonStep(
        module,
        arrays,
        systemPasses(module, new SystemProblem(module, equation, levels, tables), arrays),
      );
    },
  };
}

function systemPasses(module: ModuleBuilder, problem: SystemProblem, arrays: NewtonArrays): NewtonPasses {
  const { species, linear, fixedJacobian } = problem.equation;
  const { change } = arrays;
  const solve = new BlockSolve(module, problem);
  const guessAt = (node: IntLike): Vector => problem.entriesOf(node).map((entry) => change.get(entry));

  const pass = (name: string, factors: boolean): ((active: Real) => void) =>
    module.procedure(name, ["real"], null, (code, active) => {
      const atLast = solve.forward(code, factors, guessAt);
      const isActive = active.is("!=", 0);
      const [moved, changed] = [0, 0].map((zero) => species.map(() => code.variable(code.real(zero))));
      solve.backward(code, atLast, (node, corrections) => {
        for (const [own, entry] of problem.entriesOf(node).entries()) {
          const correction = module.lanes > 1 ? isActive.select(corrections[own], 0) : corrections[own];
          const z = change.get(entry).plus(correction);
          change.set(entry, z);
          moved[own].value = moved[own].value.plus(correction.abs());
          changed[own].value = changed[own].value.plus(z.abs());
        }
      });
      for (const own of species.keys()) {
        arrays.moved.set(own, isActive.select(moved[own].value, arrays.moved.get(own)));
        arrays.changed.set(own, changed[own].value);
      }
    });

  const isRefused = module.procedure("isRefused", [], "real", (code) => {
    const hasBlownUp = linear
      ? code.mask(false)
      : passesBlowUp(code, arrays, () => solve.sign.get(0).is("<", 0));
    code.return(hasBlownUp.or(isIllFounded(code, problem, arrays)).select(1, 0));
  });

  const needsOnePass = linear && species.length <= LARGEST_EXACT_INVERSE;
  if (fixedJacobian) {
    module.procedure("prepare", [], null, (code) =>
      solve.forward(code, true, () => species.map(() => code.real(0))),
    );
  }
  return {
    beginStep: (code) => problem.setClock(code),
    correct: pass("correct", !fixedJacobian),
    correctAgain: fixedJacobian || needsOnePass ? undefined : pass("correctAgain", false),
    isExact: (code) => code.mask(needsOnePass),
    isAcceptable: () => isRefused().is("==", 0),
    endStep: (code) => imposeDirichlet(code, problem),
  };
}
