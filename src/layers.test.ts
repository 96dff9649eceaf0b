import { posix } from "node:path";
import { expect, test } from "vitest";

/** From the top down, as in docs/architecture.md. A folder may import from its own line only itself. */
const LAYERS = [
  ["app", "cli"],
  ["studies", "index.ts"],
  ["run", "core"],
  ["kernels"],
  ["parareal"],
  ["theory"],
  ["stepping"],
  ["space"],
  ["problem", "tridiagonal", "linear"],
  ["codegen", "devices"],
  ["formula", "numerics"],
  ["errors.ts", "yielder.ts"],
  ["work.ts"],
];

const sources = Object.entries(
  import.meta.glob(["./**/*.{ts,tsx}", "!**/*.test.*", "!./testing/**"], {
    eager: true,
    query: "?raw",
    import: "default",
  }),
);
const partOf = (path) => posix.normalize(path).split("/")[0];
const depthOf = (path) => LAYERS.findIndex((layer) => layer.includes(partOf(path)));

test("no import points upward", () => {
  const upward = sources.flatMap(([path, text]) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]*)"/g)]
      .map(([, target]) => posix.join(posix.dirname(path), target))
      .filter(
        (target) =>
          !target.startsWith("..") && partOf(target) !== partOf(path) && depthOf(target) <= depthOf(path),
      )
      .map((target) => `${path} imports ${target}`),
  );
  expect(sources.filter(([path]) => depthOf(path) < 0).map(([path]) => path)).toEqual([]);
  expect(upward).toEqual([]);
});

test.each([
  ["the DOM", /\b(?:document|window)\.(?:create|query|add|body|location)/, ["./app/"]],
  [
    "WebGPU",
    /\bdevice\.(?:create|queue)|\bnavigator\??\.gpu\b/,
    ["./kernels/gpu/", "./devices/gpu/", "./tridiagonal/", "./app/plane/gpu-painter.ts"],
  ],
])("%s is touched only where it belongs", (_, pattern, homes) => {
  const users = sources.filter(([, text]) => pattern.test(text)).map(([path]) => path);
  expect(users.length).toBeGreaterThan(0);
  expect(users.filter((path) => !homes.some((home) => path.startsWith(home)))).toEqual([]);
});

test.each(["./parareal/", "./stepping/"])("%s knows a problem only as a Discretisation", (folder) => {
  const own = sources.filter(([path]) => path.startsWith(folder));
  const spatial =
    /node|mesh|tridiagonal|\.ends\b|(?:left|right) end|\bspace\/(?!discretisation|norms)|formula\//gi;
  const found = own.flatMap(([path, text]) => (text.match(spatial) ?? []).map((word) => `${path}: ${word}`));
  expect(own.length).toBeGreaterThan(0);
  expect(found).toEqual([]);
});
