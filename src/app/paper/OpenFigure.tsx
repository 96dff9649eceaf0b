import type { JSX } from "preact";
import { figureToCsv, figureToSvg } from "../../studies/figure/index.ts";
import { findExperiment } from "../../studies/paper/experiments.ts";
import { download } from "../ui/download.ts";
import { Notice, Progress } from "../ui/layout.tsx";
import { ChartGrid } from "./ChartGrid.tsx";
import { ComparisonTable } from "./ComparisonTable.tsx";
import type { Request } from "./paper.worker.ts";
import { RichText } from "./RichText.tsx";
import { useExperiment } from "./use-experiment.ts";
import { VariationForm } from "./VariationForm.tsx";

interface Props {
  request: Request;
  onChange: (request: Request) => void;
}

const PLACES_IN_THE_PAPER: Record<string, string | undefined> = {
  "gamma-a": "Figure 1",
  gamma: "Figure 2",
  table1: "Table 1",
  limit: "Figure 3",
  nonsmooth: "Figure 4",
  smooth: "Figure 5",
  "fisher-1": "Figure 6",
  "fisher-4": "Figure 7",
};

const FORMATS = { svg: figureToSvg, csv: figureToCsv };

export function OpenFigure({ request, onChange }: Props): JSX.Element {
  const experiment = findExperiment(request.id);
  const { key, state, figure, done, total, messages, cancel, restart } = useExperiment(request);
  const parts = `${done} of ${total} ${experiment.kind === "runs" ? "runs" : "parts"}`;
  const place = PLACES_IN_THE_PAPER[experiment.id];
  const fileName = state === "complete" ? experiment.id : `${experiment.id}-partial`;
  return (
    <article class="stack" data-figure={experiment.id} data-state={state}>
      <h2>
        {experiment.title} <small>{place ? `${place} of the paper` : "not drawn in the paper"}</small>
      </h2>
      <p class="figure-caption">
        <RichText text={(figure ?? experiment).caption} />
      </p>
      <div class="figure-tools">
        <VariationForm experiment={experiment} request={request} onChange={onChange} />
        {state === "running" ? (
          <Progress
            label={total ? parts : "Starting"}
            fraction={total ? done / total : undefined}
            onCancel={cancel}
          />
        ) : (
          <div class="row">
            {state !== "complete" && (
              <>
                <span role="status">Stopped{total > 0 && ` after ${parts}`}.</span>
                <button type="button" onClick={restart}>
                  Start again
                </button>
              </>
            )}
            {figure &&
              Object.entries(FORMATS).map(([ending, write]) => (
                <button
                  key={ending}
                  type="button"
                  onClick={() => download(`${fileName}.${ending}`, write(figure))}
                >
                  Save {ending.toUpperCase()}
                </button>
              ))}
          </div>
        )}
      </div>
      {messages.map((message) => (
        <Notice key={message} tone={state === "failed" ? "error" : "warning"}>
          {message}
        </Notice>
      ))}
      {figure && (
        <>
          <p class="figure-subtitle">
            <RichText text={figure.subtitle} />
          </p>
          {figure.kind === "chart" ? (
            <ChartGrid key={key} chart={figure} />
          ) : (
            <ComparisonTable table={figure} />
          )}
          <p class="hint figure-source">{figure.source}</p>
          <p class="hint figure-source">
            Lobatto IIIC is a stable, implicit Runge-Kutta method, and ×2 takes two half steps of it. The
            sharp rate is the factor by which theory says that the error falls in an iteration, at worst.
          </p>
        </>
      )}
    </article>
  );
}
