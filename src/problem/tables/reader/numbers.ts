/** A cell as a number, under each of `DECIMAL_MARKS`: NaN where it is none. */
export type NumberReadings = [withPoint: number, withComma: number];

const WHOLE = /^-?\d+$/;
const ONE_MARK = /^-?\d+[.,]\d+$/;
const THOUSANDS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const MISSING = /^(?:|-+|[–—?.*]|[-+]?nan|n\/?a|n\.a\.|null|none|nil|missing|#.*)$/i;

/** Thousands may be set off by the other mark, a space or an apostrophe, also in India's groups of two. */
const FORMS = [
  ["\\.", ","],
  [",", "."],
].map(([mark, other]) => {
  const grouped = `[1-9]\\d{0,2}(?:[${other}\\s'’]\\d{3})+|[1-9]\\d?(?:,\\d\\d)+,\\d{3}`;
  return new RegExp(
    `^([-+]?)(?=${mark}?\\d)(\\d*|${grouped})(?:${mark}(\\d+)|(?<=^[-+]?\\d+)\\.)?(?:[ed]([-+]?\\d+))?$`,
    "i",
  );
});

/** No float64 needs more, and a longer cell is not worth the patterns' time. */
const LONGEST_NUMBER = 400;

export function readNumber(cell: string): NumberReadings {
  if (cell.length > LONGEST_NUMBER) return [Number.NaN, Number.NaN];
  if (WHOLE.test(cell)) return [finite(Number(cell)), finite(Number(cell))];
  // Nearly every cell of a long file takes this short cut.
  if (ONE_MARK.test(cell)) {
    const asDecimal = finite(Number(cell.replace(",", ".")));
    const asThousands = THOUSANDS.test(cell) ? Number(cell.replace(/[.,]/, "")) : Number.NaN;
    return cell.includes(",") ? [asThousands, asDecimal] : [asDecimal, asThousands];
  }
  // Accountants write a negative number in brackets, or with its minus behind.
  const text = /^[-\d.,]*\d$/.test(cell) ? cell : plainDigits(cell).replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2");
  return FORMS.map((form) => {
    const [, sign, whole, fraction = "0", exponent = "0"] = form.exec(text) ?? [];
    return sign === undefined
      ? Number.NaN
      : finite(Number(`${sign}0${whole.replace(/\D/g, "")}.${fraction}e${exponent}`));
  }) as NumberReadings;
}

/** Whether the cell is one of the usual ways to say that nothing was measured. */
export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Whether a value's cell holds no reading. Any word will do, but for those that stand for next to nothing. */
export function isUnmeasured(cell: string): boolean {
  return isMissing(cell) || !/\p{Nd}|^(?:t|tr|trace|calm)$/iu.test(cell);
}

/** Full-width forms and typographic minus signs as ASCII. */
export function plainDigits(cell: string): string {
  return cell.replace(/[！-～]/g, (wide) => wide.normalize("NFKC")).replace(/[−–]/g, "-");
}

/** Adding 0 turns -0, which JSON lacks, into 0. */
function finite(value: number): number {
  return Number.isFinite(value) ? value + 0 : Number.NaN;
}
