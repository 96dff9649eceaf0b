import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { dirname, join } from "node:path";
import { publint } from "publint";
import { beforeEach, describe, expect, test } from "vitest";
import { usePackage, type Workspace, withSwiftShader } from "../testing/package.ts";
import reference from "../testing/reference/runs/small-a-bdf2.json";

const newWorkspace = usePackage();
let workspace: Workspace;
beforeEach(() => {
  workspace = newWorkspace();
  save("small.json", JSON.stringify(reference.spec));
});

const path = (name) => join(workspace.folder, name);
const save = (name, content) => writeFileSync(path(name), content);
const read = (name) => readFileSync(path(name), "utf8");
const rows = (name) => read(name).trim().split("\r\n");
const parareal = (line, env, nodeFlags = []) =>
  workspace.start([process.execPath, ...nodeFlags, workspace.cli, ...line.split(" ").filter(Boolean)], env);

const STACK_TRACE = /^\s+at .*:\d+/m;
/** Its guess is quick, and its sweeps take minutes. */
const LONG =
  "run --preset long-run --backend cpu --set grid.steps=16777216 --set parareal.stepsPerWindow=65536";

function expectReferenceErrors({ iterations }) {
  for (const [k, error] of reference.errors.entries()) {
    expect(Math.abs(iterations[k].error - error)).toBeLessThan(0.02 * error + 1e-11 * reference.scale);
  }
}

