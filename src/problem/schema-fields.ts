/** The makings of a schema. Each message completes "expected ...", and each description also explains a missing field. */
import * as v from "valibot";
import { listed } from "../formula/spelling.ts";

type Alike<Schema extends v.GenericSchema> = v.GenericSchema<v.InferInput<Schema>, v.InferOutput<Schema>>;

export const real = v.number("a number");
export const positive = v.pipe(v.number("a positive number"), v.gtValue(0, "a positive number"));

export function described<Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): Alike<Schema> {
  return v.pipe(schema, v.description(description));
}

/** A field that may be left out, and is then `usual`, if that is given. */
export function optional<
  Schema extends v.GenericSchema,
  const Usual extends v.Default<Alike<Schema>, undefined> = undefined,
>(schema: Schema, description: string, usual?: Usual): v.OptionalSchema<Alike<Schema>, Usual> {
  return v.optional(described(schema, description), usual as Usual);
}

export function oneOf<const Options extends readonly (string | number)[]>(
  options: Options,
): v.GenericSchema<Options[number]> {
  const spelt = options.map((option) => JSON.stringify(option));
  return v.picklist(options, listed(spelt, "or"));
}
