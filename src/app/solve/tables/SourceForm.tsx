import type { JSX } from "preact";
import { excerpt } from "../../../formula/spelling.ts";
import type { ReadOptions } from "../../../problem/tables/schema.ts";
import { SelectField } from "../../ui/controls.tsx";
import { Notice } from "../../ui/layout.tsx";
import type { Source } from "./sources.ts";

/** By option and value. */
const SETTLEMENTS: Record<string, string> = {
  "decimal point": "Decimal point",
  "decimal comma": "Decimal comma",
  "dates day-first": "Day first",
  "dates month-first": "Month first",
  "dates year-first": "Year first",
  "dates serial": "They are dates",
  "dates unix": "They are Unix times",
  "dates none": "They are numbers",
  "missing skip": "Skip such rows",
  "missing keep": "Keep the value",
  "repeated first": "Keep the first",
  "repeated last": "Keep the last",
  "repeated mean": "Take the mean",
  "sort true": "Sort the rows",
};

interface SourceFormProps {
  source: Source;
  onRead: (options: ReadOptions) => void;
}

/** How a file is read: its columns, and a button for each way to settle a doubt. */
export function SourceForm({ source, onRead }: SourceFormProps): JSX.Element {
  const { options, columnNames, data, fault, doubts = [] } = source;
  const columns = data?.columns ?? (options.columns as number[] | undefined) ?? [1, 2];
  const choices = columnNames.map((name, at) => ({
    value: at + 1,
    label: excerpt(name) || `column ${at + 1}`,
  }));
  const choose = (part: number, column: number): void => {
    const chosen = column === columns[1 - part] ? columns.toReversed() : columns.with(part, column);
    // What settled a doubt in one column says nothing of another.
    const { dates, timeZone, decimal } = options;
    onRead({
      ...(part === 1 && { ...(dates && { dates }), ...(timeZone && { timeZone }) }),
      ...(decimal && { decimal }),
      columns: chosen,
    });
  };
  return (
    <>
      {choices.length > 1 && (
        <div class="pair">
          {["Argument", "Value"].map((label, part) => (
            <SelectField
              key={label}
              label={label}
              value={columns[part]}
              options={choices}
              onChange={(column) => choose(part, column)}
            />
          ))}
        </div>
      )}
      {(fault ? [fault] : doubts).map(({ message, settlements }) => (
        <Notice key={message} tone={fault ? "error" : "warning"}>
          <p>{message.replace(/^\w/, (letter) => letter.toUpperCase()).replace(' in "columns"', "")}</p>
          <div class="settlements">
            {settlements.map((settlement) => (
              <button
                key={labelOf(settlement)}
                type="button"
                onClick={() => onRead({ ...options, ...settlement })}
              >
                {labelOf(settlement)}
              </button>
            ))}
          </div>
        </Notice>
      ))}
    </>
  );
}

function labelOf(settlement: ReadOptions): string {
  if (settlement.timeZone)
    return `Local time, as in ${settlement.timeZone.replace(/.*\//, "").replaceAll("_", " ")}`;
  return settlement.columns ? "Swap the columns" : SETTLEMENTS[Object.entries(settlement)[0].join(" ")];
}
