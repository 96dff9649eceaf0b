import { exponentOf } from "./scales.ts";
import { type Constant, type Growth, OF_CONSTANT, type Scaled, type Value, type Writer } from "./writer.ts";

// Sums and products of scaled values, which cost no more than the bare arithmetic. Each returns nothing
// where an f32 exponent might not hold the result, and the caller then computes with Wide values.

const HIGHEST_DEGREE = 6;
const LARGEST_BOUND = 2 ** 24;

function isScalable(value: Value): value is Constant | Scaled {
  return value.form === "scaled" || (value.form === "constant" && Number.isFinite(value.value));
}

function shape(value: Constant | Scaled): Growth & Pick<Scaled, "scale"> {
  if (value.form === "scaled") return value;
  const exponent = exponentOf(value.value);
  return { scale: () => exponent, ...OF_CONSTANT };
}

function inputsOf(first: Growth, second: Growth): Pick<Growth, "unknowns" | "faults"> {
  return {
    unknowns: [...new Set([...first.unknowns, ...second.unknowns])],
    faults: [...new Set([...first.faults, ...second.faults])],
  };
}

export function scaledNegation(writer: Writer, a: Value): Scaled | undefined {
  if (a.form !== "scaled") return undefined;
  return { ...a, name: writer.declare(writer.apply("negate", writer.mantissa(a))), rough: writer.rough };
}

export function scaledSum(
  writer: Writer,
  operation: "add" | "subtract",
  a: Value,
  b: Value,
): Scaled | undefined {
  if (!isScalable(a) || !isScalable(b)) return undefined;
  const [first, second] = [shape(a), shape(b)];
  const bound = first.bound + second.bound;
  if (bound > LARGEST_BOUND) return undefined;
  const scale = writer.register((context) => Math.max(first.scale(context), second.scale(context)));
  const aligned = [a, b].map((term) => {
    if (term.form === "constant") return writer.constant(term.value, scale).name;
    const factor = writer.float((context) => 2 ** (term.scale(context) - scale(context)));
    return writer.apply("rescale", writer.mantissa(term), factor);
  });
  return {
    form: "scaled",
    name: writer.declare(writer.apply(operation, ...aligned)),
    rough: writer.rough,
    scale,
    degree: Math.max(first.degree, second.degree),
    degreeInU: Math.max(first.degreeInU, second.degreeInU),
    bound,
    ...inputsOf(first, second),
  };
}

export function scaledProduct(writer: Writer, a: Value, b: Value): Scaled | undefined {
  if (!isScalable(a) || !isScalable(b)) return undefined;
  const [first, second] = [shape(a), shape(b)];
  const degree = first.degree + second.degree;
  const bound = first.bound * second.bound;
  if (degree > HIGHEST_DEGREE || bound > LARGEST_BOUND) return undefined;
  const factors = [a, b].map((factor) =>
    writer.mantissa(factor.form === "scaled" ? factor : writer.constant(factor.value)),
  );
  return {
    form: "scaled",
    name: writer.declare(writer.apply("multiply", ...factors)),
    rough: writer.rough,
    scale: writer.register((context) => first.scale(context) + second.scale(context)),
    degree,
    degreeInU: first.degreeInU + second.degreeInU,
    bound,
    ...inputsOf(first, second),
  };
}
