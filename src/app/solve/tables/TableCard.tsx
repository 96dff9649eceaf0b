import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { excerpt } from "../../../formula/spelling.ts";
import type { ReadOptions, TableSpec } from "../../../problem/tables/schema.ts";
import { rangeOf } from "../../../studies/table-summary.ts";
import { Segmented, TextField } from "../../ui/controls.tsx";
import { count, formatNumber } from "../../ui/format.ts";
import { IconButton } from "../../ui/Icon.tsx";
import { Progress } from "../../ui/layout.tsx";
import { Plot } from "../../ui/Plot.tsx";
import { useTheme } from "../../ui/theme.ts";
import { nameAxes, UNNAMED } from "../axes.ts";
import type { Draft } from "../draft.ts";
import { optionsOf } from "../fields.tsx";
import { outline } from "./outline.ts";
import { SourceForm } from "./SourceForm.tsx";
import { readSource, type Source, sourceOf } from "./sources.ts";
import { isTableUsed, removeTable, renameTable, TABLES, tableNameClash } from "./table-edits.ts";

const INTERPOLATIONS = { linear: "Linear", step: "Steps" };
const OUTSIDES = { error: "Error", hold: "Hold", repeat: "Repeat" };
/** With more points than this, their markers would hide the line. */
const MOST_MARKERS = 40;

interface TableCardProps {
  name: string;
  table: TableSpec;
  draft: Draft;
  /** Takes the points of a reading that has only now finished, when this card may be gone. */
  onReplace: (old: number[][], points: number[][]) => void;
}

export function TableCard({ name, table, draft, onReplace }: TableCardProps): JSX.Element {
  const { points, interpolation = "linear", outside = "error" } = table;
  const source = sourceOf(points);
  // A reading with a fault leaves the table as it was.
  const [attempt, setAttempt] = useState<{ of: Source; outcome?: Source } | null>(null);
  const current = attempt && attempt.of === source ? attempt : null;
  const read = async (options: ReadOptions): Promise<void> => {
    if (!source) return;
    setAttempt({ of: source });
    const outcome = await readSource(source.file, options);
    setAttempt(outcome.points ? null : { of: source, outcome: outcome.source });
    if (outcome.points) onReplace(points, outcome.points);
  };
  const set = (key: string, value: string | null): void =>
    draft.edit({ [`${TABLES}.${name}.${key}`]: value });

  return (
    <section class="table-card stack" aria-label={`Table ${name}`}>
      <div class="table-head">
        <NameField name={name} draft={draft} />
        <IconButton
          icon="close"
          label={`Remove the table ${name}`}
          onClick={() => draft.edit(removeTable(draft.contents, name))}
        />
      </div>
      <TablePlot name={name} table={table} source={source} />
      {source && <SourceForm source={current?.outcome ?? source} onRead={read} />}
      {current && !current.outcome && <Progress label="Reading" />}
      {current?.outcome && <p class="hint">Until then, the table stays as plotted.</p>}
      <Segmented
        label="Between points"
        value={interpolation}
        options={optionsOf(INTERPOLATIONS)}
        onChange={(value) => set("interpolation", value === "linear" ? null : value)}
      />
      <Segmented
        label="Outside"
        value={outside}
        options={optionsOf(OUTSIDES)}
        onChange={(value) => set("outside", value === "error" ? null : value)}
      />
    </section>
  );
}

/** A name that cannot be taken stays in the field, and the table keeps the last one that could. */
function NameField({ name, draft }: Pick<TableCardProps, "name" | "draft">): JSX.Element {
  const [refused, setRefused] = useState<{ instead: string; text: string; reason: string } | null>(null);
  const mistake = refused?.instead === name ? refused : null;
  const rename = (text: string): void => {
    const wanted = text.trim();
    const reason = wanted === name ? undefined : tableNameClash(draft.contents, wanted);
    setRefused(reason ? { instead: name, text, reason } : null);
    if (!reason) draft.edit(renameTable(draft.contents, name, wanted));
  };
  const advice = (
    <>
      No formula uses it yet. Write <code>{name}(t)</code>, or another argument, under “Edit the equation”.
    </>
  );
  return (
    <TextField
      label="Name in formulas"
      value={mistake?.text ?? name}
      hint={!isTableUsed(draft.contents, name) && advice}
      error={mistake && `Still ${mistake.instead}: ${mistake.reason}.`}
      onChange={rename}
    />
  );
}

function TablePlot({
  name,
  table,
  source,
}: {
  name: string;
  table: TableSpec;
  source?: Source;
}): JSX.Element {
  const { accent } = useTheme();
  const { points, interpolation } = table;
  const curve = useMemo(() => outline(table), [points, interpolation]);
  const [low, high] = useMemo(() => rangeOf(points, 1), [points]);
  const [first, last] = [points[0][0], points[points.length - 1][0]];
  const { names = ["", ""], isDated = false, skipped = 0 } = source?.data ?? {};
  const time = nameAxes({ ...UNNAMED, t: "time (s)" }, last, { name, index: 0 }).t;
  const marker = points.length <= MOST_MARKERS && interpolation !== "step" ? "circle" : undefined;
  return (
    <Plot
      title={source ? excerpt(source.file.name) : name}
      description="the table's values against its argument"
      height={140}
      curves={[{ ...curve, colour: accent, width: marker ? 1.5 : 1, marker }]}
      x={isDated ? time : { label: excerpt(names[0]) || undefined }}
      y={{}}
    >
      <p class="hint">
        {count(points.length, "point")}, from {first} to {last}
        {isDated && " s after the first row"}. Values from {formatNumber(low, 4)} to {formatNumber(high, 4)}.
        {skipped > 0 && ` ${count(skipped, "row")} skipped.`}
      </p>
    </Plot>
  );
}
