import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../errors.ts";
import { readJson } from "../../../studies/json-file/read.ts";
import { checkPoints } from "../points.ts";
import { DataError, readColumnNames, readTable } from "./index.ts";

const POINTS = [
  [-20.5, 54.25],
  [100, -0.5],
  [1200.5, 12345.75],
];
const CLEAN = "T,k\n-20.5,54.25\n100,-0.5\n1200.5,12345.75\n";
const BODY = CLEAN.slice(4);
const GERMAN = "T;k\n-20,5;54,25\n100;-0,5\n1.200,5;12.345,75\n";

describe("the clean file's points come from", () => {
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${CLEAN}`)],
    ["UTF-16 with tabs", Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
    ["UTF-16, big-endian and unmarked", Buffer.from(CLEAN, "utf16le").swap16()],
    ["Latin-1", Buffer.from(`Wärme in °C\n${CLEAN}`, "latin1")],
    ["mixed line ends and Ctrl-Z", "T,k\r-20.5,54.25\r\n100,-0.5\n1200.5,12345.75\r\n\x1a"],
    ["decimal commas", GERMAN],
    ["decimal commas between spaces", "T k\n-20,5 54,25\n100 -0,5\n1200,5 12345,75"],
    ["quoted decimal commas", 'T,k\n"-20,5","54,25"\n100,"-0,5"\n"1200,5","12345,75"'],
    ["quoted thousands", 'T, k\n-20.5, 54.25\n100, -0.5\n"1,200.5", "12,345.75"'],
    ["other thousands", "T;k\n-20.5;54.25\n100;-0.5\n1\u00a0200.5;12'345.75"],
    ["other minus signs and exponents", "T,k\n(20.5),5.425D+01\n１００,0.5-\n+1200.5,1234575e−2"],
    ["aligned columns under a comment", "#   T        k\n  -20.5   54.25\n    100.    -.5\n 1200.5 12345.75"],
    ["titles, comments and units", `sep=,\nSteel, grade 4\nSerial,1234\n,\n# 5" pipe\nT,k\n°C,W/mK\n${BODY}`],
    ["a block of other numbers above", `lat,lon,height\n45.1,7.2,300\n${CLEAN}`],
    ["no header", BODY],
    ["numbers for names", `depth,0.1\n${BODY}`],
    [
      "empty rows, a second header and a footer",
      "T,k,\n\n-20.5,54.25,\n,,\nT,k\n100,-0.5\n# pause\n1200.5,12345.75\nTotal,9\nEnd",
    ],
    ["an empty first column", CLEAN.replace(/^(?=.)/gm, ",")],
    ["Markdown", "```\n| T | k |\n|---|---|\n| -20.5 | 54.25 |\n| 100 | -0.5 |\n| 1200.5 | 12345.75 |\n```"],
    ["falling rows, one of them twice", "T,k\n1200.5,12345.75\n100,-0.5\n100,-0.5\n-20.5,54.25"],
    ["notes over two lines", 'T,k,note\n-20.5,54.25,"a,\n1,2"\n100,-0.5\n1200.5,12345.75,b'],
  ])("%s", (_, content) => expect(readTable(content).points).toEqual(POINTS));
});

test.each([
  ["2024-02-28 23:00", "2024-02-29 00:30:00.25", "2024-03-01"],
  ["2024-02-28T23:00Z", "2024-02-29T02:30:00.25+02:00", "2024-02-29T19:00-0500"],
  ["28/02/2024 23:00", "29/02/2024 00:30:00.25", "01/03/2024 00:00"],
  ["2/28/2024 11:00 PM", "2/29/2024 12:30:00.25 AM", "2/29/2024 24:00"],
  ["28.02.24 23:00", "29.02.24 00:30:00,25", "1.3.24"],
  ["28-Feb-2024 23:00", "Feb 29, 2024 0:30:00.25", "Fri, 1 March 2024"],
  ["20240228T2300", "2024年2月29日 0:30:00.25", "20240301:0000"],
  ["2024/02/28;23:00", "2024/02/29;00:30:00.25", "2024/03/01;00:00"],
  ["23:00", "24:30:00.25", "48:00:00"],
])("dates such as %s become seconds from the first row", (...dates) => {
  const { points, isDated } = readTable(dates.map((date, row) => `${date};${row}`).join("\n"));
  expect([isDated, ...points]).toEqual([true, [0, 0], [5400.25, 1], [90_000, 2]]);
});

