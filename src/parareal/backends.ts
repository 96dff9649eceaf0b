import type { BackendError } from "../errors.ts";
import type { Propagator } from "../stepping/propagator.ts";

/** A run's sweepers. The one in use may change in mid-run. */
export interface Backends {
  readonly current: Propagator;
  /** The fastest float64 sweeper, for the reference. */
  host(): Propagator;
  /** The last resort for a window that another sweeper fails. */
  plain(): Propagator;
  /** Replaces `current` after a failure, or throws. */
  recover(error: BackendError): Promise<void>;
}
