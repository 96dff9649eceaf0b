import { useEffect, useRef, useState } from "preact/hooks";
import type { Task } from "../ui/task.ts";

/**
 * The task's output for the newest input that has one. Inputs that come while it is busy collapse into the
 * last, so a drag is followed as fast as the worker allows; aborting each would show nothing until it ends.
 */
export function useLatest<Input, Output>(
  task: Task<Input, never, Output>,
  input: Input | null,
): { output: Output | null; current: boolean } {
  const [answer, setAnswer] = useState<{ key: string; output: Output } | null>(null);
  const [failure, setFailure] = useState<unknown>(null);
  const busy = useRef(false);
  const key = JSON.stringify(input);
  const current = input === null || answer?.key === key;

  useEffect(() => {
    if (current || busy.current) return;
    busy.current = true;
    task(input).then((output) => {
      busy.current = false;
      setAnswer({ key, output });
    }, setFailure);
  }, [key, answer]);

  if (failure) throw failure;
  return { output: answer?.output ?? null, current };
}
