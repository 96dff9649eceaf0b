import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fail, ROOT } from "../setup.js";

/**
 * Starts a program that answers each line of JSON with another. It keeps its state between them, and so warms up.
 * @param {string[]} commandLine
 * @param {NodeJS.ProcessEnv} env
 * @returns {{ ask: (request: object) => Promise<any>, close: () => void }}
 */
export function startAnswering([program, ...args], env) {
  const child = spawn(program, args, { cwd: ROOT, env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async ask(request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { value, done } = await lines.next();
      return done ? fail(`${args.join(" ")} ended without an answer: see above.`) : JSON.parse(value);
    },
    close: () => void child.stdin.end(),
  };
}

/**
 * A build's `solve` in a process of its own: ask it `{ spec, options }`.
 * @param {string} folder
 * @param {{ runtime: string[], env: NodeJS.ProcessEnv }} how
 * @returns {ReturnType<typeof startAnswering>}
 */
export function startSolver(folder, { runtime, env }) {
  const script = fileURLToPath(new URL("answer.js", import.meta.url));
  return startAnswering([...runtime, script, pathToFileURL(join(folder, "dist", "index.js")).href], env);
}

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
