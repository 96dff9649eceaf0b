import type { JSX } from "preact";
import type { EstimateOutcome } from "../../../run/estimate/index.ts";
import { describeNeed, isMisleading } from "../../../run/estimate/needs.ts";
import { describePlace, percent } from "../../../run/estimate/words.ts";
import type { Estimate, GridNeed, RelativeError, RelativeEstimate } from "../../../run/result.ts";
import { formatNumber } from "../../ui/format.ts";
import { Notice } from "../../ui/layout.tsx";
import { inFormWords } from "../labels.ts";
import type { Run } from "../runs.ts";
import type { Edits } from "../written-spec.ts";

interface EstimateDetailsProps extends EstimateOutcome {
  run: Run;
  onEdit: (edits: Edits) => void;
}

export default function EstimateDetails({
  run,
  estimate,
  warnings,
  onEdit,
}: EstimateDetailsProps): JSX.Element {
  const { grid, parareal } = run.spec;
  const useful = estimate ? lastUsefulIteration(run, estimate) : null;
  const shown = (value: number | null): string => (value === null ? "unknown" : formatNumber(value, 2));
  const use = ({ elements, steps }: GridNeed): void =>
    onEdit({
      "grid.elements": elements,
      "grid.steps": steps,
      "grid.schedule":
        grid.schedule?.map((window) => ({ ...window, steps: window.steps * (steps / grid.steps) })) ?? null,
      "parareal.stepsPerWindow": parareal.stepsPerWindow * (steps / grid.steps),
    });
  const offer = (need: GridNeed, goal: string, name: string): JSX.Element => (
    <p key={name} class="need">
      <span>
        <b>For {goal}:</b> {describeNeed(need)}
      </span>
      {need.isAllowed && !Array.isArray(grid.nodes) && (
        <button type="button" aria-label={`Use the grid for ${name}`} onClick={() => use(need)}>
          Use
        </button>
      )}
    </p>
  );
  return (
    <div class="stack">
      <p>
        Parareal converges to plain stepping on the same grid. Runs with twice the elements and twice the
        steps show how far that is from the true solution, in the L² norm at the end time.
        {useful !== null && <b> Iterations after k = {useful} change less than that.</b>}
      </p>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {inFormWords(warning)}
        </Notice>
      ))}
      {estimate && (
        <table>
          <thead>
            <tr>
              <td />
              <th scope="col">mesh’s error</th>
              <th scope="col">step’s error</th>
              <th scope="col">largest norm</th>
            </tr>
          </thead>
          <tbody>
            {Object.entries(estimate.species).map(([name, { mesh, step, size }]) => (
              <tr key={name}>
                <th scope="row">{name}</th>
                <td>{shown(mesh)}</td>
                <td>{shown(step)}</td>
                <td>{shown(size)}</td>
              </tr>
            ))}
            <tr>
              <th scope="row">order</th>
              <td>{shown(estimate.orders.mesh)}</td>
              <td>{shown(estimate.orders.step)}</td>
              <td />
            </tr>
          </tbody>
        </table>
      )}
      {estimate?.needs
        .filter((need) => !isMisleading(need))
        .map((need) => offer(need, formatNumber(need.error), String(need.error)))}
      {estimate?.relative && <RelativeErrors species={estimate.relative.species} />}
      {estimate?.relative?.needs.map((need) => {
        const goal = percent(need.error);
        return offer(need, goal, `${goal} of the range`);
      })}
    </div>
  );
}

function RelativeErrors({ species }: Pick<RelativeEstimate, "species">): JSX.Element {
  const cell = (error: RelativeError | null): JSX.Element =>
    error ? <td title={`At ${describePlace(error)}`}>{percent(error.share)}</td> : <td>unknown</td>;
  return (
    <table>
      <caption>
        The largest errors at the end time, in snapshots and in probes, as shares of the range:
      </caption>
      <thead>
        <tr>
          <td />
          <th scope="col">mesh’s error</th>
          <th scope="col">step’s error</th>
          <th scope="col">range</th>
        </tr>
      </thead>
      <tbody>
        {Object.entries(species).map(([name, { mesh, step, range }]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            {cell(mesh)}
            {cell(step)}
            <td>{formatNumber(range, 2)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The first iteration from which on the run stays closer to plain stepping than that is to the truth. */
function lastUsefulIteration({ steps, status }: Run, { mesh, step }: Estimate): number | null {
  const floor = (mesh ?? 0) + (step ?? 0);
  // Without the true errors, the next increment stands in for each.
  const errors = steps.map(
    ({ error }, k) => error ?? steps[k + 1]?.increment ?? (status === "converged" ? 0 : floor),
  );
  const k = errors.findLastIndex((error) => !(error < floor)) + 1;
  return k < steps.length - 1 ? k : null;
}
