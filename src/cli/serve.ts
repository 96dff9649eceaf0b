import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { InputError } from "../errors.ts";
import { readWhole } from "../theory/input.ts";
import { reasonOf } from "./files.ts";
import { catchInterrupts } from "./interrupt.ts";
import { examples, toNumber } from "./options.ts";
import { print } from "./terminal.ts";

const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 4173;
const ANY_PORT = 0;

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
};

type Site = Map<string, { type: string; body: Uint8Array }>;

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("serve the page, to this machine alone")
    .option("--port <number>", `${USUAL_PORT} or else a free one, unless given`, toNumber)
    .addHelpText("after", examples("serve", "serve --port 8000"))
    .action(serve);
}

async function serve({ port }: { port?: number }): Promise<void> {
  if (port !== undefined) readWhole("port", port, 0, 65_535);
  // The build puts the page beside the command.
  const folder = join(dirname(fileURLToPath(import.meta.url)), "page");
  if (!existsSync(folder)) throw new Error(`the page is missing from ${folder}; \`npm run build\` makes it`);
  const server = createServer(answerFrom(readSite(folder)));
  await listen(server, port ?? USUAL_PORT).catch((error) => {
    if (port === undefined) return listen(server, ANY_PORT);
    throw new InputError(
      "port",
      `cannot listen on ${port}: ${reasonOf(error)}. Choose another, or 0 for any.`,
    );
  });
  const interrupted = once(catchInterrupts(), "abort");
  print(`The page is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/ (Ctrl-C stops it).`);
  await interrupted;
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), "listening");
}

/** The page is read once, so no request ever names a path on the disk. */
function readSite(folder: string, prefix = "/", site: Site = new Map()): Site {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const [path, url] = [join(folder, entry.name), prefix + encodeURI(entry.name)];
    if (entry.isDirectory()) readSite(path, `${url}/`, site);
    else
      site.set(url, {
        type: CONTENT_TYPES[extname(path)] ?? "application/octet-stream",
        body: readFileSync(path),
      });
  }
  return site;
}

function answerFrom(site: Site): RequestListener {
  return ({ method, url = "" }, response) => {
    const [path] = url.split("?");
    const file = site.get(path === "/" ? "/index.html" : path);
    if (method !== "GET" && method !== "HEAD") return response.writeHead(405, { Allow: "GET, HEAD" }).end();
    if (!file) return response.writeHead(404, { "Content-Type": "text/plain" }).end("Not found\n");
    const headers = {
      "Content-Type": file.type,
      "Content-Length": file.body.length,
      "Cache-Control": "no-cache",
      "X-Content-Type-Options": "nosniff",
    };
    return response.writeHead(200, headers).end(file.body);
  };
}
