// Files as weather services and loggers write them.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DATA_LAYOUTS, written } from "../../../testing/data-layouts.ts";
import references from "../../../testing/reference/data-files.json";
import { DataError, readTable } from "./index.ts";

const series = (count) =>
  Array.from({ length: count }, (_, row) => Math.round(40 + 115 * Math.sin(row)) / 10 + 0);
const hourly = (values) => values.map((value, row) => [3600 * row, value]);
const timed = (times, head = "time,T") => [head, ...times.map((time, row) => `${time},${row}.5`)].join("\n");
const hoursOf = (file, options?) => readTable(file, options).points.map(([time]) => time / 3600);

function refusalOf(file, options?): DataError {
  try {
    return expect.unreachable(JSON.stringify(readTable(file, options)));
  } catch (error) {
    if (error instanceof DataError) return error;
    throw error;
  }
}

describe("the reference files", () => {
  const DOUBTS = {
    "Unix time": ({ text, points }) => {
      expect(readTable(text).warnings).toEqual([expect.stringMatching(/Unix time.*"dates": "unix"/)]);
      expect(readTable(text, { dates: "unix" }).points).toEqual(points);
    },
    "tenths and a quality flag": ({ text }) =>
      expect(refusalOf(text)).toMatchObject({
        fault: expect.stringMatching(/tenths.*quality flag/),
        settlements: [],
      }),
  };

  test.each(references)("$name", (file) => {
    if (file.doubtful && file.name in DOUBTS) return DOUBTS[file.name](file);
    const { points, warnings } = readTable(file.text, file.table);
    expect([points, warnings]).toEqual([file.points, undefined]);
  });
});

describe.each(DATA_LAYOUTS)("$name", (layout) => {
  const expectRead = (start, count, yearOf?) => {
    const values = series(count);
    const { points, warnings = [] } = readTable(written(layout, start, values, yearOf), {
      columns: layout.columns,
    });
    expect(points).toEqual(hourly(values));
    expect(warnings).toEqual(layout.warns ? [expect.stringMatching(layout.warns)] : []);
  };

  test("runs on through the ends of months and years", () => {
    expectRead(Date.UTC(2024, 0, 31, 22), 4);
    expectRead(Date.UTC(2023, 11, 31, 21), 6);
    expectRead(Date.UTC(2024, 1, 28, 20), 32);
    expectRead(Date.UTC(2023, 1, 28, 22), 5);
  });

  if (layout.years === "typical") {
    test("is one year, from whichever years its months come", () => {
      const years = fc.array(fc.integer({ min: 1976, max: 2020 }), { minLength: 2, maxLength: 2 });
      const property = fc.property(fc.integer({ min: 1, max: 11 }), years, (month, [first, second]) => {
        // Two months in a row of one leap year cannot be told from a missing 29 February.
        fc.pre(first !== second);
        expectRead(Date.UTC(2001, month, 0, 20), 9, (written) => (written === month ? first : second));
      });
      fc.assert(property, {
        seed: 19,
        numRuns: 6,
        examples: [
          [2, [1988, 1989]],
          [2, [1995, 1996]],
        ],
      });
    });
  }
});

test("a whole typical year has 8,760 even hours, also with sort, and with February and March of one leap year", () => {
  const values = series(8760);
  const years = [1991, 1988, 1988, 1999, 1983, 1983, 1984, 2001, 1977, 1990, 1995, 1986];
  const file = written(DATA_LAYOUTS[0], Date.UTC(2001, 0, 1, 1), values, (month) => years[month - 1]);
  expect(readTable(file, { sort: true }).points).toEqual(hourly(values));
});

test.each([
  ["years and months", "Year,Month,T\n2023,12,1\n2024,1,2\n2024,2,3", [0, 31, 62]],
  ["years and months in digits", "DATE,T\n202312,1\n202401,2\n202402,3", [0, 31, 62]],
  ["months by name", "Month,T\nDec 2023,1\nJan 2024,2\nFeb 2024,3", [0, 31, 62]],
  ["named months in a column", "Day,Month,Year,T\n30,Nov,2023,4\n1,Dec,2023,5\n2,Dec,2023,6", [0, 1, 2]],
  ["parts with a point", "Year,Month,Day,T\n2023.0,12.0,31.0,4\n2024.0,1.0,1.0,5", [0, 1]],
  ["days with no year", timed(["30-Dec", "31-Dec", "1-Jan"]), [0, 1, 2]],
  ["dotted days with no year", "Tag;T\n28.02.;4\n29.02.;5\n01.03.;6", [0, 1, 2]],
  [
    "an hour apart from its date",
    "date,T,hour\n2024-01-31,4,0\n2024-01-31,5,12\n2024-02-01,7,0",
    [0, 0.5, 1],
  ],
  [
    "intervals",
    timed(["2024-01-31 00:00 - 2024-02-01 00:00", "2024-02-01 00:00 - 2024-02-02 00:00"]),
    [0, 1],
  ],
  ["days of a year", "DOY,Hour,T\n364,12,1\n365,0,2\n365,12,3", [0, 0.5, 1]],
  ["the same day of real years", timed(["2020-01-01", "2020-01-02", "2021-01-03"]), [0, 1, 368]],
  ["a real year without its leap day", timed(["2020-02-27", "2020-02-28", "2020-03-01"]), [0, 1, 3]],
  ["an order that the header gives", timed(["01/02/2024", "02/02/2024"], "Date (DD/MM/YYYY),T"), [0, 1]],
])("%s count in days", (_, file, days) => expect(hoursOf(file).map((hours) => hours / 24)).toEqual(days));

