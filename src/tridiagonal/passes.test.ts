import { expect, test } from "vitest";
import { WgslReflect } from "wgsl_reflect/wgsl_reflect.module.js";
import chunks from "../../shaders/tridiagonal/chunks.wgsl?raw";
import factor from "../../shaders/tridiagonal/factor.wgsl?raw";
import { arithmeticSource } from "../devices/gpu/arithmetic.ts";
import { LEVEL_FIELDS, ROW_BYTES } from "./passes.ts";

const structsOf = (source) => source.match(/^struct [^}]*}/gm).join("\n");

test("the host lays out a level and a row as the shaders do", () => {
  const { structs } = new WgslReflect(arithmeticSource("double", 1) + structsOf(chunks + factor));
  const struct = (wanted) => structs.find(({ name }) => name === wanted);
  const offsets = struct("Level").members.map(({ name, offset }) => [name, offset]);
  expect(offsets).toEqual(LEVEL_FIELDS.map((name, index) => [name, 4 * index]));
  expect(struct("Row").size).toBe(ROW_BYTES);
});