test.each([
  ["as bare digits", "MESS_DATUM;v\n2024013123;0\n2024020100;1\n2024020202;2", [0, 1, 27]],
  ["in a column for each part", "YEAR,MO,DY,HR,v\n2024,1,31,23,0\n2024,2,1,0,1\n2024,2,2,2,2", [0, 1, 27]],
  ["as times of day, past midnight", "t,v\n23:00,0\n0:00,1\n1:30,2", [0, 1, 2.5]],
  ["as months", "month,v\n2024-01,0\n2024-02,1\n2024-03,2", [0, 31 * 24, 60 * 24]],
])("so do dates %s", (_, file, hours) => {
  expect(readTable(file).points).toEqual(hours.map((hour, row) => [3600 * hour, row]));
});

test("numbers that only resemble a date or a gap's mark stay numbers", () => {
  expect(readTable("time (s),v\n20240101,700\n20240102,999").points.flat()).toEqual([
    20240101, 700, 20240102, 999,
  ]);
});

test("a logger's header gives the right names, under rows of units or after a column called #", () => {
  const units = "t,n,a\nTS,RN,%\n,,Avg\n1,0,5\n2,1,6";
  expect(readColumnNames(units)).toEqual(["t", "n", "a"]);
  const file = '"#","t","a","b"\n1,10,5,7\n2,20,6,8';
  expect(readTable(file, { columns: ["t", "a"] })).toMatchObject({ columns: [2, 3], names: ["t", "a"] });
});

test("columns are chosen by name, in any code page, or by number", () => {
  const file = "note,k (W/mK),t,T\na,1,2,3\nb,4,5,6";
  expect(readColumnNames(file)).toEqual(["note", "k (W/mK)", "t", "T"]);
  expect(readTable(file, { columns: ["T", "K"] }).points.flat()).toEqual([3, 1, 6, 4]);
  expect(readTable(file, { columns: [3, "4"] }).points.flat()).toEqual([2, 3, 5, 6]);
  const cyrillic = Buffer.from("a,\xd2\xe5\xec\xef,b\n1,2,3\n4,5,6", "latin1");
  expect(readTable(cyrillic, { columns: ["Темп", "b"] }).points.flat()).toEqual([2, 3, 5, 6]);
});

test.each([
  [
    "d,v\n01/02/2024,1\n02/02/2024,2",
    /^row 2: "01\/02\/2024" .* "dates": "day-first" or "dates": "month-first"/,
    [
      [0, 1, 86_400, 2],
      [0, 1, 31 * 86_400, 2],
    ],
  ],
  [
    "date,v\n45302,1\n45302.5,2",
    /^row 2: .* serial/,
    [
      [0, 1, 43_200, 2],
      [45_302, 1, 45_302.5, 2],
    ],
  ],
  [
    "a\tb\n1\t1,250\n2\t2,500",
    /^row 2: "1,250" in column "b" may be 1250 or 1.25/,
    [
      [1, 1250, 2, 2500],
      [1, 1.25, 2, 2.5],
    ],
  ],
  [
    "t,v\n0,1\n1,2\n1,4",
    /^row 4: its argument repeats that of row 3/,
    [
      [0, 1, 1, 2],
      [0, 1, 1, 4],
      [0, 1, 1, 3],
    ],
  ],
  [
    "t,v\n0:00,#N/A\n0:01,2\n0:02,\n0:03,4",
    /^row 2: the value in column "v" is missing \("#N\/A"\)/,
    [[60, 2, 180, 4]],
  ],
  [
    "t,v\n0,1010\n1,-999\n2,1020",
    /^row 3: -999 in column "v" lies far from the other values/,
    [
      [0, 1010, 2, 1020],
      [0, 1010, 1, -999, 2, 1020],
    ],
  ],
  [
    "k,T\n5,1\n7,2\n6,3\n8,4",
    /^column 1 is out of order, but column 2 is in order/,
    [
      [1, 5, 2, 7, 3, 6, 4, 8],
      [5, 1, 6, 3, 7, 2, 8, 4],
    ],
  ],
  ["NaN,1\n1,2\n2,3", /^row 1: the value in column 1 is missing/, [[1, 2, 2, 3]]],
  ["t,v\n0,1\n2,2\n1,4", /^row 4: its argument is out of order/, [[0, 1, 1, 4, 2, 2]]],
])("the doubt in %j names its row, and each way settles it", (file, message, outcomes) => {
  const error = (() => {
    try {
      return readTable(file);
    } catch (thrown) {
      return thrown;
    }
  })();
  expect(error.message).toMatch(message);
  expect(error.settlements.map((options) => readTable(file, options).points.flat())).toEqual(outcomes);
});

