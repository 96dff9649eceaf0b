import { BackendError } from "../../errors.ts";
import type { FineSweeper, Plan } from "../../parareal/sweeper.ts";
import type { SolveOptions } from "../../run.ts";

export async function openGpuSweeper(_plan: Plan, _options: SolveOptions): Promise<FineSweeper> {
  throw new BackendError("this build has no GPU kernel");
}
