/** In the order of Unicode, where the final sigma has the place of the dash. */
const NAMES =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho - sigma tau upsilon phi chi psi omega".split(
    " ",
  );

/** `kappa` is κ, and `Omega` is Ω; other names stay as they are. */
export function greek(name: string): string {
  const place = NAMES.indexOf(name.charAt(0).toLowerCase() + name.slice(1));
  return place < 0 ? name : String.fromCharCode((name[0] < "a" ? 0x391 : 0x3b1) + place);
}
