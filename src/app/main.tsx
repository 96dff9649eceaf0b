import "uplot/dist/uPlot.min.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/figures.css";
import { render } from "preact";
import { App } from "./App.tsx";

render(<App />, document.getElementById("app") as HTMLElement);
