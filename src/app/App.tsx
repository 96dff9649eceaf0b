import type { ComponentType, JSX } from "preact";
import { useEffect, useErrorBoundary } from "preact/hooks";
import { VIEWS, type View } from "./link/codec.ts";
import { dismissLinkProblem, linkTo, showView, useLink } from "./link/state.ts";
import { SolveView } from "./solve/SolveView.tsx";
import { IconButton } from "./ui/Icon.tsx";
import { Notice } from "./ui/layout.tsx";
import { lazy } from "./ui/lazy.tsx";
import { toggleTheme, useTheme } from "./ui/theme.ts";

const PAGES: Record<View, { title: string; Content: ComponentType }> = {
  solve: { title: "Solve", Content: SolveView },
  paper: { title: "Paper", Content: lazy(() => import("./paper/PaperView.tsx")) },
  theory: { title: "Theory", Content: lazy(() => import("./theory/TheoryView.tsx")) },
  benchmark: { title: "Benchmark", Content: lazy(() => import("./benchmark/BenchmarkView.tsx")) },
};

export function App(): JSX.Element {
  const { link, problem } = useLink();
  const { name: theme } = useTheme();
  const { title, Content } = PAGES[link.view];
  useEffect(() => {
    document.title = `${title} · Parareal on WebGPU`;
  }, [title]);

  return (
    <>
      <header class="masthead">
        <span class="brand">
          <img src="./icon.svg" alt="" width={26} height={26} />
          <span>
            <b>Parareal</b> on WebGPU
          </span>
        </span>
        <nav aria-label="Views">
          {VIEWS.map((view) => (
            <ViewLink key={view} view={view} current={view === link.view} />
          ))}
        </nav>
        <IconButton
          icon={theme === "dark" ? "sun" : "moon"}
          label={`Use the ${theme === "dark" ? "light" : "dark"} theme`}
          onClick={toggleTheme}
        />
      </header>
      <main>
        {problem && (
          <div class="banner">
            <Notice tone="warning" onDismiss={dismissLinkProblem}>
              {problem}
            </Notice>
          </div>
        )}
        <Guarded key={link.view} Content={Content} />
      </main>
    </>
  );
}

function ViewLink({ view, current }: { view: View; current: boolean }): JSX.Element {
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    showView(view);
  };
  return (
    <a href={linkTo(view)} aria-current={current ? "page" : undefined} onClick={follow}>
      {PAGES[view].title}
    </a>
  );
}

/** A fault in one view leaves the others within reach. */
function Guarded({ Content }: { Content: ComponentType }): JSX.Element {
  const [error] = useErrorBoundary((caught) => console.error(caught));
  if (!error) return <Content />;
  return (
    <div class="banner">
      <Notice tone="error">
        This view failed ({String(error)}). <a href="./">Start afresh</a>.
      </Notice>
    </div>
  );
}
