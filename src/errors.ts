/** The user's input is wrong. The message names the field and the fix. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  /** Dotted path into the spec (`problem.initial`) or an option's name; empty for the whole document. */
  readonly field: string;
  /** The message without the field, for display beside that field. */
  readonly detail: string;
  /** Zero-based offset into a formula. */
  readonly position: number | undefined;

  constructor(field: string, detail: string, position?: number) {
    super(field === "" ? detail : `${field}: ${detail}`);
    this.field = field;
    this.detail = detail;
    this.position = position;
  }
}

/** The requested backend is missing, or cannot do what was asked of it. */
export class BackendError extends Error {
  override readonly name: string = "BackendError";
}

export type StepFault = "blow-up" | "newton" | "non-finite" | "ill-posed";

/** Time stepping cannot pass `time`. The message names the time, the window and a remedy. */
export class StepError extends Error {
  override readonly name: string = "StepError";
  readonly fault: StepFault;
  readonly time: number;
  /** Counted from 1, as in the message. */
  readonly window: number;
  /** The iterations finished before the failure. */
  iterations: { k: number; increment: number | null; error: number | null }[] = [];

  constructor(message: string, fault: StepFault, time: number, window: number) {
    super(message);
    this.fault = fault;
    this.time = time;
    this.window = window;
  }
}
