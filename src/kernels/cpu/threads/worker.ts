import { runJob } from "./jobs.ts";

/** Answers jobs in order, after a first message that says it has started. A job that throws gives null. */
export function serve(port: MessagePort): void {
  port.onmessage = ({ data: { name, input } }): void => {
    try {
      const output = runJob(name, input);
      const buffers = Object.values(output).flatMap((field) =>
        ArrayBuffer.isView(field) ? [field.buffer] : [],
      );
      port.postMessage(output, [...new Set(buffers)]);
    } catch {
      port.postMessage(null);
    }
  };
  port.postMessage(null);
}
