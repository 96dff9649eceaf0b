import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { InputError } from "../../errors.ts";
import type { Backend } from "../../run/result.ts";
import type { Experiment } from "../../studies/paper/experiments.ts";
import { SelectField, TextField } from "../ui/controls.tsx";
import type { Request } from "./paper.worker.ts";
import { checkRequest } from "./settings.ts";

interface Props {
  experiment: Experiment;
  request: Request;
  onChange: (request: Request) => void;
}

const BACKEND_CHOICES: { value: Backend; label: string }[] = [
  { value: "auto", label: "WebGPU if present" },
  { value: "gpu", label: "WebGPU" },
  { value: "cpu", label: "CPU" },
];

/** The settings that a reader may put in place of the paper's. */
export function VariationForm({ experiment, request, onChange }: Props): JSX.Element {
  const solves = experiment.kind === "runs";
  const applied = {
    stepsPerWindow: (request.stepsPerWindow ?? experiment.stepsPerWindow).join(", "),
    orders: solves ? (request.orders ?? experiment.orders).join(", ") : "",
  };
  const [lengths, setLengths] = useState(applied.stepsPerWindow);
  const [orders, setOrders] = useState(applied.orders);
  const [error, setError] = useState<InputError | null>(null);
  useLayoutEffect(() => {
    setLengths(applied.stepsPerWindow);
    setOrders(applied.orders);
    setError(null);
  }, [request.id, applied.stepsPerWindow, applied.orders]);
  const errorAt = (field: string): string | undefined => (error?.field === field ? error.detail : undefined);
  const retype = (setText: (text: string) => void) => (text: string) => {
    setText(text);
    setError(null);
  };

  const submit = (event: Event): void => {
    event.preventDefault();
    try {
      const lists = {
        stepsPerWindow: numbersIn("stepsPerWindow", lengths),
        ...(solves && { orders: numbersIn("orders", orders) }),
      };
      onChange(checkRequest({ ...request, ...lists }));
      setError(null);
    } catch (caught) {
      if (!(caught instanceof InputError)) throw caught;
      setError(caught);
    }
  };

  return (
    <form class="variation" aria-label="Settings" onSubmit={submit}>
      <TextField
        label={experiment.kind === "limit" ? "Range of J" : "Steps in a window, J"}
        value={lengths}
        onChange={retype(setLengths)}
        error={errorAt("stepsPerWindow")}
      />
      {solves && (
        <TextField label="BDF orders" value={orders} onChange={retype(setOrders)} error={errorAt("orders")} />
      )}
      {solves && (
        <SelectField
          label="Compute on"
          value={request.backend}
          options={BACKEND_CHOICES}
          onChange={(backend) => onChange({ ...request, backend })}
        />
      )}
      <div class="row">
        <button type="submit">Apply</button>
        {request.stepsPerWindow && (
          <button type="button" onClick={() => onChange({ id: request.id, backend: request.backend })}>
            Reset
          </button>
        )}
      </div>
    </form>
  );
}

function numbersIn(field: string, text: string): number[] {
  const numbers = (text.match(/[^\s,;]+/g) ?? []).map(Number);
  if (numbers.some(Number.isNaN))
    throw new InputError(field, "Give whole numbers, with commas between them.");
  return numbers;
}
