import { expect, test } from "vitest";
import published from "../../public/spec.schema.json";
import { publishedSchema } from "../../scripts/schema.js";
import { specSchema } from "./schema.ts";

test("the published JSON Schema is current: `npm run schema` rewrites it", () => {
  expect(published).toEqual(publishedSchema(specSchema));
});
