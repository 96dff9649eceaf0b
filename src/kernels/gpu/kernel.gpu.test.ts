import { describe, expect, test } from "vitest";
import { solve } from "../../run/solve.ts";
import { expectToAgree, specOf } from "../../testing/accuracy.ts";
import { availableKernels } from "../../testing/gpu.ts";
import { everyTermSuite, variantSuite } from "../../testing/kernel-suite.ts";

describe.each(await availableKernels())("the %s kernel", (kernel) => {
  everyTermSuite(kernel);
  // SwiftShader takes seconds to compile a scan, so it meets their variants in kernel-variants.gpu.test.ts.
  if (kernel === "thomas" || "Deno" in globalThis) variantSuite(kernel);
});

test("a scan refuses a mesh that no workgroup holds, and the automatic choice takes it", async () => {
  const spec = specOf({ initial: "x < 0.5", endTime: 0.1 }, 65_536, 6, 3);
  await expect(solve(spec, { backend: "gpu", kernel: "scan" })).rejects.toThrow(/cannot hold.*"thomas"/);
  await expectToAgree(spec, { backend: "gpu", precision: "double" });
});