test.each([
  ["Year,Month,Day,Hour,T\n2024,1,1,5,7\n2024,1,1,6,8", { columns: ["Hour", "T"] }, [5, 7, 6, 8]],
  ["Year,Month,T\n2024,1,7\n2024,2,8", { columns: ["Month", "T"] }, [1, 7, 2, 8]],
  [
    "Year,Month,T\n2023,1,7\n2023,2,8\n2024,1,9",
    { columns: ["Month", "T"], sort: true, repeated: "mean" },
    [1, 8, 2, 8],
  ],
  ["2000,5,7\n2001,6,8\n2002,7,9", {}, [2000, 5, 2001, 6, 2002, 7]],
  ["day,min,max\n1,5,9\n2,6,8", {}, [1, 5, 2, 6]],
  ["date,HR,T\n2024-01-01,80,5\n2024-01-02,70,6", {}, [0, 80, 86_400, 70]],
  ["hour,min,max\n1,5,7\n2,6,8", {}, [1, 5, 2, 6]],
  ["date,h,Q\n2024-01-01,1.31,10\n2024-01-02,1.42,12", {}, [0, 1.31, 86_400, 1.42]],
  ["time,d,Q\n23:00,7,10\n00:00,5,12\n01:00,9,11", {}, [0, 7, 3600, 5, 7200, 9]],
  ["f (Hz),gain\n1000000000,5\n2000000000,6", {}, [1e9, 5, 2e9, 6]],
  ["t,q\n0,10\n1,20\n2,99", {}, [0, 10, 1, 20, 2, 99]],
  ["t,RH\n0,95\n1,99.9\n2,97", { missing: "skip" }, [0, 95, 1, 99.9, 2, 97]],
  ["t,T\n0,-60\n1,-80\n2,-99.9\n3,-85", { missing: "skip" }, [0, -60, 1, -80, 2, -99.9, 3, -85]],
])("plain numbers stay as they are in %j", (file, options, numbers) => {
  const { points, warnings } = readTable(file, options);
  expect([points.flat(), warnings]).toEqual([numbers, undefined]);
});

test("two rows of a typical year are an hour apart, with a warning, and two real years stay apart", () => {
  const file = written(DATA_LAYOUTS[0], Date.UTC(2001, 0, 31, 24), [4, 5], (month) => 1985 + 3 * month);
  const { points, warnings } = readTable(file, { columns: DATA_LAYOUTS[0].columns });
  expect([points, warnings]).toEqual([hourly([4, 5]), [expect.stringMatching(/year is ignored/)]]);
  expect(hoursOf(timed(["2021-01-01", "2022-01-02"]))).toEqual([0, 366 * 24]);
});

test.each([
  ["date,time,ms,T\n2024-01-31,23:59:59,5,4\n2024-01-31,23:59:59,505,5", [0, 4, 0.5, 5]],
  ["time,Millisecond,T\n10:00:00,900,4\n10:00:01,20,5", [0, 4, 0.12, 5]],
  ["year,month,day,hour,min,sec,ms,T\n2024,1,1,0,0,0,0,4\n2024,1,1,0,0,1,250,5", [0, 4, 1.25, 5]],
  ["time,ms,hops\n10:00:00,31,4\n10:00:01,28,5", [0, 31, 1, 28]],
  ["time,m/s,T\n10:00:00,3,4\n10:00:01,2,5", [0, 3, 1, 2]],
])("milliseconds join their time, and a duration or a speed does not, in %j", (file, numbers) =>
  expect(readTable(file).points.flat()).toEqual(numbers),
);