describe("run", () => {
  test("prints one JSON document, and writes it with its tables", async () => {
    const { status, stdout, stderr } = await parareal(
      "run small.json --backend CPU --reference --json --out a/b",
    );
    expect([status, stderr]).toEqual([0, ""]);
    const result = JSON.parse(stdout);
    expectReferenceErrors(result);
    expect(readdirSync(path("a/b"))).toEqual(["history.csv", "result.json", "solution.csv"]);
    expect(read("a/b/result.json")).toBe(stdout);
    expect(rows("a/b/solution.csv")).toEqual(["x,u", ...result.x.map((x, i) => `${x},${result.final[i]}`)]);
    expect(rows("a/b/history.csv").slice(0, 2)).toEqual([
      "k,increment,error",
      `0,,${result.iterations[0].error}`,
    ]);
  });

  test("writes a column for each species, with snapshots and probes", async () => {
    const run = "run --preset brusselator --backend cpu --json --set grid.elements=4";
    const output = "--set output.times=[1,2] --set output.probes=[0.5] --set output.every=640";
    const { x, species, snapshots, probes } = JSON.parse(
      (await parareal(`${run} ${output} --out all --probes one/middle.csv`)).stdout,
    );
    const at = (node, { u, v }) => `${u[node]},${v[node]}`;
    expect(rows("all/solution.csv")).toEqual(["x,u,v", ...x.map((x, i) => `${x},${at(i, species)}`)]);
    expect(rows("all/snapshots.csv")).toEqual([
      "t,x,u,v",
      ...snapshots.flatMap(({ t, species }) => x.map((x, i) => `${t},${x},${at(i, species)}`)),
    ]);
    expect(rows("all/probes.csv")).toEqual([
      "t,u(x=0.5),v(x=0.5)",
      ...[0, 8, 16].map((t, i) => `${t},${at(i, probes.points[0].species)}`),
    ]);
    expect(read("one/middle.csv")).toBe(read("all/probes.csv"));
    expect((await parareal(`${run} --snapshots s.csv`)).stderr).toContain("--set output.times=");
  });

  test("computes through Dawn, and then exits", async () => {
    const line = "run small.json --backend gpu --precision double --kernel thomas --reference --json";
    const { status, stdout } = await parareal(line, withSwiftShader());
    const result = JSON.parse(stdout);
    expect([status, result.backend]).toEqual([0, "gpu"]);
    expectReferenceErrors(result);
  });

  test.runIf(process.platform === "linux")(
    "without an adapter, auto takes the CPU and gpu exits with 3",
    async () => {
      const [auto, gpu] = await Promise.all([
        parareal("run --preset paper-a"),
        parareal("run small.json --backend gpu --json"),
      ]);
      expect(auto).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/Backend +CPU.*Converged after/s),
      });
      expect(auto.stderr.match(/on the CPU.*no adapter/g)).toHaveLength(1);
      expect(gpu).toMatchObject({ status: 3, stderr: expect.stringContaining("VK_ICD_FILENAMES") });
      expect(JSON.parse(gpu.stdout)).toMatchObject({ status: "error", error: { type: "backend" } });
    },
  );

  test("reads a printed preset from standard input, in UTF-16 and with comments, and changes it", async () => {
    const preset = (await parareal("presets fisher-front")).stdout;
    const run = parareal(
      "run - --backend cpu --json --set problem.parameters.r=2 --set problem.domain=[-10,20]",
    );
    run.child.stdin.end(Buffer.from(`\ufeff// a front\r\n${preset}`, "utf16le"));
    const expected = JSON.parse(preset);
    Object.assign(expected.problem, { parameters: { r: 2 }, domain: [-10, 20] });
    expect(JSON.parse((await run).stdout).spec).toEqual(expected);
  });

  test.each([
    ["max-iterations", "--set parareal.maxIterations=1"],
    ["diverged", "--set parareal.update=lagged --set parareal.stepsPerWindow=10"],
  ])("exits with 1 as %s", async (ending, changes) => {
    const { status, stdout } = await parareal(
      `run --preset paper-a --set grid.elements=20 --backend cpu --json ${changes}`,
    );
    expect([status, JSON.parse(stdout).status]).toEqual([1, ending]);
  });

  test("exits with 1 on a blow-up, and names its time", async () => {
    const changes = "--set grid.elements=50 --set problem.initial=50*sin(pi*x) --set problem.reaction=u^2";
    const { status, stdout, stderr } = await parareal(`run --preset paper-a --backend cpu --json ${changes}`);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: Blow-up at t = [^\n]+\n$/)]);
    expect(JSON.parse(stdout).error).toMatchObject({
      type: "step",
      fault: "blow-up",
      time: expect.closeTo(0.023, 2),
    });
  });

  test("keeps the iterations so far on Ctrl-C, even when npm repeats it", async () => {
    const run = parareal(`${LONG} --out out`);
    await run.printed(/^ +0 /m);
    run.child.kill("SIGINT");
    setTimeout(() => run.child.kill("SIGINT"), 5);
    expect(await run).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Cancelled after 0 iterations"),
    });
    expect(JSON.parse(read("out/result.json"))).toMatchObject({
      status: "cancelled",
      iterations: [{ k: 0 }],
    });
  });

  test("stops quietly when its reader has gone, unless it has files to write", async () => {
    const runs = [parareal(LONG), parareal("run small.json --backend cpu --out out")];
    for (const { child } of runs) child.stdout.destroy();
    expect(await Promise.all(runs)).toMatchObject([
      { status: 1, stderr: "" },
      { status: 0, stderr: "" },
    ]);
    expect(existsSync(path("out/result.json"))).toBe(true);
  });

  test("draws a progress bar on a terminal, and clears it", async () => {
    const terminal = ["--import", "data:text/javascript,process.stderr.isTTY=true"];
    const { stdout, stderr } = await parareal(
      "run --preset fisher-1 --backend cpu --json --set parareal.maxIterations=1",
      { TERM: "xterm" },
      terminal,
    );
    expect(stderr).toMatch(/[█░]{24} +\d+% +iteration \d/);
    expect(stderr.endsWith("\r\x1b[K")).toBe(true);
    expect(JSON.parse(stdout).iterations).toHaveLength(2);
  });

  // A limit on the size of files fails a write part way, as a full disk does.
  test.runIf(process.platform !== "win32")("leaves earlier files whole when a write fails", async () => {
    mkdirSync(path("out"));
    save("out/result.json", "earlier");
    const run = [
      process.execPath,
      workspace.cli,
      ..."run --preset paper-a --backend cpu --json --out out".split(" "),
    ];
    const { status, stdout, stderr } = await workspace.start([
      "sh",
      "-c",
      'ulimit -f 8; exec "$@"',
      "sh",
      ...run,
    ]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: cannot write .* file too large/)]);
    expect([readdirSync(path("out")), read("out/result.json")]).toEqual([["result.json"], "earlier"]);
    expect(JSON.parse(stdout).status).toBe("converged");
  });

  test("refuses a spec past the size limit without waiting for its end", async () => {
    const run = parareal("run -");
    run.child.stdin.on("error", () => {}).write(" ".repeat(2 ** 21));
    expect(await run).toMatchObject({ status: 2, stderr: expect.stringContaining("limit of 1 MB") });
  });
});

