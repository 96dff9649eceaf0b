import { expect } from "vitest";
import { KERNELS } from "../stepping/engine.ts";
import { intercept } from "./gpu.ts";

/** Ways for a driver to spoil a kernel, as edits to its shader. */
export const FAULTS = {
  "does not compile": ["fn report(", "fn misspelt("],
  "fails every step": ["failure, isAt(FAILED))", "Bits(REPORT_FAILED_AT_ONCE), Mask(true))"],
  "never finishes a dispatch": ["failure, isAt(FAILED))", "Bits(REPORT_CUT_SHORT), Mask(true))"],
  "computes something else": ["opaqueZero = job.zero;", "opaqueZero = job.zero; job.dirichlet = vec2u();"],
};

export function spoil(device, kernel, fault) {
  const [text, replacement] = FAULTS[fault];
  intercept(device, "createShaderModule", (create, { label, code }) => {
    if (label === kernel) expect(code).toContain(text);
    return create({ label, code: label === kernel ? code.replace(text, replacement) : code });
  });
}

/** Logs each fine kernel that is sent to be compiled, and each submission after the first such. */
export function logOf(device) {
  const log = [];
  intercept(device, "createComputePipelineAsync", (create, descriptor) => {
    if (KERNELS.includes(descriptor.label)) log.push(descriptor.label);
    return create(descriptor);
  });
  intercept(device.queue, "submit", (submit, buffers) => {
    if (log.length > 0) log.push("submit");
    submit(buffers);
  });
  return log;
}
