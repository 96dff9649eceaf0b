import selfTest from "../../../shaders/arithmetic/self-test.wgsl?raw";
import { arithmeticSource, splitInto } from "./arithmetic.ts";
import { bindBuffers, checked, USAGE } from "./commands.ts";
import type { Gpu } from "./device.ts";
import { compilePipeline } from "./pipelines.ts";
import { Transfer } from "./transfer.ts";

const CASES = 16;
/** Sound two-float stays below 1e-13; a collapse to f32 shows as 1e-8. */
const ALLOWED_ERROR = 1e-12;

const verdicts = new WeakMap<Gpu, Promise<string | null>>();

/** Why two-float arithmetic cannot be trusted on this device; null if it can. Measured once a device. */
export function arithmeticFault(gpu: Gpu): Promise<string | null> {
  const verdict =
    verdicts.get(gpu) ??
    Promise.all([arithmeticError(gpu, 1), arithmeticError(gpu, 4)]).then((errors) => {
      const error = Math.max(...errors);
      if (error <= ALLOWED_ERROR) return null;
      return `the adapter failed the two-float self-test, with a relative error of ${error.toExponential(0)}`;
    });
  verdicts.set(gpu, verdict);
  return verdict;
}

/** The largest relative error of the device's two-float sums and products, against float64. */
async function arithmeticError(gpu: Gpu, lanes: 1 | 4): Promise<number> {
  const { device } = gpu;
  const pipeline = await compilePipeline(
    gpu,
    "self-test",
    `${arithmeticSource("double", lanes)}\n${selfTest}`,
  );
  const starts = Array.from({ length: CASES * lanes }, (_, i) => (i - (i % lanes)) * 4 + (i % lanes));
  const given = new Float32Array(4 * starts.length);
  for (const at of starts) {
    splitInto(given, at, at + lanes, Math.exp(5 * Math.sin(at + 1)));
    splitInto(given, at + 2 * lanes, at + 3 * lanes, Math.exp(5 * Math.cos(3 * at + 1)));
  }

  const transfer = new Transfer(device);
  const found = await checked(gpu, "testing its arithmetic", async () => {
    const zero = transfer.upload(new Float32Array(4), USAGE.uniform | USAGE.copyTarget);
    const cases = transfer.upload(given);
    const pass = transfer.encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindBuffers(device, pipeline, [zero, cases]));
    pass.dispatchWorkgroups(1);
    pass.end();
    const [bytes] = await transfer.finish([cases]);
    return new Float32Array(bytes.slice(0));
  }).finally(() => transfer.destroy());

  const pair = (values: Float32Array, at: number): number => values[at] + values[at + lanes];
  return Math.max(
    ...starts.flatMap((at) => {
      const [a, b] = [pair(given, at), pair(given, at + 2 * lanes)];
      const sum = a + 3 * (b + given[at + 2 * lanes]);
      const product = a * b - 0.25 * given[at] * b;
      return [Math.abs(pair(found, at) / sum - 1), Math.abs(pair(found, at + 2 * lanes) / product - 1)];
    }),
  );
}
