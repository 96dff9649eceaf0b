import type { BackendError } from "../errors.ts";
import type { Arithmetic, Engine } from "../stepping/engine.ts";
import type { Recorded } from "../stepping/recording.ts";
import type { Yielder } from "../yielder.ts";

/** The BDF steps of the windows from `first` up to `end`: in each, those after its starting steps. */
export interface Sweep {
  first: number;
  end: number;
  /** Indexed [window - first][level][entry], `order` levels each. The states before on the way in, after on the way out. */
  levels: Float64Array;
  /** `difference` steps the homogeneous part of a linear problem: no source, and zero boundary values. */
  arithmetic: Arithmetic;
  /** The whole picture, of which these steps' rows are filled in. Null without a layout. */
  frames: Float64Array | null;
  /** The plan's recordings, of which these steps' rows are filled in. A sweep that is only timed has none. */
  recorded?: Recorded[];
  yielder: Yielder;
  onProgress?: (fraction: number) => void;
}

export interface SweepOutcome {
  /** The windows in which a step failed, in order. Their levels and frames mean nothing. */
  failed: number[];
  /** Milliseconds of the sweep that went into moving states to and from the device. */
  transfer: number;
  /** Milliseconds that went into compiling, tuning or starting workers. */
  setup: number;
}

/** All that the iteration knows of a backend. */
export interface FineSweeper {
  readonly engine: Engine;
  sweep(sweep: Sweep): Promise<SweepOutcome>;
  /** Called when its kernel failed a step that float64 passes. Returns whether another kernel takes over. */
  giveWay?(): boolean;
  dispose(): void;
}

/** A run's sweepers. The one in use may change in mid-run. */
export interface Backends {
  readonly current: FineSweeper;
  /** The fastest in float64, for the reference. */
  host(): FineSweeper;
  /** The last resort for a window that another fails. */
  plain(): FineSweeper;
  /** Replaces `current` after a failure, or throws. */
  recover(error: BackendError): Promise<void>;
}
