import { Yielder } from "../yielder.ts";
import { hideProgress } from "./terminal.ts";

/** npm passes on the Ctrl-C that the terminal has already delivered, so one key press can arrive twice. */
const ECHO_MILLISECONDS = 500;
const INTERRUPTED = 130;

const controller = new AbortController();

/** From this call on, Ctrl-C or SIGTERM aborts the signal, and a second one ends the process. */
export function catchInterrupts(): AbortSignal {
  let firstAt: number | undefined;
  const interrupt = (): void => {
    firstAt ??= performance.now();
    controller.abort();
    if (performance.now() - firstAt < ECHO_MILLISECONDS) return;
    hideProgress();
    process.exit(INTERRUPTED);
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return controller.signal;
}

/** For writing what the work has made. After a Ctrl-C that ended the work, only a second one stops that. */
export function untilInterrupted(): Yielder {
  return new Yielder(controller.signal.aborted ? undefined : controller.signal);
}
