import { expect, test } from "vitest";
import { WgslReflect } from "wgsl_reflect/wgsl_reflect.module.js";
import { parseSpec } from "../../../problem/spec.ts";
import { planRun } from "../../../run/plan.ts";
import { specOf } from "../../../testing/accuracy.ts";
import { unboundBooleans } from "../../../testing/wgsl-checks.ts";
import { groupJobs } from "../groups.ts";
import { BINDINGS } from "../layouts.ts";
import { kernelSource } from "../line/program.ts";
import { SYSTEM_KERNELS, shownWords } from "./kernels.ts";
import { SYSTEM_SITE } from "./mesh-table.ts";
import { createSystemProgram } from "./program.ts";

function programOf(rate) {
  const own = { initial: "1", diffusion: "1 + x*a^2", reaction: "k*cos(x)*b/(1 + c*d)" };
  const species = Object.fromEntries([..."abcd"].map((name) => [name, own]));
  return createSystemProgram(
    groupJobs(planRun(parseSpec(specOf({ parameters: { k: rate }, species }, 50, 80, 16))))[0],
    "double",
  );
}

const program = programOf(2);

test.each(Object.entries(SYSTEM_KERNELS))(
  "the %s kernel's buffers are as the host has them",
  (kernel, described) => {
    const source = kernelSource(program, { kernel, threads: 32 });
    const { storage, structs } = new WgslReflect(source);
    const structOf = (name) => structs.find((struct) => struct.name === name);
    expect(storage.toSorted((a, b) => a.binding - b.binding).map(({ name }) => name)).toEqual(BINDINGS);

    const fields = [...structOf("Element").members, structOf("Site").members[1]];
    const { end, ...offsets } = SYSTEM_SITE;
    expect(Object.fromEntries(fields.map(({ name, offset }) => [name, offset / 4]))).toEqual(offsets);
    expect(structOf("Site").size * (50 + 2)).toBe(program.meshValues.byteLength);
    expect(storage.find(({ name }) => name === "saved").type.format.size).toBe(
      described.inShape(program, 32).savedBytes,
    );
    expect(4 * structOf("Trial").size + structOf("Equations").size).toBe(4 * shownWords(program));
    expect(unboundBooleans(source)).toEqual([]);
  },
);

test("a changed parameter leaves the shader as it is", () => {
  const shape = { kernel: "scan", threads: 32 };
  expect(kernelSource(programOf(-3e7), shape)).toBe(kernelSource(program, shape));
});
