import { CLOSERS, COMPARISONS, closerOf, endOfGroup, isSymbol, OPENERS, type Token } from "./tokens.ts";

/**
 * Whether the single bar at `at`, which follows a value, plainly means "or": it stands between two
 * conditions, as in x < 0.2 | x > 0.8. Otherwise it opens a factor, as in 2|u|.
 */
export function isOrBar(tokens: Token[], at: number): boolean {
  if (!tokens.slice(0, at).some((token) => isSymbol(token, ...COMPARISONS))) return false;
  let innerBars = 0;
  let end = at + 1;
  for (; tokens[end].kind !== "end" && !isSymbol(tokens[end], ...CLOSERS, "?", ":", ","); end++) {
    end = endOfGroup(tokens, end);
    if (!isSymbol(tokens[end], "|")) continue;
    const before = tokens[end - 1];
    const opens =
      before.kind === "symbol" && !isSymbol(before, ...CLOSERS) && (before.text !== "|" || end === at + 1);
    if (!opens && innerBars === 0) break;
    innerBars += opens ? 1 : -1;
  }
  // A last bar with nothing after it can only close this one.
  const next = tokens[end + 1];
  const isClosed =
    isSymbol(tokens[end], "|") &&
    (next.kind === "end" || isSymbol(next, ...CLOSERS, ...COMPARISONS, ..."?:,*/^+"));
  return !isClosed && isCondition(tokens, at + 1, end);
}

/** Whether the tokens from `from` up to `to` compare something, outside any brackets but those round them all. */
function isCondition(tokens: Token[], from: number, to: number): boolean {
  for (let at = from; at < to; at++) {
    if (isSymbol(tokens[at], ...COMPARISONS, "and", "or", "not")) return true;
    if (!isSymbol(tokens[at], ...OPENERS)) continue;
    const close = closerOf(tokens, at);
    if (at === from && close === to - 1) [from, to] = [from + 1, close];
    else at = Math.max(close, at);
  }
  return false;
}
