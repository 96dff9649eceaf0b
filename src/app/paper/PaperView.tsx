import "./paper.css";
import type { JSX } from "preact";
import { EXPERIMENTS } from "../../studies/paper/experiments.ts";
import { useLinkState } from "../link/state.ts";
import { OpenFigure } from "./OpenFigure.tsx";
import { RichText } from "./RichText.tsx";
import { checkRequest, DEFAULT_REQUEST } from "./settings.ts";

const GROUPS = [
  { name: "The runs", members: EXPERIMENTS.filter(({ kind }) => kind === "runs") },
  { name: "The bound", members: EXPERIMENTS.filter(({ kind }) => kind !== "runs") },
];

export default function PaperView(): JSX.Element {
  const [request, setRequest] = useLinkState("paper", checkRequest, DEFAULT_REQUEST);
  return (
    <div class="page paper">
      <header class="brief">
        <h1>The paper, recomputed</h1>
        <p class="prose">
          A backward differentiation formula (BDF) looks back several steps, so each window's edge holds
          several levels. Update I gives them one correction, update II each its own, and Akrivis, Lin and
          Zhou <a href="https://arxiv.org/abs/2605.28059">bound both</a>. Their figures are computed here, at
          full size.
        </p>
      </header>
      <div class="paper-body">
        <nav class="contents" aria-label="Figures">
          {GROUPS.map(({ name, members }) => (
            <div key={name}>
              <span class="hint">{name}</span>
              {members.map(({ id, name }) => (
                <button
                  key={id}
                  type="button"
                  aria-current={id === request.id}
                  onClick={() => setRequest({ id, backend: request.backend })}
                >
                  <span>
                    <RichText text={name} />
                  </span>
                </button>
              ))}
            </div>
          ))}
        </nav>
        <OpenFigure request={request} onChange={setRequest} />
      </div>
    </div>
  );
}
