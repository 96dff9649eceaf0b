import * as v from "valibot";
import { BACKENDS } from "../../run/result.ts";
import { EXPERIMENTS, findExperiment } from "../../studies/paper/experiments.ts";
import { vary } from "../../studies/paper/variation.ts";
import type { Request } from "./paper.worker.ts";

export const DEFAULT_REQUEST: Request = { id: "nonsmooth", backend: "auto" };

const numbers = v.optional(v.array(v.number()));
const schema = v.object({
  id: v.picklist(EXPERIMENTS.map(({ id }) => id)),
  backend: v.picklist(BACKENDS),
  orders: numbers,
  stepsPerWindow: numbers,
});

/** Throws unless the request, from a link or the form, can be computed. */
export function checkRequest(stored: unknown): Request {
  const request = v.parse(schema, stored);
  vary(findExperiment(request.id), request);
  return request;
}
