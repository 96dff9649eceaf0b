import { tabulateTimeColumns } from "../../gpu/time-columns.ts";
import { runTask } from "./task.ts";

/** What a worker can do. A job takes and returns plain data, and all that it imports goes into the worker. */
const JOBS = { runTask, tabulateTimeColumns };

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

export function runJob<Name extends JobName>(name: Name, input: JobInput<Name>): JobOutput<Name> {
  return (JOBS[name] as (input: unknown) => unknown)(input) as JobOutput<Name>;
}
