// @tier ci

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { usePackage, type Workspace } from "../testing/package.ts";

const SPEC = {
  problem: { endTime: 1, initial: "sin(pi*x)", source: "heat(t)", tables: { heat: { file: "history.csv" } } },
  grid: { elements: 8, steps: 40 },
  parareal: { stepsPerWindow: 10 },
  output: { times: [0.5], probes: [0.5] },
};
const DATA = "t,heat\n0,1\n1,2\n";
const RUN = "run spec.json --backend cpu";
const BARE = `${RUN} --set output={}`;
/** Half a million values: 15 MB of JSON, and twice that of CSV. */
const LARGE = `${RUN} --set grid.elements=5000 --set output.times=[${Array.from({ length: 100 }, (_, i) => (i % 40) / 40)}]`;

const newWorkspace = usePackage();
let workspace: Workspace;
beforeEach(() => {
  workspace = newWorkspace();
  save("spec.json", JSON.stringify(SPEC));
  save("history.csv", DATA);
});

const path = (name) => join(workspace.folder, name);
const save = (name, content) => fs.writeFileSync(path(name), content);
const read = (name) => fs.readFileSync(path(name), "utf8");
const list = (folder) => fs.readdirSync(path(folder));
const parareal = (line, nodeFlags = []) =>
  workspace.start([process.execPath, ...nodeFlags, workspace.cli, ...line.split(" ")], { TERM: "xterm" });
const shell = (script) =>
  workspace.start(["sh", "-c", `parareal() { "$NODE" "$CLI" "$@"; }; ${script}`], {
    NODE: process.execPath,
    CLI: workspace.cli,
  });
const ON_TERMINAL = ["--import", "data:text/javascript,process.stderr.isTTY=true"];

/** Sends Ctrl-C once the progress bar has shown these words. */
function interruptAt(words, line) {
  const run = parareal(line, ON_TERMINAL);
  const look = (text) => {
    if (!text.includes(words)) return;
    run.child.stderr.off("data", look);
    run.child.kill("SIGINT");
  };
  run.child.stderr.on("data", look);
  return run;
}

test("large output is written in a heap a fraction of its size", async () => {
  const { status, stdout } = await parareal(`${LARGE} --out out --json`, ["--max-old-space-size=32"]);
  expect([status, stdout === read("out/result.json")]).toEqual([0, true]);
  const { x, snapshots } = JSON.parse(stdout);
  const rows = snapshots.flatMap(({ t, species }) => x.map((x, i) => `${t},${x},${species.u[i]}\r\n`));
  expect(read("out/snapshots.csv") === `t,x,u\r\n${rows.join("")}`).toBe(true);
});