test("LabVIEW's preamble is no data, nor is it when a second segment repeats it", () => {
  const segment = (start) =>
    `\t\nChannels\t2\t\nSamples\t2\t2\nDate\t2024/01/31\t2024/01/31\nTime\t22:00:0${start},123456\t22:00:0${start},123456\nX_Dimension\tTime\tTime\nX0\t${start},0000E+0\t${start},0000E+0\nDelta_X\t0,500000\t0,500000\n***End_of_Header***\t\t\nX_Value\tTemp\tVolts\tComment\n${start},000000\t4,${start}\t1,5\n${start},500000\t5,${start}\t1,6\n`;
  const head =
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n";
  expect(readTable(head + segment(0))).toMatchObject({
    points: [
      [0, 4],
      [0.5, 5],
    ],
    names: ["X_Value", "Temp"],
  });
  const { points, warnings } = readTable(head + segment(0) + segment(1));
  expect([points.flat(), warnings]).toEqual([[0, 4, 0.5, 5, 1, 4.1, 1.5, 5.1], undefined]);
});

test("a table is found by its names however far down it lies, and one that is left out is named", () => {
  const long = Array.from({ length: 500 }, (_, row) => `${row},${row % 7}`).join("\n");
  const file = `t,wind\n${long}\n\nt,air\n0,4\n1,x1\n2,6`;
  expect(refusalOf(file, { columns: ["t", "air"] }).message).toMatch(/^row 505: "x1"/);
  expect(readTable(file.replace("x1", "5"), { columns: ["t", "air"] }).points.flat()).toEqual([
    0, 4, 1, 5, 2, 6,
  ]);
  expect(readTable(file).warnings).toEqual([expect.stringMatching(/^row 504 starts another table/)]);
});

describe("a mark for a gap", () => {
  const file = (mark) => `t,T\n0,4.0\n1,${mark}\n2,-7.6\n3,5.9`;

  test.each("-99.9 -99 -99.99 -9900 -999.25 -888.8 -32768 -9999.99 -1e30 MM --.- Err".split(" "))(
    "%s is refused",
    (mark) => {
      const [skip] = refusalOf(file(mark)).settlements;
      expect(readTable(file(mark), skip)).toMatchObject({
        points: [
          [0, 4],
          [2, -7.6],
          [3, 5.9],
        ],
        skipped: 1,
      });
    },
  );

  test.each("99.9 99 32767 6553.5 9.9e37".split(" "))("%s gets a warning, since it may be a peak", (mark) => {
    expect(readTable(file(mark)).warnings).toEqual([
      expect.stringMatching(/^row 3: .* may mark a missing one/),
    ]);
    expect(readTable(file(mark), { missing: "skip" }).skipped).toBe(1);
    expect(readTable(file(mark), { missing: "keep" }).warnings).toBeUndefined();
  });

  test("is found among zeros, in Fahrenheit, and where it is all there is", () => {
    expect(refusalOf("t,rain\n0,0\n1,-999\n2,0").message).toMatch(/^row 3: -999/);
    expect(refusalOf("t,F\n0,-5\n1,20\n2,-99.9\n3,45\n4,70\n5,95").message).toMatch(/^row 4: -99.9/);
    expect(readTable("t,IR\n0,9999\n1,9999").warnings).toEqual([expect.stringMatching(/only 9999/)]);
  });
});

describe("local time", () => {
  /** Even steps of true time, as the clocks of a zone showed them. */
  const shown = (timeZone, start, minutes, count) => {
    const format = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" });
    return timed(
      Array.from({ length: count }, (_, row) => format.format(Date.parse(start) + 60_000 * minutes * row)),
    );
  };
  const even = (minutes, count) => Array.from({ length: count }, (_, row) => (row * minutes) / 60);

  describe.each([
    ["Europe/Paris", "2024-03-30T23:00Z", "2024-10-26T22:00Z"],
    ["Europe/Lisbon", "2021-03-27T23:00Z", "2021-10-30T23:00Z"],
    ["America/Chicago", "2023-03-12T06:00Z", "2023-11-05T04:00Z"],
    ["Australia/Melbourne", "2022-10-01T14:00Z", "2022-04-02T13:00Z"],
  ])("in %s", (zone, spring, autumn) => {
    test.each([60, 15])("skips an hour with a warning, whose zone mends steps of %d minutes", (minutes) => {
      const file = shown(zone, spring, minutes, 360 / minutes);
      const [warning] = readTable(file).warnings;
      expect(warning).toMatch(/skips an hour/);
      const [, timeZone] = /"timeZone": "(.*)"/.exec(warning);
      expect(hoursOf(file, { timeZone })).toEqual(even(minutes, 360 / minutes));
    });

    test.each([60, 15])("repeats an hour, and only a zone is offered for steps of %d minutes", (minutes) => {
      const file = shown(zone, autumn, minutes, 360 / minutes);
      const outcomes = refusalOf(file).settlements.map((options) => hoursOf(file, options));
      expect(outcomes).toEqual([even(minutes, 360 / minutes)]);
      expect(readTable(file, { sort: true, repeated: "mean" }).warnings[0]).toMatch(/repeats an hour/);
    });
  });

  test("is not suspected on another day, or of a file in UTC", () => {
    const times = (day) => ["00", "01", "03", "04"].map((hour) => `2024-03-${day} ${hour}:00`);
    for (const file of [timed(times(30)), timed(times(31), "time (UTC),T")])
      expect(readTable(file)).toSatisfy(({ warnings }) => !warnings);
    expect(
      refusalOf(timed(["2024-03-31 01:00", "2024-03-31 02:00"]), { timeZone: "Europe/Rome" }).message,
    ).toMatch(/^row 3: .*skipped/);
    expect(refusalOf(timed(times(30)), { timeZone: "Mars" }).message).toMatch(/"Mars" is unknown/);
  });

  test("follows a column of zones", () => {
    const times = ["00:00,EDT", "01:00,EDT", "01:00,EST"].map((time) => `2024-11-03 ${time}`);
    expect(hoursOf(timed(times, "time,tz,T"))).toEqual([0, 1, 2]);
  });
});

