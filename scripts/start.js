// npm start [-- Vite's preview options, such as --port 8000]
import { pathToFileURL } from "node:url";
import { binOf, ensureDependencies, fail, run } from "./setup.js";

ensureDependencies();
if (!run([process.execPath, "scripts/build.js"])) fail("The build failed: see above.");

const hasDesktop = process.platform !== "linux" || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
// Serving from this process, not from a child, lets whatever stops it free the port.
process.argv = [
  process.execPath,
  binOf("vite"),
  "preview",
  ...(hasDesktop ? ["--open"] : []),
  ...process.argv.slice(2),
];
await import(pathToFileURL(binOf("vite")).href);
