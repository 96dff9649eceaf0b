import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { usePackage } from "../testing/package.ts";
import { planeSpec } from "../testing/planes.ts";

const newWorkspace = usePackage();

test("a plane's fields are written as CSV and as .npy, with x running fastest", async () => {
  const { folder, start, cli } = newWorkspace();
  const species = { a: { initial: "x + 10*y" }, b: { source: "1" } };
  const still = { type: "neumann" };
  const problem = { diffusion: 0, left: still, right: still, bottom: still, top: still, species };
  const output = { times: [0.5], probes: [[0.25, 1]] };
  writeFileSync(
    join(folder, "spec.json"),
    JSON.stringify({ ...planeSpec(problem, { elements: [4, 2] }), output }),
  );
  const { status } = await start([
    process.execPath,
    cli,
    ..."run spec.json --backend cpu --out .".split(" "),
  ]);
  expect(status).toBe(0);

  const nodes = [0, 0.5, 1].flatMap((y) => [0, 0.25, 0.5, 0.75, 1].map((x) => [x, y]));
  const near = (values) => values.map((value) => expect.closeTo(value, 9));
  const table = (name) => {
    const [header, ...rows] = readFileSync(join(folder, name), "utf8").trim().split("\r\n");
    return { header, rows: rows.map((row) => row.split(",").map(Number)) };
  };
  const rowsAt = (t, ...first) => nodes.map(([x, y]) => near([...first, x, y, x + 10 * y, t]));
  expect(table("solution.csv")).toEqual({ header: "x,y,a,b", rows: rowsAt(1) });
  expect(table("snapshots.csv")).toEqual({ header: "t,x,y,a,b", rows: rowsAt(0.5, 0.5) });
  expect(table("probes.csv").header).toMatch(/^t,"?a\(x=0.25,? y=1\)/);

  for (const [name, shape, t] of [
    ["solution.npy", "(2, 3, 5,)", 1],
    ["snapshots.npy", "(1, 2, 3, 5,)", 0.5],
  ] as const) {
    const bytes = readFileSync(join(folder, name));
    const first = 10 + bytes.readUInt16LE(8);
    expect(bytes.toString("latin1", 0, 8)).toBe("\x93NUMPY\x01\x00");
    expect(bytes.toString("latin1", 10, first)).toContain(`'<f8', 'fortran_order': False, 'shape': ${shape}`);
    const values = Array.from({ length: (bytes.length - first) / 8 }, (_, k) =>
      bytes.readDoubleLE(first + 8 * k),
    );
    expect(values).toEqual(near([...nodes.map(([x, y]) => x + 10 * y), ...nodes.map(() => t)]));
  }
});
