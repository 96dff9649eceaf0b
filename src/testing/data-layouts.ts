/** An hourly series, written in the layouts of weather services and loggers. All values are made up. */

/** One row's time in pieces, and its value. */
type Fields = Record<string, string>;

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const pad = (number: number, digits = 2) => String(number).padStart(digits, "0");

/** With `endsDay`, midnight is hour 24 of the day before. `yearOf` may give each month a year of its own. */
function fieldsAt(time: number, endsDay: boolean, yearOf?: (month: number) => number): Fields {
  const date = new Date(time - (endsDay ? 3_600_000 : 0));
  const [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()];
  const hour = date.getUTCHours() + (endsDay ? 1 : 0);
  const year = yearOf?.(month) ?? date.getUTCFullYear();
  const dayOfYear = 1 + Math.floor((+date - Date.UTC(date.getUTCFullYear(), 0)) / 86_400_000);
  const fields = { Y: year, y: pad(year % 100), M: pad(month), m: month, D: pad(day), d: day, j: dayOfYear };
  const more = { H: pad(hour), h: hour, c: 100 * hour, I: pad(hour % 12 || 12), p: hour < 12 ? "AM" : "PM" };
  return { ...fields, ...more, b: MONTHS[month - 1] } as unknown as Fields;
}

export interface DataLayout {
  name: string;
  head?: string;
  /** %Y, %M, %D and %H are padded, and %m, %d and %h are not. %v and %w are the value with a point and a comma. */
  row: string;
  foot?: string;
  columns?: (string | number)[];
  endsDay?: boolean;
  /** Whether the layout also comes as a typical year, or names no year. */
  years?: "typical" | "none";
  /** Whether the reader should say that it had to guess. */
  warns?: RegExp;
}

export function written(
  layout: DataLayout,
  start: number,
  values: number[],
  yearOf?: (month: number) => number,
) {
  const rows = values.map((value, row) => {
    const v = value.toFixed(1);
    const fields = {
      ...fieldsAt(start + 3_600_000 * row, layout.endsDay, yearOf),
      v,
      w: v.replace(".", ","),
    };
    return layout.row.replace(
      /%(\w)/g,
      (_, key) => fields[key] ?? { n: row + 1, r: 60 + ((row * 7) % 30) }[key],
    );
  });
  return [layout.head, ...rows, layout.foot].filter((part) => part !== undefined).join("\r\n");
}

const numbers = (count: number) => Array.from({ length: count }, (_, at) => (at * 1.7).toFixed(1)).join();
const EPW_HEAD = `LOCATION,Nowhere,-,XXX,made up,000000,52.47,13.40,1.0,49.0
DESIGN CONDITIONS,1,Climate Design Data,,Heating,${numbers(15)},Cooling,${numbers(32)}
TYPICAL/EXTREME PERIODS,2,Summer - Week Nearest Max,Extreme,7/ 6,7/12,Winter,Typical,12/ 8,12/14
GROUND TEMPERATURES,2,.5,,,,${numbers(12)},2,,,,${numbers(12)}
HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
COMMENTS 1,"Made up, in 2024; Jan=1988, Feb=1996"
COMMENTS 2, -- Ground temperatures, soil diffusivity 2.3E-03 {m**2/day}
DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31`;
const EPW_REST =
  "1.8,%r,100100,0,1415,288,0,0,0,999999,0,0,9999,340,6.7,6,6,20.0,420,9,999999999,0,0.0500,0,88";
const PVGIS_HEAD = `Latitude (decimal degrees): 45.000\nLongitude (decimal degrees): 8.000\nElevation (m): 250
month,year\n${MONTHS.map((_, at) => `${at + 1},${2005 + ((at * 5) % 12)}`).join("\n")}\ntime(UTC),T2m,RH,G(h),Gb(n)`;
const PVGIS_FOOT = `\nT2m: 2-m air temperature (degree Celsius)\nRH: relative humidity (%)
G(h): irradiance on the horizontal plane (W/m2)\n\nPVGIS (c) European Union, 2001-2024`;
const METEO_HEAD = "latitude,longitude,elevation,timezone\n52.5,13.4,38.0,GMT\n\ntime,air (°C)";
const METEO_FOOT = "\ntime,air_max (°C)\n2024-01-31,9.5\n2024-02-01,8.5";
const typical = { years: "typical", endsDay: true } as const;
const SEVERAL = /first of several/;

