import { bdfFormula } from "../../numerics/bdf.ts";
import type { Discretisation } from "../../space/discretisation.ts";
import type { Job, Workload } from "../../stepping/propagator.ts";
import type { Recording } from "../../stepping/recording.ts";

/** The jobs that share a time step and a parameter set, and so the tables of one dispatch. Each job is a window. */
export interface GroupPlan<Space extends Discretisation = Discretisation> {
  space: Space;
  order: number;
  timeStep: number;
  /** BDF's weights as whole numbers, and the time step times their denominator. */
  weights: readonly number[];
  dt: number;
  jobs: Job[];
  /** Each job's index in the workload. */
  indices: number[];
  recordings: readonly Recording[];
  /** The steps of a whole trajectory, among which its tolerance is shared. */
  runSteps: number;
}

/** The largest group comes first. */
export function groupJobs<Space extends Discretisation>(workload: Workload<Space>): GroupPlan<Space>[] {
  const { spaces, order, jobs, recordings } = workload;
  const { weights, denominator } = bdfFormula(order);
  const shared = { order, weights, recordings, runSteps: jobs[jobs.length - 1].to / spaces.length };
  const groups = new Map<string, GroupPlan<Space>>();
  for (const [index, job] of jobs.entries()) {
    const { timeStep } = job;
    const dt = denominator * timeStep;
    const [key, space] = [`${job.parameterSet} ${timeStep}`, spaces[job.parameterSet]];
    const group = groups.get(key) ?? { ...shared, space, timeStep, dt, jobs: [], indices: [] };
    groups.set(key, group);
    group.jobs.push(job);
    group.indices.push(index);
  }
  return [...groups.values()].sort((a, b) => b.jobs.length - a.jobs.length);
}

export function mostSteps(jobs: Job[]): number {
  return jobs.reduce((most, { from, to }) => Math.max(most, to - from), 0);
}
