import { discretise, type Model } from "../problem/model.ts";
import type { Spec } from "../problem/spec.ts";
import type { Arithmetic, Engine, SolveOptions } from "../run.ts";
import type { Yielder } from "../yielder.ts";
import { FrameLayout } from "./frames.ts";
import { Windows } from "./windows.ts";

/** What stays the same throughout a run. */
export interface Plan {
  model: Model;
  windows: Windows;
  /** Null when no picture is wanted. */
  layout: FrameLayout | null;
}

export function planRun(spec: Spec, picture?: SolveOptions["picture"]): Plan {
  const model = discretise(spec);
  const windows = new Windows(spec);
  return { model, windows, layout: picture ? new FrameLayout(model, windows, picture) : null };
}

/** The BDF steps of the windows from `first` up to `end`: in each, those after its Runge-Kutta steps. */
export interface Sweep {
  first: number;
  end: number;
  /** Indexed [window - first][level][node], `order` levels each. The states before on the way in, after on the way out. */
  levels: Float64Array;
  /** `difference` steps the homogeneous part of a linear problem: no source, and zero at the ends. */
  arithmetic: Arithmetic;
  /** The whole picture, of which these steps' rows are filled in. Null without a layout. */
  frames: Float64Array | null;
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
  dispose(): void;
}
