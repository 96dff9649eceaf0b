/**
 * Unicode spells é as one character or as two, and editors and keyboards differ in which they give. A spec
 * keeps its names as they were written, and a word in either form finds them.
 */

/** The one of `names` that `word` stands for, or else `word`. Its exact spelling comes first. */
export function spellingAmong(names: readonly string[], word: string): string {
  if (names.includes(word)) return word;
  const alike = names.filter((name) => name.normalize() === word.normalize());
  return alike.length === 1 ? alike[0] : word;
}

/**
 * Whether two spellings are one name. Two without marks are not, though they look alike: a spec may have
 * both the ohm sign and the letter omega as parameters.
 */
export function isOtherForm(first: string, second: string): boolean {
  return first !== second && /\p{M}/u.test(first + second) && first.normalize() === second.normalize();
}
