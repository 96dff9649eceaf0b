import { expect, test } from "vitest";
import { unroll } from "./assemble.ts";

const counters = (source) =>
  [...source.matchAll(/const (\w) = (\d+);/g)].map(([, name, value]) => name + value).join(" ");

test("marked loops are written out, upwards, downwards and nested, and others are left", () => {
  const source = `for (var i = RUN - 1; i >= 0; i--) { // unrolled
  for (var j = 1; j < 3; j++) { // unrolled
    work(i, j);
  }
}
for (var k = 0; k < NONE; k++) { // unrolled
  never();
}
for (var m = 0; m < RUN; m++) {
}`;
  const unrolled = unroll(source, { RUN: 2, NONE: 0 });
  expect(counters(unrolled)).toBe("i1 j1 j2 i0 j1 j2");
  expect(unrolled).not.toContain("never");
  expect(unrolled).toContain("for (var m = 0; m < RUN; m++) {");
});

test("an unknown bound is an error", () => {
  expect(() => unroll("for (var i = 0; i < N; i++) { // unrolled\n}", {})).toThrow(/bound N/);
});
