import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { usePackage } from "../testing/package.ts";
import stored from "../testing/released/benchmark.json?raw";

const newWorkspace = usePackage();
const bench = (workspace, ...words) => workspace.start([process.execPath, workspace.cli, "bench", ...words]);

test("shows one saved report whole, and several side by side", async () => {
  const workspace = newWorkspace();
  writeFileSync(join(workspace.folder, "a.json"), stored);
  expect((await bench(workspace, "a.json")).stdout).toMatch(/\| textbook PCR [\s\S]*parareal loses/);
  expect((await bench(workspace, "a.json", "a.json")).stdout).toMatch(
    /^\| Adapter +(\| SwiftShader[^|]+){2}\|$/m,
  );
});

test.each([
  ["missing.json", 2, /missing.json: cannot read it/],
  ["a.json --quick", 2, /--quick: is for measuring/],
  ["--check kernels", 3, /no adapter/],
])("bench %s exits with %i", async (line, expected, message) => {
  const { status, stderr } = await bench(newWorkspace(), ...line.split(" "));
  expect(stderr).toMatch(message);
  expect(status).toBe(expected);
});