test.each([
  [
    `${RUN} --set output.probes=[7] --probes p.csv`,
    /^error: output\.probes: 7 lies outside.*\n.*--set output\.probes=\[7\]/,
  ],
  [`${RUN} --set threads=2 --threads 2`, /^error: threads: unknown key/],
  [`${RUN} --set problem.parameters.out=a`, /^error: problem\.parameters\.out: unknown name/],
  [`${RUN} --set output.times=[1`, /^error: --set: the value of output\.times: /],
  ["theory --numerator 1 --update I --steps-per-window 4", /^error: --numerator: give --denominator/],
  ["theory --numerator 1 --denominator 0,1 --update I --steps-per-window 4", /^error: --denominator: R\(0\)/],
])("`%s` blames what the user gave", async (line, message) => {
  expect(await parareal(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

describe.runIf(process.platform !== "win32")("on a POSIX system", () => {
  test.each([
    [`parareal ${RUN} --out .`, "the data of the table heat"],
    [`ln spec.json hard; parareal ${RUN} --probes ./new/../hard`, "own spec"],
    ["parareal run - --snapshots spec.json < spec.json", "own spec"],
    [
      `ln -s . here; ln -s here/a.csv soft; parareal ${RUN} --probes a.csv --snapshots soft`,
      "--snapshots writes",
    ],
    [`parareal ${RUN} --out out --probes out/solution.csv`, "--out writes"],
    [`parareal ${RUN} --snapshots a --probes a/b.csv`, "is a folder"],
    [`parareal ${RUN} --json --probes p.csv > p.csv`, "standard output"],
    ["ln -s table1.csv table1.svg; parareal paper table1 --out .", "--out writes"],
    ["mkdir benchmark.json; parareal bench --out .", "is a folder"],
  ])("`%s` is refused before the work", async (script, message) => {
    expect(await shell(script)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
    expect([read("spec.json"), read("history.csv")]).toEqual([JSON.stringify(SPEC), DATA]);
  });

  test("links, modes and pipes stay what they are", async () => {
    fs.mkdirSync(path("out"));
    fs.writeFileSync(path("private.csv"), "earlier", { mode: 0o600 });
    fs.symlinkSync("../private.csv", path("out/solution.csv"));
    fs.symlinkSync("../new.csv", path("out/history.csv"));
    execFileSync("mkfifo", [path("pipe")]);
    const reader = workspace.start(["cat", "pipe"]);
    const { status, stdout } = await parareal(`${RUN} --out out --snapshots pipe --probes /dev/fd/1`);
    expect([status, stdout]).toEqual([0, read("out/probes.csv")]);
    expect((await reader).stdout).toBe(read("out/snapshots.csv"));
    expect([read("private.csv"), read("new.csv")]).toEqual([
      expect.stringMatching(/^x,u/),
      expect.stringMatching(/^k,/),
    ]);
    expect(fs.statSync(path("private.csv")).mode & 0o777).toBe(0o600);

    await shell(`echo first > log; parareal ${RUN} --probes /dev/fd/3 3>> log`);
    expect(read("log")).toBe(`first\n${stdout}`);
  });

  // A limit on the size of files cuts a write short, as a full disk does.
  test.each([`${RUN} --json`, "presets --json", "run --help"])(
    "`%s` fails when its file is cut short",
    async (line) => {
      expect(await shell(`ulimit -f 1; parareal ${line} > cut`)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^error: cannot write to standard output: file too large\.\n$/m),
      });
    },
  );

  test("a reader that leaves in the middle of a document makes the status 1, quietly", async () => {
    const run = parareal(`${LARGE} --json`);
    await once(run.child.stdout, "data");
    run.child.stdout.destroy();
    expect(await run).toMatchObject({ status: 1, stderr: expect.stringMatching(/^(warning: .*\n)*$/) });
  });

  test("Ctrl-C ends the wait for a reader that has stalled, or never came", async () => {
    const stalled = parareal(`${LARGE} --json`);
    await once(stalled.child.stdout, "data");
    stalled.child.stdout.pause();
    stalled.child.kill("SIGINT");
    expect(await once(stalled.child, "exit")).toEqual([1, null]);

    execFileSync("mkfifo", [path("pipe")]);
    expect(await interruptAt("waiting for a reader", `${RUN} --probes pipe`)).toMatchObject({ status: 1 });
  });

  test.each([
    [
      "before the first iterate",
      "sequential reference",
      `${BARE} --reference --set grid.elements=2000 --set grid.steps=2^22 --set parareal.stepsPerWindow=2^18`,
      "cancelled",
    ],
    ["while writing", "writing out/", LARGE, "error"],
  ])("Ctrl-C %s leaves earlier results as they were", async (_, words, line, ending) => {
    await parareal(`${RUN} --out out`);
    const contents = () => list("out").map((name) => [name, read(`out/${name}`)]);
    const earlier = contents();
    const { status, stdout } = await interruptAt(words, `${line} --out out --json`);
    expect([status, JSON.parse(stdout).status, contents()]).toEqual([1, ending, earlier]);
  });
});

test("an earlier run's files go, and files that it did not write, or that were changed, stay", async () => {
  await parareal(`${RUN} --out out --probes out/probes.csv`);
  fs.appendFileSync(path("out/snapshots.csv"), "a note");
  save("out/solution.npy", "mine");
  const { status, stderr } = await parareal(`${BARE} --out out`);
  expect([status, list("out")]).toEqual([
    0,
    ["history.csv", "result.json", "snapshots.csv", "solution.csv", "solution.npy"],
  ]);
  expect(stderr.match(/\w+\.\w+(?= is not from this run)/g)).toEqual(["solution.npy", "snapshots.csv"]);
  await parareal(`${BARE} --out out`);
  expect(read("out/snapshots.csv")).toContain("a note");
});
