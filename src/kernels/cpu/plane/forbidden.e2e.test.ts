// @tier slow

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { maxNorm } from "../../../numerics/vectors.ts";
import { solve } from "../../../run/solve.ts";
import { usePackage } from "../../../testing/package.ts";
import { planePresets } from "../../../testing/preset-groups.ts";
import { gap } from "../../../testing/sweeps.ts";

const workspace = usePackage();

const PROGRAM = `
  delete globalThis.WebAssembly;
  const { solve } = await import("parareal-webgpu");
  const { status, kernel, final } = await solve(JSON.parse(process.argv[2]), { backend: "cpu" });
  console.log(JSON.stringify({ status, kernel, final }));`;

// At their own sizes they take minutes each. On a still coarser mesh the spiral magnifies rounding.
test.each(Object.entries(planePresets))(
  "%s solves on a coarser mesh where nothing may be compiled",
  async (_, preset) => {
    const spec = { ...preset, grid: { ...preset.grid, elements: 32 } };
    const { folder, start } = workspace();
    writeFileSync(join(folder, "solve.mjs"), PROGRAM);
    const node = [process.execPath, "--disallow-code-generation-from-strings"];
    const { stdout, stderr } = await start([...node, "solve.mjs", JSON.stringify(spec)]);
    expect(stderr).toBe("");
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ status: "converged", kernel: "plain stepping" });
    const { final } = await solve(spec, { backend: "cpu" });
    expect(gap(result.final, final)).toBeLessThan(1e-6 * maxNorm(final));
  },
);
