import { expect, test } from "vitest";
import { bareShader } from "../../scripts/page-plugins.js";
import { unroll } from "../kernels/gpu/unroll.ts";

const shaders = import.meta.glob("../../shaders/**/*.wgsl", {
  eager: true,
  query: "?raw",
  import: "default",
});
const everyBoundIsThree = new Proxy({}, { get: (_, name) => (/^[A-Z]/.test(name) ? 3 : undefined) });
const tokens = (text) => text.replace(/\/\/.*/g, "").match(/[\w.]+|->|[-+*/<>=!&|^%]=|\S/g);
const declarations = (text) => text.match(/^(fn|struct|const|alias) \w+/gm);

test("the page's shaders, without comments and white space, are the library's", () => {
  expect(Object.keys(shaders).length).toBeGreaterThan(20);
  for (const [path, source] of Object.entries(shaders)) {
    const bare = bareShader(source);
    expect(tokens(unroll(bare, everyBoundIsThree)), path).toEqual(tokens(unroll(source, everyBoundIsThree)));
    expect(declarations(bare), path).toEqual(declarations(source));
  }
});
