// @tier ci
import { expect, test } from "vitest";
import { requestGpu } from "../../devices/gpu/device.ts";
import { intercept } from "../../testing/gpu.ts";
import {
  expectJobsToAgree,
  mixedWorkload,
  PARAMETER_SETS,
  PARAMETRIC,
  unequalJobs,
} from "../../testing/mixed-jobs.ts";

test.each(Object.entries(PARAMETRIC))(
  "on %s, the kernel of one step and parameter set takes jobs of any others, and nothing more is compiled",
  async (_, problem) => {
    const one = [{ steps: 4, timeStep: 1e-3, parameterSet: 0, start: 0 }];
    await expectJobsToAgree(mixedWorkload(problem, one, PARAMETER_SETS.slice(0, 1)), {});
    const { device } = await requestGpu();
    const created = [];
    for (const method of ["createShaderModule", "createComputePipeline", "createComputePipelineAsync"])
      intercept(device, method, (create, descriptor) => created.push(descriptor.label) && create(descriptor));
    await expectJobsToAgree(mixedWorkload(problem, unequalJobs(30)), {}, 3);
    expect(created).toEqual([]);
  },
);
