export { BackendError, InputError } from "../errors.ts";
export { createTridiagonalSolver } from "./solver.ts";
export {
  type DeviceValues,
  type Diagonals,
  type HostValues,
  type Solution,
  SYSTEM_STATUSES,
  type SystemStatus,
  type TridiagonalOptions,
  type TridiagonalSolver,
} from "./types.ts";
