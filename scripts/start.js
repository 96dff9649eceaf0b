// npm start [-- Vite's preview options, such as --port 8000]
import { pathToFileURL } from "node:url";
import { binOf, ensureDependencies, fail, run } from "./setup.js";

ensureDependencies();
const vite = [process.execPath, binOf("vite")];
if (!run([...vite, "build", "--logLevel", "warn"])) fail("The page did not build: see above.");

const hasDesktop = process.platform !== "linux" || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
// Serving from this process, not from a child, lets whatever stops it free the port.
process.argv = [...vite, "preview", ...(hasDesktop ? ["--open"] : []), ...process.argv.slice(2)];
await import(pathToFileURL(binOf("vite")).href);
