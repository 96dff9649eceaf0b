// npm run test:install: installs the last commit outside the checkout, as a user would. Takes minutes.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { swiftShaderVariables } from "./browser.js";
import { binOf, ensureBrowser, ensureDependencies, ROOT } from "./setup.js";

ensureDependencies();
ensureBrowser();
const { build, createServer, preview } = await import("vite");
const { launchBrowser } = await import("./site.js");

const scratch = mkdtempSync(join(tmpdir(), "parareal-install-"));
const env = { ...process.env, ...swiftShaderVariables() };

/** Valid as JavaScript and as TypeScript. A CPU run does not wait for its workers to start, so it is repeated. */
const USE = `
import { presets, solve } from "parareal-webgpu";
import { parareal } from "parareal-webgpu/core";
import { createTridiagonalSolver } from "parareal-webgpu/tridiagonal";
export async function onCpu() {
  const core = await parareal({
    initial: [1],
    endTime: 1,
    windows: 4,
    fine: async ([u], from, to) => [u * Math.exp(from - to)],
    coarse: ([u], from, to) => [u / (1 + to - from)],
  });
  if (Math.abs(core.states[4][0] - 1 / Math.E) > 1e-9) throw new Error("core gave " + core.states[4][0]);
  const spec = { ...presets["paper-a"], grid: { elements: 1000, steps: 32000 }, parareal: { stepsPerWindow: 2000 } };
  for (let attempt = 1; ; attempt++) {
    const { status, kernel } = await solve(spec, { backend: "cpu", threads: 2 });
    if (kernel.includes("threads") || attempt === 20) return status + " on the CPU, " + kernel;
  }
}
export async function onGpu() {
  const { status } = await solve({ ...presets["paper-a"], grid: { elements: 50, steps: 400 } }, { backend: "gpu" });
  const solver = await createTridiagonalSolver({ size: 2 });
  await solver.factor({ lower: [0, 1], diagonal: [3, 3], upper: [1, 0] });
  const { solution } = await solver.solve([5, 7]);
  return status + " on the GPU, " + solution[1].toFixed(9);
}`;
const ON_CPU = /converged on the CPU, .*2 threads/;
const ON_GPU = /converged on the GPU, 2\.000000000/;

const APP = {
  "use.js": USE,
  "use.ts": USE,
  "cpu.js": 'import { onCpu } from "./use.js"; console.log(await onCpu());',
  "gpu.js": 'import { onGpu } from "./use.js"; console.log(await onGpu());',
  "worker.js":
    'import { onCpu, onGpu } from "./use.js"; onGpu().then(async (text) => postMessage(text + (await onCpu())));',
  "index.html": `<link rel="icon" href="data:,"><script type="module">
    import { onCpu, onGpu } from "./use.js";
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    const fromWorker = new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }));
    window.answers = (async () => [(await onGpu()) + (await onCpu()), (await fromWorker).data])();
  </script>`,
};

/**
 * @param {string} cwd
 * @param {...string} commandLine
 * @returns {string} its output; it throws unless the command succeeds, and ends by itself
 */
function output(cwd, command, ...args) {
  console.log(`  ${command} ${args.join(" ")}`);
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe", timeout: 300_000 });
}

/**
 * @param {string} name
 * @param {string} source what npm is to install
 * @returns {Promise<string>} the folder of a new project, in which the package was installed and tried
 */
async function tryInstall(name, source) {
  console.log(`From the ${name}:`);
  const project = join(scratch, name.replace(" ", "-"));
  mkdirSync(project);
  for (const [file, text] of Object.entries({ ...APP, "package.json": '{ "type": "module" }' })) {
    writeFileSync(join(project, file), text);
  }
  output(project, "npm", "install", source);
  const installed = readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."));
  assert.deepEqual(installed, ["commander", "jsonc-parser", "papaparse", "parareal-webgpu", "valibot"]);

  const parareal = join(project, "node_modules/.bin/parareal");
  const onGpu = ["run", "--preset", "paper-a", "--backend", "gpu"];
  assert.match(output(project, parareal, "run", "--preset", "paper-a"), /Backend +CPU.*Converged/s);
  assert.match(output(project, "node", "cpu.js"), ON_CPU);
  const refused = spawnSync(parareal, onGpu, { encoding: "utf8" });
  assert.equal(refused.status, 3);
  assert.match(refused.stderr, /npm install webgpu/);

  const server = spawn(parareal, ["serve", "--port", "0"]);
  try {
    const [url] = /http:\S+/.exec(await once(server.stdout, "data"));
    await inBrowser(url, (page) => page.waitForSelector('[data-status="converged"]', { timeout: 120_000 }));
  } finally {
    server.kill();
  }

  output(project, "npm", "install", "webgpu");
  assert.match(output(project, parareal, ...onGpu), /Backend +WebGPU.*Converged/s);
  assert.match(output(project, "node", "gpu.js"), ON_GPU);
  return project;
}

/**
 * @param {string} url
 * @param {(page: import("playwright").Page) => Promise<unknown>} check
 * @returns {Promise<void>}
 */
async function inBrowser(url, check) {
  console.log(`  open ${url}`);
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(url);
    await check(page);
  } finally {
    await browser.close();
  }
}

/**
 * @param {string} root
 * @returns {Promise<void>}
 */
async function tryViteApp(root) {
  const config = { root, configFile: false, logLevel: "warn" };
  const development = async () => (await createServer(config)).listen();
  const production = async () => build(config).then(() => preview(config));
  for (const serve of [development, production]) {
    console.log(`In a Vite app, in ${serve.name}:`);
    const server = await serve();
    await inBrowser(server.resolvedUrls.local[0], async (page) => {
      const [fromPage, fromWorker] = await page.evaluate("answers");
      for (const answer of [fromPage, fromWorker])
        for (const pattern of [ON_CPU, ON_GPU]) assert.match(answer, pattern);
    }).finally(() => server.close());
  }
}

try {
  console.log("Packing a clone:");
  const clone = join(scratch, "clone");
  output(scratch, "git", "clone", ROOT, clone);
  output(clone, "npm", "ci");
  const [{ filename }] = JSON.parse(output(clone, "npm", "pack", "--json"));
  output(clone, "npx", "publint", "--strict", filename);

  await tryInstall("git URL", `git+${pathToFileURL(clone)}`);
  const project = await tryInstall("tarball", join(clone, filename));

  console.log("With TypeScript and Deno:");
  const strictly = ["--noEmit", "--strict", "--target", "es2023", "--module", "nodenext"];
  output(project, "node", binOf("typescript", "tsc"), ...strictly, "use.ts");
  const deno = ["node", binOf("deno"), "run", "--allow-all"];
  assert.match(output(project, ...deno, "cpu.js"), ON_CPU);
  assert.match(output(project, ...deno, "gpu.js"), ON_GPU);
  assert.match(
    output(project, ...deno, "node_modules/parareal-webgpu/dist/cli.js", "run", "--preset", "paper-a"),
    /WebGPU.*Converged/s,
  );
  await tryViteApp(project);
  console.log("Every way of installing works.");
} finally {
  rmSync(scratch, { recursive: true });
}
