import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../ui/format.ts";
import type { Task } from "../ui/task.ts";

export interface Measurement<Input, Event> {
  running: boolean;
  /** The latest of the run under way. */
  event: Event | null;
  failure: string | null;
  start(input: Input): void;
  cancel(): void;
}

interface Listeners<Input, Event, Output> {
  onDone(output: Output, input: Input): void;
  /** Cancelled or failed, with the last event before that. */
  onStopped?(event: Event): void;
}

/** A task that the user starts. It stops when its component goes, as other work would spoil its times. */
export function useMeasurement<Input, Event, Output>(
  task: Task<Input, Event, Output>,
  { onDone, onStopped }: Listeners<Input, Event, Output>,
): Measurement<Input, Event> {
  type State = Pick<Measurement<Input, Event>, "running" | "event" | "failure">;
  const idle: State = { running: false, event: null, failure: null };
  const [state, setState] = useState(idle);
  const controller = useRef<AbortController | null>(null);
  const cancel = (): void => controller.current?.abort();
  useEffect(() => cancel, []);

  const start = async (input: Input): Promise<void> => {
    controller.current = new AbortController();
    const { signal } = controller.current;
    let last: Event | undefined;
    const onEvent = (event: Event): void => {
      last = event;
      setState({ ...idle, running: true, event });
    };
    setState({ ...idle, running: true });
    try {
      onDone(await task(input, { signal, onEvent }), input);
      setState(idle);
    } catch (error) {
      if (last !== undefined) onStopped?.(last);
      setState({ ...idle, failure: signal.aborted ? null : messageOf(error) });
    }
  };
  return { ...state, start, cancel };
}
