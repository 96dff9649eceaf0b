/**
 * Turns each `import("./module.ts")` into a static import. The page splits its code at those places, but a library
 * that does so cannot go into a classic worker, which is what Vite makes of a user's worker by default.
 * @returns {import("vite").Plugin}
 */
export function staticImports() {
  return {
    name: "static-imports",
    enforce: "post",
    transform(code) {
      const paths = [];
      const body = code.replace(
        /\bimport\(("\.[^"]+")\)/g,
        (_, path) => `Promise.resolve(imported${paths.push(path)})`,
      );
      const head = paths.map((path, index) => `import * as imported${index + 1} from ${path};\n`).join("");
      return head ? { code: head + body, map: null } : null;
    },
  };
}
