import fc from "fast-check";
import { expect, test } from "vitest";
import { writeBdfWeights, writePrediction } from "./step-formula.ts";

const dot = (weights, values) => weights.reduce((sum, weight, k) => sum + weight * (values[k] ?? 0), 0);

test("on unequal steps, BDF and its prediction are exact for polynomials of their order", () => {
  const steps = fc.array(fc.double({ min: 0.3, max: 2, noNaN: true }), { minLength: 7, maxLength: 7 });
  const property = fc.property(steps, fc.integer({ min: 1, max: 6 }), (lengths, order) => {
    const ages = Float64Array.from(lengths, (_, k) => dot(lengths.slice(0, k + 1), Array(7).fill(1)));
    const values = [0, ...ages].map((age) => (1 - age / 4) ** order);
    const changes = values.slice(1).map((value, k) => values[k] - value);
    const [weights, prediction] = [new Float64Array(7), new Float64Array(6)];
    writeBdfWeights(ages, order, weights);
    writePrediction(ages, order, prediction);
    expect(dot(weights, changes)).toBeCloseTo(order / 4, 9);
    expect(dot(prediction, changes.slice(1))).toBeCloseTo(changes[0], 9);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
