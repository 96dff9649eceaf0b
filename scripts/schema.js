// Writes public/spec.schema.json from the spec's Valibot schema.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { toJsonSchema } from "@valibot/to-json-schema";
import { runnerImport } from "vite";

export function publishedSchema(specSchema) {
  const { $schema, properties, ...rest } = toJsonSchema(specSchema, { typeMode: "input" });
  const title = `parareal-webgpu run spec, version ${properties.version.const}`;
  return { $schema, title, ...rest, properties: { $schema: { type: "string" }, ...properties } };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { module } = await runnerImport(fileURLToPath(new URL("../src/problem/schema.ts", import.meta.url)));
  const text = JSON.stringify(publishedSchema(module.specSchema), null, 2);
  writeFileSync(new URL("../public/spec.schema.json", import.meta.url), text);
}
