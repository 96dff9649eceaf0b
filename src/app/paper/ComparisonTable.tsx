import type { JSX } from "preact";
import { describeEntry, type Table } from "../../studies/figure/figure.ts";
import { Swatch } from "../ui/Legend.tsx";
import { curveStyle } from "./curve-style.ts";
import { RichText } from "./RichText.tsx";

export function ComparisonTable({ table }: { table: Table }): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: on a narrow screen the keyboard must be able to scroll it.
    <section class="scroll" aria-label="Computed and printed values" tabIndex={0}>
      <table class="comparison">
        <thead>
          <tr>
            <th scope="col">Coarse propagator</th>
            <th scope="col">Update</th>
            {table.columns.map(({ label }) => (
              <th key={label} scope="col">
                <RichText text={label} />
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {table.rows.map(({ title, update, entries }) => (
            <tr key={title + update}>
              <th scope="row">{title}</th>
              <th scope="row">
                <Swatch entry={curveStyle({ update, line: "solid", markers: true })} /> {update}
              </th>
              {entries.map(describeEntry).map(({ value, comparison, notable }, j) => (
                <td key={table.columns[j].label} class={notable ? "notable" : undefined}>
                  <RichText text={value} />
                  <div class="hint">
                    <RichText text={comparison} />
                  </div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