test.each([
  ["run", "either a spec file or --preset"],
  ["run paper-a", "no such file or directory. For the preset, write --preset paper-a"],
  ["run broken.json", "broken.json: line 1, column 2"],
  ["run small.json --set grid.elments=4", 'grid.elments: unknown key. Did you mean "elements"?'],
  ["run small.json --set __proto__.x=1", "__proto__: unknown key"],
  ["run small.json --set grid", "--set: expected FIELD=VALUE"],
  ["run small.json --backend cuda", "--backend: Choose one of auto, gpu, cpu"],
  ["run small.json --out small.json", "--out: cannot use"],
  ["run --refrence", "Did you mean --reference?"],
  ["theory --coarse euler --update I --steps-per-window 1", "--steps-per-window: Give a whole number from 2"],
])("`%s` is bad input", async (line, message) => {
  save("broken.json", "{'problem': 1}");
  const { status, stdout, stderr } = await parareal(`${line} --json`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(STACK_TRACE);
  expect(JSON.parse(stdout).error).toMatchObject({
    type: "input",
    message: expect.stringContaining(message),
  });
});

test("every command's help has examples", async () => {
  const { status, stdout } = await parareal("--help");
  const commands = /^Commands:\n(.*?)\n\n/ms.exec(stdout)[1].match(/(?<=^ {2})(?!help)\w+/gm);
  expect([status, commands]).toEqual([
    0,
    expect.arrayContaining(["run", "presets", "theory", "paper", "serve"]),
  ]);
  for (const command of commands) {
    expect((await parareal(`${command} --help`)).stdout).toContain(`Examples:\n  parareal ${command}`);
  }
});

test("theory gives the paper's factors, and null where there are none", async () => {
  const summary = async (line) =>
    JSON.parse((await parareal(`theory --steps-per-window 10 --json ${line}`)).stdout);
  const [own, lagged] = await Promise.all([
    summary("--numerator 1 --denominator 1,1 --update II"),
    summary("--coarse euler --update lagged"),
  ]);
  expect(own).toMatchObject({ gammaLin: expect.closeTo(0.298, 3), gammaDagger: expect.any(Number) });
  expect(lagged).toMatchObject({ gammaLin: expect.closeTo(0.298, 3), gammaDagger: null, rate: null });
});

test("paper checks every id first, and writes no part of a cancelled figure", async () => {
  expect((await parareal("paper table1 table2 --out out")).status).toBe(2);
  expect(existsSync(path("out"))).toBe(false);
  const run = parareal("paper table1 fisher-4 --backend cpu --out out");
  await run.printed(/Wrote/);
  run.child.kill("SIGINT");
  expect(await run).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Cancelled during fisher-4"),
  });
  expect(readdirSync(path("out"))).toEqual(["table1.csv", "table1.svg"]);
  expect(read("out/table1.svg")).toContain("</svg>");
});

test("serve gives the built page and nothing else, on loopback", async () => {
  const server = parareal("serve --port 0");
  const [url, port] = await server.printed(/http:\/\/127\.0\.0\.1:(\d+)\//);
  const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(`${url}?a=1`)).text());
  expect((await fetch(new URL(script, url))).headers.get("content-type")).toContain("text/javascript");
  expect((await fetch(url, { method: "POST" })).status).toBe(405);
  for (const path of [
    "/../cli.js",
    "/%2e%2e/cli.js",
    "/..%2fcli.js",
    "/small.json",
    "/assets/",
    "/%",
    "//",
  ]) {
    const response = await new Promise((resolve) => get({ host: "127.0.0.1", port, path }, resolve));
    expect([path, response.resume().statusCode]).toEqual([path, 404]);
  }
  expect(await parareal(`serve --port ${port}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("in use"),
  });
  server.child.kill("SIGINT");
  expect((await server).status).toBe(0);
});

test("the package passes publint, and its code holds nothing of the page's", async () => {
  const dist = dirname(workspace.cli);
  expect((await publint({ pkgDir: dirname(dist), pack: false })).messages).toEqual([]);
  const scripts = readdirSync(dist).filter((name) => name.endsWith(".js"));
  const code = scripts.map((name) => readFileSync(join(dist, name), "utf8")).join("\n");
  const packages = new Set(code.match(/(?<=^import .* from ")(?!node:|\.)[^"]+/gm));
  expect(packages).toEqual(new Set(["commander", "jsonc-parser", "papaparse", "valibot"]));
  expect(code).not.toMatch(/preact|uplot|comlink|createElement/i);
  // Some bundlers refuse to put split code into a worker.
  expect(code.match(/\bimport\("\..*/g)).toBeNull();
});
