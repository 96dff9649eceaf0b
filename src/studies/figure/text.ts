export interface Run {
  text: string;
  script: "sub" | "sup" | null;
}

/** Splits a text at its `_{subscripts}` and `^{superscripts}`. */
export function runsOf(text: string): Run[] {
  return text
    .split(/([_^]\{[^}]*\})/)
    .map((part, i): Run => {
      if (i % 2 === 0) return { text: part, script: null };
      return { text: part.slice(2, -1), script: part[0] === "_" ? "sub" : "sup" };
    })
    .filter((run) => run.text !== "");
}

/** For places that cannot raise or lower text. */
export function plainText(text: string): string {
  return text.replace(/([_^])\{([^}]*)\}/g, "$1$2");
}

/** A generous estimate, since the font is the reader's. */
export function textWidth(text: string, size: number): number {
  return runsOf(text).reduce((sum, run) => sum + run.text.length * size * (run.script ? 0.42 : 0.54), 0);
}

export function withMinusSign(value: number | string): string {
  return String(value).replace("-", "−");
}

/** To `digits` significant digits, with a power of ten where zeros would pile up. */
export function formatNumber(value: number, digits = 3): string {
  if (value === 0) return "0";
  if (!Number.isFinite(value)) return "∞";
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  const power = Number(exponent);
  if (power >= -4 && power < digits) return withMinusSign(value.toPrecision(digits));
  return `${withMinusSign(mantissa)}×10^{${withMinusSign(power)}}`;
}

export function formatPercent(fraction: number): string {
  const size = (100 * Math.abs(fraction)).toFixed(1);
  return `${size === "0.0" ? "" : fraction > 0 ? "+" : "−"}${size}%`;
}