test.each([
  ["", "the file is empty"],
  ["T,k\n", "no rows of data"],
  ["T\n1\n2", "only one column"],
  ["T,k\n1,2", "at least two rows"],
  ["T,k\nabout 1,2\n3,4\n5,6", 'row 2: "about 1" in column "T" is not a finite number'],
  ["T,k\nlow,2\n3,4\n5,6", 'row 2: "low"'],
  ["T,k\n1,2\n3,4\n5,6 W", 'row 4: "6 W" in column "k"'],
  ["T,k\n1,2\nrestart\n5,6", 'row 3: "restart"'],
  ["T,k\n1,2\n3,1e999\n5,6", "row 3"],
  ["T,k\n1,5,2,5\n2,5,3,5", "row 2 has 4 cells where 2 are expected"],
  ["1.5,2\n900,3\n1,200.5,4", "row 3 has 3 cells"],
  ["T;k\n1;2.5\n2;3,5", 'row 3: "3,5" in column "k" has another decimal mark than "2.5" in row 2'],
  ["d,v\n13/01/2024,1\n01/14/2024,2", "row 3"],
  ["d,v\n2023-02-27,1\n2023-02-28,1\n2023-02-29,2", 'row 4: "2023-02-29" in column "d" is not a date'],
  ['T,k,n\n1,2,a\n2,3,b\n3,4,"c\n5,6,d', "row 4: a double quote is not closed"],
  [",T,k\n0,5,6\n1,7,8", "seems only to count the rows"],
  ["v,d\n1,2024-01-01\n2,2024-01-02", 'column "d" holds no numbers'],
  [Buffer.from("PK\x03\x04abc"), "Save the sheet as CSV"],
  [`t,v\n${"1,2\n".repeat(2 ** 20 + 1)}`, "limit of 1,048,576"],
])("fault %# is named", (content, message) => expect(() => readTable(content)).toThrow(message));

test("3,000 damaged files give points or a clear error", () => {
  const files = [
    CLEAN,
    GERMAN,
    "yr,mo,dy,hr,v\n2024,1,2,3,4\n2024,1,2,4,5\n2024,1,3,0,6",
    "date;k\n20240131;1\n20240201;2\n20240203;3",
    "Date Time v\n13/01/2024 1:00 5\n14/01/2024 2:00 6\n15/01/2024 2:00 6\n",
  ];
  const pieces = [...',;\t| "\n\r#-.:/e09\0\x1b\xff', "NaN", "-999", "1e308", "PM", "Total", "\xff\xfe"];
  const edit = fc.tuple(fc.nat(70), fc.nat(6), fc.constantFrom("", ...pieces));
  const options = fc.record(
    {
      columns: fc.constantFrom([2, 1], ["T", "k"], [0, 9], ["Time", "v"]),
      decimal: fc.constantFrom("point", "comma"),
      dates: fc.constantFrom("month-first", "serial"),
      missing: fc.constant("skip"),
      repeated: fc.constant("mean"),
      sort: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  const outcomes = { accepted: 0, refused: 0 };
  const property = fc.property(
    fc.constantFrom(...files),
    fc.array(edit, { maxLength: 4 }),
    fc.option(options, { freq: 2 }),
    (file, edits, own) => {
      const damaged = edits.reduce(
        (text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut),
        file,
      );
      let points: number[][];
      try {
        ({ points } = readTable(Buffer.from(damaged, "latin1"), own ?? {}));
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        expect(error.message).toMatch(/^\P{C}{10,500}[.?]$/u);
        outcomes.refused++;
        return;
      }
      expect(checkPoints(points, "points", () => expect.unreachable())).toEqual(points);
      outcomes.accepted++;
    },
  );
  fc.assert(property, { seed: 14, numRuns: 3000 });
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(500);
});

test("random numbers come back exactly, under any separator and mark", () => {
  const real = fc
    .oneof(fc.double({ min: -1e30, max: 1e30, noNaN: true }), fc.integer())
    .map((value) => value + 0);
  const points = fc.uniqueArray(fc.tuple(real, real), { minLength: 2, selector: ([at]) => at });
  const style = fc.constantFrom(",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|.");
  const property = fc.property(points, style, fc.boolean(), (pairs, [separator, mark], hasHeader) => {
    const sorted = pairs.sort(([a], [b]) => a - b);
    const rows = [...(hasHeader ? [["a", "b"]] : []), ...sorted];
    const text = rows.map((row) => row.map((cell) => String(cell).replace(".", mark)).join(separator));
    expect(readTable(text.join("\n")).points).toEqual(sorted);
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

test("a spec's points do not count towards its size, and later faults keep their line", () => {
  const points = Array.from({ length: 40_000 }, (_, i) => [i, Math.sin(i)]);
  const text = JSON.stringify({ problem: { tables: { k: { points } }, endTime: 1 } }, null, 2);
  expect(text.length).toBeGreaterThan(2 ** 21);
  expect(JSON.stringify(readJson(Buffer.from(text)))).toBe(JSON.stringify(JSON.parse(text)));
  expect(() => readJson(text.replace('"endTime"', "endTime"))).toThrow(
    `line ${text.split("\n").length - 2},`,
  );
  expect(() => readJson(text + " ".repeat(2 ** 20))).toThrow(InputError);
});
