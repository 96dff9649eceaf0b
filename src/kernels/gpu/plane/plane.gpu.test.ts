import { expect, test } from "vitest";
import { BackendError } from "../../../errors.ts";
import { solve } from "../../../run/solve.ts";
import { BOX, squareSpec } from "../../../testing/gpu-planes.ts";
import { INSULATED_SIDES } from "../../../testing/planes.ts";
import { expectSystemToAgree } from "../../../testing/system-sweeps.ts";

test("rough data with a tau / h^2 = 1000 agree with plain stepping to 1e-11, between all kinds of side", async () => {
  const sides = { left: { value: "y" }, right: { type: "robin", value: 1, coefficient: 3 } };
  const problem = { ...INSULATED_SIDES, ...sides, initial: BOX, diffusion: 1000 / 20 ** 2, endTime: 4 };
  await expectSystemToAgree(squareSpec(problem, 20, 4, 2), { picture: { columns: 5, rows: 4 } });
});

test("five species are refused by name, and `auto` takes the CPU", async () => {
  const species = Object.fromEntries([..."abcdf"].map((name) => [name, { initial: "x*y" }]));
  const spec = squareSpec({ species }, 3, 4, 2);
  const refusal = /at most 4 species, and this problem has 5/;
  await expect(solve(spec, { backend: "gpu" })).rejects.toThrow(BackendError);
  expect(await solve(spec)).toMatchObject({
    status: "converged",
    backend: "cpu",
    fallback: expect.stringMatching(refusal),
  });
});
