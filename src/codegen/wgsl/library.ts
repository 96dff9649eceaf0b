import single from "../../../shaders/arithmetic/single.wgsl?raw";
import circular from "../../../shaders/functions/circular.wgsl?raw";
import errorFunction from "../../../shaders/functions/error-function.wgsl?raw";
import exponential from "../../../shaders/functions/exponential.wgsl?raw";
import lookup from "../../../shaders/functions/lookup.wgsl?raw";
import piecewise from "../../../shaders/functions/piecewise.wgsl?raw";
import power from "../../../shaders/functions/power.wgsl?raw";
import real from "../../../shaders/functions/real.wgsl?raw";
import tableTexture from "../../../shaders/functions/table-texture.wgsl?raw";
import wide from "../../../shaders/functions/wide.wgsl?raw";

/**
 * Ends the name of a function's f32 twin, for slopes: the same text, with every name in it so marked,
 * down to the operations of single.wgsl.
 */
export const ROUGH = "_f32";

const IDENTIFIER = /\b[A-Za-z]\w*/g;

/** The f32 operations of two-float arithmetic, which the including shader defines. */
const PRIMITIVE_COSTS: Record<string, number> = {
  add: 23,
  subtract: 25,
  addFloat: 21,
  multiply: 36,
  multiplyFloat: 34,
  exactSum: 11,
  exactProduct: 24,
  renormalise: 6,
  rescale: 2,
  choose: 2,
  pin: 1,
};

function declarations(...sources: string[]): Map<string, string> {
  const text = sources.join("\n").replace(/^ *\/\/.*\n/gm, "");
  const pieces = text.split(/^(?=(?:fn|struct|const|alias) )/m).map((piece) => piece.trim());
  return new Map(pieces.filter(Boolean).map((piece) => [piece.split(/\W/)[1], piece]));
}

let library: Map<string, string> | undefined;

function loadLibrary(): Map<string, string> {
  const functions = declarations(wide, real, piecewise, exponential, power, circular, errorFunction, lookup);
  const twinned = new Map([...declarations(single), ...functions]);
  const mark = (name: string): string => (twinned.has(name) ? name + ROUGH : name);
  for (const [name, text] of twinned) functions.set(mark(name), text.replace(IDENTIFIER, mark));
  return functions;
}

/** `code` after the library's declarations that it needs, and roughly its f32 operations in two-float. */
export function link(code: string): { code: string; cost: number } {
  library ??= loadLibrary();
  const known = library;
  const costs = new Map<string, number>();
  const visit = (text: string, declaredName = ""): number => {
    let cost = text.match(/ [-+*/&|<>] |select|min|max|floor/g)?.length ?? 0;
    for (const name of text.match(IDENTIFIER) ?? []) {
      const declaration = known.get(name);
      if (name === declaredName) continue;
      if (declaration && !costs.has(name)) costs.set(name, visit(declaration, name));
      cost += costs.get(name) ?? PRIMITIVE_COSTS[name] ?? 0;
    }
    return cost;
  };
  const cost = visit(code);
  const texture = code.includes("wideLookup") ? [tableTexture] : [];
  return { code: [...texture, ...[...costs.keys()].map((name) => known.get(name)), code].join("\n\n"), cost };
}
