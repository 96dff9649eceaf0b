import type { JSX } from "preact";
import type { Summary } from "../../theory/summary.ts";
import { RichText } from "../paper/RichText.tsx";
import { count, formatNumber } from "../ui/format.ts";

/** The three factors side by side, each for one iteration. */
export function Factors({ summary }: { summary: Summary }): JSX.Element {
  const { rate, gammaDagger, gammaLin, coarse, relaxation } = summary;
  const isFitted = coarse === "fitted";
  const tenDigits = rate !== null && rate < 1 ? Math.max(1, Math.ceil(-10 / Math.log10(rate))) : null;
  const factors = [
    {
      name: isFitted ? "Rate, from above" : "Sharp rate",
      value: rate === null ? "unbounded" : formatNumber(rate),
      note: tenDigits
        ? `ten digits in ${count(tenDigits, "iteration")}${relaxation === "FCF" ? " of two sweeps" : ""}`
        : "the iteration can diverge",
    },
    {
      name: "Paper's bound √γ^{†}",
      value: gammaDagger === null ? "none" : formatNumber(Math.sqrt(gammaDagger)),
      note:
        gammaDagger === null
          ? "it does not apply"
          : `γ^{†} = ${formatNumber(gammaDagger)} for two iterations`,
    },
    {
      name: "Plain parareal γ_{lin}",
      value: isFitted ? "none" : gammaLin === null ? "unbounded" : formatNumber(gammaLin),
      note: isFitted ? "it does not apply" : "with an exact fine propagator",
    },
  ];
  return (
    <dl class="factors">
      {factors.map(({ name, value, note }) => (
        <div key={name}>
          <dt>
            <RichText text={name} />
          </dt>
          <dd class="factor">{value}</dd>
          <dd class="hint">
            <RichText text={note} />
          </dd>
        </div>
      ))}
    </dl>
  );
}
