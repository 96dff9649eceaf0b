import type { BoundedScheme } from "../../theory/bound.ts";
import type { CoarseName } from "../../theory/coarse-factor.ts";

/*
 * Table 1 of G. Akrivis, Q. Lin and Z. Zhou, "Convergence analysis of a parareal algorithm with
 * multistep fine propagator" (arXiv 2605.28059), as printed. It is only ever shown beside computed values.
 */

export const PRINTED_STEPS_PER_WINDOW = [10, 20, 40, 60, 120];

type PrintedRows = { gammaLinSquared: number } & Record<BoundedScheme["update"], number[]>;

export const PRINTED_TABLE: Partial<Record<CoarseName, PrintedRows>> = {
  euler: {
    gammaLinSquared: 0.0891,
    I: [0.0764, 0.0824, 0.0857, 0.0868, 0.0879],
    II: [0.0812, 0.0849, 0.0869, 0.0876, 0.0883],
  },
  lobatto2: {
    gammaLinSquared: 0.00668,
    I: [0.0625, 0.0293, 0.014, 0.00913, 0.00649],
    II: [0.00644, 0.00634, 0.00646, 0.00652, 0.0066],
  },
  lobatto2x2: {
    gammaLinSquared: 0.000906,
    I: [0.0625, 0.0293, 0.014, 0.00913, 0.00444],
    II: [0.00152, 0.000926, 0.000885, 0.000886, 0.000893],
  },
  exact: {
    gammaLinSquared: 0,
    I: [0.0625, 0.0293, 0.014, 0.00913, 0.00444],
    II: [7.77e-5, 7.22e-6, 7.77e-7, 2.15e-7, 2.5e-8],
  },
};