// biome-ignore format: one layout a line
export const DATA_LAYOUTS: DataLayout[] = [
  { name: "EPW", head: EPW_HEAD, row: `%Y,%m,%d,%h,60,?9?9?9?9E0?9*9,%v,${EPW_REST}`, ...typical },
  { name: "EPW with minute 0", head: EPW_HEAD, row: `%Y,%m,%d,%h,0,B8E7B8,%v,${EPW_REST}`, ...typical },
  { name: "EPW without flags", head: EPW_HEAD, row: `%Y,%m,%d,%h,60,*,%v,${EPW_REST}`, ...typical },
  { name: "EPW by number", head: EPW_HEAD, row: `%Y,%M,%D,%h,0,0,%v,${EPW_REST}`, columns: [1, 7], ...typical },
  { name: "TMY3", head: '690150,"NOWHERE",CA,-8.0,34.300,-116.167,626\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C),Dry-bulb source', row: "%M/%D/%Y,%H:00,0,%v,A", columns: ["Date", "Dry-bulb"], ...typical },
  { name: "PVGIS", head: PVGIS_HEAD, row: "%Y%M%D:%H00,%v,%r.5,0.0,-0.0", foot: PVGIS_FOOT, years: "typical" },
  { name: "PVGIS by name", head: PVGIS_HEAD, row: "%Y%M%D:%H10,%v,%r.5,0.0,0.0", foot: PVGIS_FOOT, columns: ["time", "T2m"], years: "typical" },
  { name: "NSRDB", head: "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation\nNSRDB,145809,-,39.73,-105.18,-7,1820\nYear,Month,Day,Hour,Minute,GHI,Temperature", row: "%Y,%m,%d,%h,30,0,%v", columns: ["Year", "Temperature"], years: "typical" },
  { name: "NASA POWER", head: "-BEGIN HEADER-\nDates (month/day/year): 01/01/2024 through 12/31/2024\nLocation: Latitude  52.5   Longitude 13.4\nThe value for missing data: -999\n-END HEADER-\nYEAR,MO,DY,HR,T2M", row: "%Y,%m,%d,%h,%v" },
  { name: "EnergyPlus output", head: "Date/Time,Site Outdoor Air [C](Hourly)", row: " %M/%D  %H:00:00,%v", years: "none", endsDay: true },
  { name: "climate normals", head: '"STATION","DATE","HLY-TEMP-NORMAL"', row: '"USW0001","%M-%DT%H:00:00","%v"', years: "none" },
  { name: "month, day and hour", head: "Month,Day,Hour,T", row: "%m,%d,%h,%v", years: "none", endsDay: true },
  { name: "a test reference year", head: "Lage: 52 N\n\n     RW      HW MM DD HH     t    p\n***", row: "3936500 2449500 %m %d %h %v 1001", columns: ["MM", "t"], years: "none", endsDay: true },
  { name: "a system log", head: "when;T", row: "%b %d %H:00:00;%v", years: "none" },
  { name: "DWD", head: "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor", row: "   433;%Y%M%D%H;    3;  %v;  %r.0;eor", warns: SEVERAL },
  { name: "DWD by name", head: "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor", row: "433;%Y%M%D%H:09;3;%v;eor", columns: ["MESS_DATUM", "TT_TU"] },
  { name: "KNMI", head: "# BRON: made up\n# STN,YYYYMMDD,   HH,    T,    U\n", row: "  260,%Y%M%D,   %h,  %v,   %r", columns: ["YYYYMMDD", "T"], endsDay: true },
  { name: "Météo-France", head: "NUM_POSTE;NOM_USUEL;AAAAMMJJHH;T;QT", row: "75114001;PARIS;%Y%M%D%H;%v;1", columns: ["AAAAMMJJHH", "T"] },
  { name: "SMHI", head: "Stationsnamn;Nummer\nIngenstans;98210\n\nFrån;Till;Höjd\n1961-01-01 00:00:00;1990-01-01 00:00:00;44.0\n\nDatum;Tid (UTC);Lufttemperatur;Kvalitet", row: "%Y-%M-%D;%H:00:00;%v;G" },
  { name: "FMI", head: "Year,m,d,Time,Time zone,Air temperature (degC)", row: "%Y,%m,%d,%H:00,UTC,%v" },
  { name: "ECCC", head: "Longitude (x),Station Name,Date/Time (LST),Year,Month,Day,Time (LST),Temp (°C)", row: "-75.72,OTTAWA,%Y-%M-%D %H:00,%Y,%M,%D,%H:00,%v" },
  { name: "INMET", head: "REGIAO:;CO\nLATITUDE:;-15,78\nData;Hora UTC;TEMPERATURA (°C);", row: "%Y/%M/%D;%H00 UTC;%w;" },
  { name: "a buoy", head: "#YY  MM DD hh mm WDIR ATMP\n#yr  mo dy hr mn degT degC", row: "%Y %M %D %H 50 2%r %v", columns: ["YY", "ATMP"] },
  { name: "ISD Lite", row: "%Y %M %D %H  %v  -100 10200" },
  { name: "a stream gauge", head: "# made up\nagency_cd\tsite_no\tdatetime\ttz_cd\ttemp\ttemp_cd\n5s\t15s\t20d\t6s\t14n\t10s", row: "USGS\t01646500\t%Y-%M-%D %H:00\tEST\t%v\tP", columns: ["datetime", "temp"] },
  { name: "a flux tower", head: "TIMESTAMP_START,TIMESTAMP_END,TA", row: "%Y%M%D%H00,%Y%M%D%H59,%v" },
  { name: "year, day and hour", head: "Year\tDoY\tHour\tTair\n-\t-\t-\tdegC", row: "%Y\t%j\t%h.5\t%v" },
  { name: "year, day and hhmm", head: "Year,Day,HrMn,T", row: "%Y,%j,%c,%v", columns: ["Year", "T"], endsDay: true },
  { name: "day before month", head: "Tag;Monat;Jahr;Stunde;Temperatur", row: "%d;%m;%Y;%h;%w" },
  { name: "Japanese parts", head: "年,月,日,時,気温", row: "%Y,%m,%d,%h,%v", endsDay: true },
  { name: "parts in an unknown tongue", head: "Gads,Mēnesis,Diena,Stunda,T", row: "%Y,%m,%d,%h,%v", warns: /parts of a date/ },
  { name: "Open-Meteo", head: METEO_HEAD, row: "%Y-%M-%DT%H:00,%v", foot: METEO_FOOT, columns: ["time", "air"] },
  { name: "HOBO", head: '"Plot Title: 1234"\n"#","Date Time, GMT-05:00","Temp, °C (LGR S/N: 1234)","Stopped"', row: "%n,%M/%D/%Y %I:00:00 %p,%v," },
  { name: "HOBO by name", head: '"#","Date Time, GMT-05:00","Temp, °C (S/N: 1)","RH, %"', row: "%n,%Y-%M-%D %H:00,%v,%r", columns: ["Date Time", "Temp"] },
  { name: "TOA5", head: '"TOA5","CR1000","1234"\n"TIMESTAMP","RECORD","AirT","RH"\n"TS","RN","Deg C","%"\n"","","Avg","Smp"', row: '"%Y-%M-%D %H:00:00",%n,%v,%r', warns: SEVERAL },
  { name: "a data frame", head: ",time,T", row: "%n,%Y-%M-%D %H:00:00+01:00,%v" },
  { name: "a start and an end", head: "Von;Bis;Wert", row: "%D.%M.%Y %H:00;%D.%M.%Y %H:59;%w", foot: "\nAnzahl;3\nErstellt am 3. Mai 2025" },
  { name: "the time before the date", head: "Time,Date,T", row: "%H:00,%Y-%M-%D,%v" },
  { name: "a dotted time", head: "Päivä;Klo;T", row: "%d.%m.%Y;%H.10;%w" },
  { name: "aligned, with PM apart", row: "%Y-%M-%D %I:00 %p %v" },
  ...["%Y%M%D %H:00", "%Y%M%D_%H0000", "%Y-%M-%D %H", "%Y-%M-%D_%H-00-00", "%d.%m.%Y %H.00", "%Y/%M/%D %Hh00", "%D%b%Y:%H:00:00", "Wed %b %d %H:00:00 CET %Y", "%H:00 %D.%M.%Y", "%Y年%m月%d日%h時", "%Y-%M-%D %H:00:00 +0000 UTC", "%Y-%M-%DT%H:00+01:00[Europe/Paris]", "%D.%M.%Y %H:00 Uhr"].map(
    (form) => ({ name: form, head: "when;T", row: `${form};%v` }),
  ),
];
