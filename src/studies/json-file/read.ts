import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../../errors.ts";
import { quote } from "../../formula/spelling.ts";
import { grouped, LIMITS } from "../../problem/limits.ts";
import { bytesOf, decodeWide, type FileContent } from "../../problem/unicode.ts";
import { type LiftedLists, liftLongLists, mayHoldLongLists } from "./long-lists.ts";

/** A list of nodes, as far as the largest mesh needs with a line for each. */
const NODES = new RegExp(`"nodes"\\s*:\\s*\\[[-+\\s\\d.,eE]{0,${48 * LIMITS.elements}}`);

/**
 * JSON as people save it: in UTF-8, -16 or -32, with any line ends, comments and trailing commas.
 * A spec's nodes and the points of its tables do not count towards `mostBytes`.
 */
export function readJson(content: FileContent, mostBytes: number = LIMITS.specBytes): unknown {
  const whole = typeof content === "string" ? content : bytesOf(content);
  const hasLongLists = mayHoldLongLists(whole);
  checkSize(whole, hasLongLists ? Math.max(mostBytes, LIMITS.dataBytes) : mostBytes, "");
  // A byte of another code page becomes U+FFFD: harmless in a comment, and refused anywhere else.
  const text = evenSpaces(
    typeof whole === "string" ? whole : (decodeWide(whole) ?? new TextDecoder().decode(whole)),
  );
  if (!hasLongLists) return parseJson({ text, lists: new Map() });
  const lifted = liftLongLists(text);
  checkSize(
    lifted.text.replace(NODES, ""),
    mostBytes,
    ", apart from lists of nodes and points in plain numbers without comments",
  );
  return parseJson(lifted);
}

function checkSize(content: Uint8Array | string, mostBytes: number, exception: string): void {
  const mayBeLonger = typeof content === "string" && 3 * content.length > mostBytes;
  if (content.length <= mostBytes && !(mayBeLonger && new TextEncoder().encode(content).length > mostBytes))
    return;
  const limit = `${mostBytes / 2 ** 20} MB (${grouped(mostBytes)} bytes)`;
  throw new InputError(
    "",
    `the file is larger than the limit of ${limit}${exception}. Check that it is the right file.`,
  );
}

/** Text pasted from a web page is indented with no-break spaces, and DOS tools end a file with Ctrl-Z. */
function evenSpaces(text: string): string {
  const content = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  const stringOrSpace = /"(?:[^"\\\r\n]|\\.)*"?|[^\S\t\r\n ]|\u200b/g;
  return content.replace(/^\ufeff+/, "").replace(stringOrSpace, (found) => (found[0] === '"' ? found : " "));
}

/** Stops at the first fault, before the parser's recursion can follow deep nesting. */
function parseJson({ text, lists }: LiftedLists): unknown {
  let linesLifted = 0;
  const root: unknown[] = [];
  const open: { container: object; key: string }[] = [{ container: root, key: "" }];
  const fail = (line: number, column: number, fault: string): never => {
    throw new InputError("", `line ${line + linesLifted + 1}, column ${column + 1}: ${fault}`);
  };
  const store = (value: unknown): void => {
    const { container, key } = open[open.length - 1];
    if (Array.isArray(container)) container.push(value);
    // Plain assignment would take "__proto__" for the prototype.
    else
      Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const enter = (container: object, line: number, column: number): void => {
    if (open.length > LIMITS.jsonDepth)
      fail(line, column, `nested deeper than the limit of ${LIMITS.jsonDepth} levels.`);
    store(container);
    open.push({ container, key: "" });
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => enter({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => enter([], line, column),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty: (key, _offset, _length, line, column) => {
        const parent = open[open.length - 1];
        if (Object.hasOwn(parent.container, key))
          fail(line, column, `the key ${quote(key)} appears twice. Keep one.`);
        parent.key = key;
      },
      onLiteralValue: (value, offset, length, line, column) => {
        if (typeof value === "string" && value.includes("\ufffd")) {
          fail(line, column, "this text is not in UTF-8 or UTF-16. Save the file as UTF-8.");
        }
        const comma = /^,(\d+(e[-+]?\d+)?)\s*[,}"/]/i.exec(text.slice(offset + length, offset + length + 60));
        if (comma && typeof value === "number" && !Array.isArray(open[open.length - 1].container)) {
          fail(
            line,
            column,
            `a number holds a comma. Write ${value}.${comma[1]} with a point, and thousands without a mark.`,
          );
        }
        const list = lists.get(value);
        linesLifted += list?.lines ?? 0;
        store(list ? list.points : value);
      },
      onError: (code, offset, length, line, column) =>
        fail(line, column, explain(code, text.slice(offset, offset + length), root.length === 0)),
    },
    { allowTrailingComma: true },
  );
  return root[0];
}

const FIXES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidNumberFormat: "Write numbers such as 2, 0.5 or 1e-10",
  UnexpectedEndOfNumber: "Write numbers such as 2, 0.5 or 1e-10",
  PropertyNameExpected: "A key in double quotes belongs here",
  ValueExpected: "A value belongs here",
  ColonExpected: "Put a colon after the key",
  CommaExpected: "Put a comma before it, or the whole of a formula in double quotes",
  CloseBraceExpected: "Add the missing }",
  CloseBracketExpected: "Add the missing ]",
  EndOfFileExpected: "The file may hold only one object: check its brackets",
  UnexpectedEndOfComment: "Close the comment with */",
  UnexpectedEndOfString: "Close the double quotes on the same line",
  InvalidUnicode: "Four hexadecimal digits must follow \\u",
  InvalidEscapeCharacter: "Write each backslash twice",
  InvalidCharacter: "Remove the tab or control character from the text",
};

function explain(code: ParseErrorCode, found: string, isFirst: boolean): string {
  if (found === "" && isFirst) return "the file is empty. It should hold a JSON object.";
  let fix = FIXES[printParseErrorCode(code)];
  if (fix === undefined) {
    if (/^['‘’“”„«]/.test(found)) fix = 'Use straight double quotes (")';
    else if (found.startsWith("#")) fix = "Start a comment with //";
    else if (/^(nan|inf(inity)?)$/i.test(found)) fix = "A number must be finite";
    else if (isFirst) fix = "The file should hold a JSON object, which starts with {";
    else if (/^[-+.−\d]/.test(found))
      fix = "Write numbers such as 2, -0.5 or 1e-10, and formulas in double quotes";
    else fix = "Put keys, options and formulas in double quotes";
  }
  return `${found === "" ? "the file ends early" : `unexpected ${quote(found)}`}. ${fix}.`;
}
