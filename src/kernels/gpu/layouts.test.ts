import { describe, expect, test } from "vitest";
import { WgslReflect } from "wgsl_reflect/wgsl_reflect.module.js";
import { parseSpec } from "../../problem/spec.ts";
import { planScalarRun } from "../../run/plan.ts";
import { EVERYTHING, specOf } from "../../testing/accuracy.ts";
import { unboundBooleans } from "../../testing/wgsl-checks.ts";
import { groupJobs } from "./groups.ts";
import * as layouts from "./layouts.ts";
import { PACKING_SOURCE } from "./line/packing.ts";
import { kernelSource } from "./line/program.ts";
import { createScalarProgram, SCALAR_KERNELS } from "./scalar/program.ts";

const problem = { ...EVERYTHING, reaction: "cos(x)*max(u, 0)^t/(1 + u)" };
const [plan] = groupJobs(planScalarRun(parseSpec(specOf(problem, 50, 80, 16, { order: 4 }))));

/** Each innermost field's offset in words, by its path. */
function wordOffsets({ members }, start = 0, prefix = "") {
  const entries = members.flatMap(({ name, offset, type }) =>
    type.isStruct
      ? Object.entries(wordOffsets(type, start + offset, `${prefix}${name}.`))
      : [[prefix + name, (start + offset) / 4]],
  );
  return Object.fromEntries(entries);
}

const fieldsOf = ({ end, ...fields }, lanes = 1) =>
  Object.fromEntries(Object.entries(fields).map(([name, offset]) => [name, offset * lanes]));

const cases = Object.keys(SCALAR_KERNELS).flatMap((kernel) => [
  [kernel, "double"],
  [kernel, "single"],
]);

describe.each(cases)("the %s kernel in %s", (kernel, arithmetic) => {
  const program = createScalarProgram(plan, arithmetic);
  const { lanes, savedBytes } = SCALAR_KERNELS[kernel].inShape(program, 32);
  const source = kernelSource(program, { kernel, threads: 32 });
  const { storage } = new WgslReflect(source);
  const typeOf = (name) => storage.find((buffer) => buffer.name === name).type;
  const constant = (name) => Number(new RegExp(`^const ${name} = (\\w+?)u;`, "m").exec(source)[1]);

  test("binds the buffers in the host's order", () => {
    const names = storage
      .toSorted((a, b) => a.binding - b.binding)
      .map(({ name, binding }) => [binding, name]);
    expect(names).toEqual([...layouts.BINDINGS.entries()]);
  });

  test("reads the job and the windows' rows where the host writes them", () => {
    const [job, windows] = typeOf("parameters").members;
    expect(wordOffsets(job.type, job.offset)).toEqual(fieldsOf(layouts.JOB));
    expect(windows.offset).toBe(layouts.JOB_BYTES);
    const rows = ["STEPS_ROW", "STEPS_BEFORE_ROW", "ENDS_ROW", "CONSTANTS_ROW"].map(constant);
    expect(rows).toEqual(Object.values(fieldsOf(layouts.WINDOW_ROWS)));
  });

  test("reads the mesh and the states where the host writes them", () => {
    const site = typeOf("mesh").format;
    expect(wordOffsets(site)).toEqual(fieldsOf(layouts.SITE));
    expect(plan.space.terms.space.length).toBeGreaterThan(1);
    expect(site.size / 4).toBe(layouts.SITE.columns + 2 * plan.space.terms.space.length);
    expect(constant("CHANGES_PLANE")).toBe(layouts.STATE_PLANES.changes);
  });

  test("records where the host reads", () => {
    const records = typeOf("records");
    expect(wordOffsets(records)).toEqual(fieldsOf(layouts.RECORDS));
    expect(wordOffsets(records.members[1].type.format)).toEqual(fieldsOf(layouts.RECORDING));
  });

  test("reports where the host reads, and has room to save its place", () => {
    const report = typeOf("reports").format;
    expect(wordOffsets(report)).toEqual(fieldsOf(layouts.REPORT, lanes));
    expect(report.size).toBe(4 * lanes * layouts.REPORT.end);
    expect(constant("REPORT_FAILED")).toBe(layouts.REPORT_FAILED);
    expect(constant("REPORT_FAILED_AT_ONCE")).toBe(layouts.REPORT_FAILED_AT_ONCE);
    expect(constant("REPORT_CUT_SHORT")).toBe(layouts.REPORT_CUT_SHORT);
    const room = lanes * savedBytes;
    expect(typeOf("saved").format.size).toBeLessThanOrEqual(room);
    if (arithmetic === "double") expect(typeOf("saved").format.size).toBe(room);
  });

  test("has no boolean that Metal would take for an int", () => {
    expect(unboundBooleans(source)).toEqual([]);
  });
});

test("the packing shader reads its parameters where the host writes them, and packs as the kernels read", () => {
  const { storage } = new WgslReflect(PACKING_SOURCE);
  expect(storage.map(({ name, binding }) => [binding, name])).toEqual([
    ...layouts.PACKING_BINDINGS.entries(),
  ]);
  expect(wordOffsets(storage[0].type)).toEqual(fieldsOf(layouts.PACKING));
  expect(PACKING_SOURCE).toContain(`const CHANGES_PLANE = ${layouts.STATE_PLANES.changes}u;`);
});
