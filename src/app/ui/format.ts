const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function superscript(exponent: number): string {
  return String(exponent)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
}

/** "3×10⁻⁹" gives "3×10" and "−9". */
export function splitExponent(text: string): [base: string, exponent: string] {
  const base = text.replace(new RegExp(`[⁻${SUPERSCRIPTS}]+$`), "");
  return [base, text.slice(base.length).normalize("NFKC")];
}

export function powerOfTen(exponent: number): string {
  return exponent === 0 ? "1" : `10${superscript(exponent)}`;
}

/** For reading, not for parsing: 0.0123, 1250, 3.2×10⁻⁹. */
export function formatNumber(value: number, digits = 3): string {
  if (Number.isNaN(value)) return "undefined";
  if (value < 0) return `−${formatNumber(-value, digits)}`;
  if (value === Number.POSITIVE_INFINITY) return "∞";
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  if (exponent >= -3 && exponent < 5) {
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits)));
  }
  return mantissa === 1 ? powerOfTen(exponent) : `${mantissa}×${powerOfTen(exponent)}`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${formatNumber(milliseconds)} ms`;
  if (milliseconds < 120_000) return `${formatNumber(milliseconds / 1000, 2)} s`;
  return `${Math.round(milliseconds / 60_000)} min`;
}

/** "1 window", "2,048 windows". */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