test.each([
  ["a clock that starts again", timed([0, 1, 2, 0.1, 1.1, 2.1])],
  ["heating and cooling", timed([20, 40, 60, 80, 70, 50, 30])],
  ["two stations, one after the other", timed([1, 2, 3, 1, 2, 3].map((day) => `2024-01-0${day}`))],
  ["two sensors in turn", "date,sensor,T\n2024-01-01,1,4\n2024-01-01,2,5\n2024-01-02,1,6\n2024-01-02,2,7"],
  [
    "times cut to the minute",
    timed(["00", "00", "00", "01", "01", "01"].map((minute) => `2024-01-01 10:${minute}`)),
  ],
])("no remedy is offered for %s, and one that is given gets a warning", (_, file) => {
  const columns = [1, file.split("\n")[0].split(",").length];
  expect(refusalOf(file, { columns })).toMatchObject({
    settlements: [],
    fault: expect.stringMatching(/several series/),
  });
  expect(readTable(file, { columns, sort: true, repeated: "mean" }).warnings[0]).toMatch(/several series/);
});

test("sorting is not offered for a 12-hour clock without AM and PM", () => {
  const file = timed(["11", "12", "01", "02"].map((hour) => `2024-01-31 ${hour}:00`));
  expect(refusalOf(file)).toMatchObject({ settlements: [], fault: expect.stringMatching(/24-hour clock/) });
});

test("sorting is not offered for measurements that stand before their dates", () => {
  const file = "T,RH,date\n4,60,2024-01-01\n6,70,2024-01-02\n5,65,2024-01-03";
  expect(refusalOf(file)).toMatchObject({
    settlements: [],
    fault: expect.stringMatching(/"date" holds dates/),
  });
});

test("a year that lacks only its leap day gets a warning", () => {
  const { warnings } = readTable(
    timed(["02-28 22:00", "02-28 23:00", "03-01 00:00"].map((time) => `2020-${time}`)),
  );
  expect(warnings).toEqual([expect.stringMatching(/^row 4: 29 February is left out/)]);
});

test("sorting is offered for downloads that overlap, and for blocks in the wrong order", () => {
  const file = (times) => ["t,T", ...times.map((time) => `${time},${(time * 7) % 5}`)].join("\n");
  for (const times of [
    [0, 1, 2, 3, 4, 2, 3, 4, 5],
    [3, 4, 5, 0, 1, 2],
  ]) {
    const [sort] = refusalOf(file(times)).settlements;
    expect(readTable(file(times), sort).points).toEqual(
      [0, 1, 2, 3, 4, 5].map((time) => [time, (time * 7) % 5]),
    );
  }
});

test.each([
  ["ts,T\n1705010400000,4\n1705014000000,5", /Unix time/, { dates: "unix" }],
  ["2024013123 4\n2024020100 5", /may be a date/, { dates: "year-first" }],
  [timed(["01/02/2024 23:00", "02/02/2024 00:00"]), /It is read day-first/, { dates: "day-first" }],
])("%j gets a warning, which its option settles", (file, warning, options) => {
  expect(readTable(file).warnings).toEqual([expect.stringMatching(warning)]);
  expect([hoursOf(file, options), readTable(file, options).warnings]).toEqual([[0, 1], undefined]);
});

test.each([{}, { encoding: "windows-1252" }, { encoding: "latin1" }])(
  "windows-1252 has its dashes and quotes under %j",
  (options) => {
    const bytes = Buffer.from("t;\x80 \xb0\n0;\x964,5\n1;1\x92000,5", "latin1");
    expect(readTable(bytes, options)).toMatchObject({
      points: [
        [0, -4.5],
        [1, 1000.5],
      ],
      names: ["t", "€ °"],
    });
  },
);
