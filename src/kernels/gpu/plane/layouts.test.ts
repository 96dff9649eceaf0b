import { describe, expect, test } from "vitest";
import { WgslReflect } from "wgsl_reflect/wgsl_reflect.module.js";
import { parseSpec } from "../../../problem/spec.ts";
import { planRun } from "../../../run/plan.ts";
import { squareSpec } from "../../../testing/gpu-planes.ts";
import { unboundBooleans } from "../../../testing/wgsl-checks.ts";
import { groupJobs } from "../groups.ts";
import { planSolves } from "./diffusion-solver.ts";
import { describeKernels } from "./kernels.ts";
import { BINDINGS, FINDINGS, JOB, PROGRESS, SPECIES, STAGE } from "./layouts.ts";
import { shapeLines, TILE } from "./line-factors.ts";
import { createPlaneProgram } from "./program.ts";

const problem = { initial: "1", reaction: "t/(x + u)", right: { type: "neumann", value: "y - u^4" } };
const [plan] = groupJobs(planRun(parseSpec(squareSpec(problem, 4, 4, 2))));
const program = createPlaneProgram(plan, "double");
const kernels = describeKernels(program, planSolves(program, 256));

test.each(Object.entries({ Job: JOB, Species: SPECIES, Progress: PROGRESS, Findings: FINDINGS }))(
  "%s lies where the host takes it to",
  (name, offsets) => {
    const { members, size } = new WgslReflect(kernels.judge.source).structs.find((own) => own.name === name);
    const found = members.map(({ name, offset }) => [name, offset / 4]);
    expect({ ...Object.fromEntries(found), end: size / 4 }).toEqual(offsets);
  },
);

test("the stages have the host's numbers", () => {
  for (const [name, stage] of Object.entries(STAGE))
    expect(kernels.judge.source).toContain(`const ${name} = ${stage}u;`);
});

describe.each(Object.entries(kernels))("the kernel %s", (name, { source }) => {
  test("has each buffer at the host's binding", () => {
    const { storage, uniforms } = new WgslReflect(source);
    const declared = Object.fromEntries([...uniforms, ...storage].map((own) => [own.name, own.binding]));
    for (const [buffer, binding] of Object.entries(BINDINGS[name]))
      expect(declared[buffer.replace(/[XY]$/, "")], buffer).toBe(binding);
  });

  test("has no boolean that Metal would take for an int", () => {
    expect(unboundBooleans(source)).toEqual([]);
  });
});

test.each([128, 256])(
  "workgroups of at most %d threads hold any line that is taken, in whole subgroups",
  (most) => {
    for (let nodes = 1; nodes <= 32 * most; nodes += 1 + (nodes >> 6)) {
      for (const lines of [1, 9, 600]) {
        const { runTiles, segments, bundles } = shapeLines(nodes, lines, most);
        const isSound =
          TILE * runTiles * segments >= nodes &&
          segments * bundles <= most &&
          (segments * bundles) % 16 === 0;
        expect(isSound, `${nodes} x ${lines}`).toBe(true);
      }
    }
    expect(() => shapeLines(32 * most + 1, 1, most)).toThrow(`at most ${32 * most} nodes in each direction`);
  },
);
