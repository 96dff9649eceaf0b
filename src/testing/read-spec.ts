import { parseSpec } from "../problem/spec.ts";
import { readJson } from "../studies/json-file/read.ts";

/** The checked spec in a file, as the page and the command open it. */
export const readSpec = (content) => parseSpec(readJson(content));
