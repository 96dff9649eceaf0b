const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const EXPONENT = new RegExp(`([⁻${SUPERSCRIPTS}]+)`);

function superscript(exponent: number): string {
  return String(exponent)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
}

/** Every other part is an exponent: "3×10⁻⁹ s" gives "3×10", "−9" and " s". */
export function splitExponents(text: string): string[] {
  return text.split(EXPONENT).map((part, index) => (index % 2 === 1 ? part.normalize("NFKC") : part));
}

export function powerOfTen(exponent: number): string {
  return exponent === 0 || exponent === 1 ? String(10 ** exponent) : `10${superscript(exponent)}`;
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
  if (exponent >= -3 && exponent < 6) {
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
