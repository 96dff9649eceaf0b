import type { JSX } from "preact";
import { type Entry, isAccurate, type Machine, type Race } from "../../studies/bench/report.ts";
import { spreadOf } from "../../studies/bench/tables.ts";
import { describeRace, entryName, raceName } from "../../studies/bench/words.ts";
import { count, formatDuration } from "../ui/format.ts";

const PARTS = { fine: "fine steps", coarse: "coarse sweep", transfer: "transfer", setup: "set-up" };

function partsOf({ split, time }: Entry): [keyof typeof PARTS, number][] {
  const { fine, coarse, transfer } = split;
  const setup = Math.max(time.median - fine - coarse - transfer, 0);
  return Object.entries({ fine, coarse, transfer, setup }) as [keyof typeof PARTS, number][];
}

/** A bar for each method, as long as its median time and cut into that time's parts. */
export function RaceBars({ machine, race }: { machine: Machine; race: Race }): JSX.Element {
  const longest = Math.max(...race.entries.map(({ time }) => time.most));
  const percent = (milliseconds: number): string => `${(100 * milliseconds) / longest}%`;
  return (
    <figure class="race">
      <figcaption>
        <b>{raceName(race)}</b> {describeRace(race)}
      </figcaption>
      {race.entries.map((entry, index) => (
        <div key={index} class="lane">
          <span>
            {entryName(machine, entry)}
            {entry.iterations && <span class="hint"> · {count(entry.iterations, "iteration")}</span>}
          </span>
          <span>
            {!isAccurate(entry) && <b class="wrong">wrong result </b>}
            <b>{formatDuration(entry.time.median)}</b> <span class="hint">{spreadOf(entry.time)}</span>
          </span>
          <div class="track" aria-hidden="true">
            <div class="bar" style={{ width: percent(entry.time.median) }}>
              {partsOf(entry).map(([part, milliseconds]) => (
                <i
                  key={part}
                  class={`part-${part}`}
                  style={{ flexGrow: (1000 * milliseconds) / entry.time.median }}
                  title={`${PARTS[part]}: ${formatDuration(milliseconds)}`}
                />
              ))}
            </div>
            <div
              class="range"
              style={{ left: percent(entry.time.least), width: percent(entry.time.most - entry.time.least) }}
            />
          </div>
        </div>
      ))}
    </figure>
  );
}

export function PartsLegend(): JSX.Element {
  return (
    <ul class="legend">
      {Object.entries(PARTS).map(([part, name]) => (
        <li key={part}>
          <i class={`chip part-${part}`} />
          {name}
        </li>
      ))}
      <li>
        <i class="chip range" />
        fastest to slowest run
      </li>
    </ul>
  );
}
