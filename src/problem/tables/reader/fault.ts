import { InputError } from "../../../errors.ts";
import type { ReadOptions } from "../schema.ts";

/** A data file cannot be read as it stands. Each of `settlements` is a way to say what was meant. */
export class DataError extends InputError {
  /** What is wrong, without the ways to settle it. */
  readonly fault: string;
  readonly settlements: ReadOptions[];

  constructor(fault: string, settlements: ReadOptions[] = []) {
    const ways = settlements.map((options) => JSON.stringify(options).slice(1, -1).replace(":", ": "));
    super("", ways.length === 0 ? fault : `${fault} To settle it, give the table ${ways.join(" or ")}.`);
    this.fault = fault;
    this.settlements = settlements;
  }
}

/** Hears of a reading that is given, but may not be what was meant. */
export type Warn = (fault: string, settlements?: ReadOptions[]) => void;
