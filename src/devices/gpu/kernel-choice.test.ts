import { expect, onTestFinished, test, vi } from "vitest";
import { BackendError } from "../../errors.ts";
import { Yielder } from "../../yielder.ts";
import { DeviceLostError } from "./device.ts";
import { KernelChoice } from "./kernel-choice.ts";
import { restoreRankings, saveRankings } from "./rankings.ts";

const SHAPES = [
  { kernel: "a", threads: 32 },
  { kernel: "a", threads: 64 },
  { kernel: "b", threads: 32 },
];
const yielder = new Yielder();
const nameOf = ({ kernel, threads }) => kernel + threads;

/** A choice whose kernels are their names. Each test has an adapter of its own. */
function choiceOn(description, { software = false, refuse = {} } = {}) {
  const compiled = [];
  const compile = async (shape) => {
    compiled.push(nameOf(shape));
    if (refuse[nameOf(shape)]) throw refuse[nameOf(shape)];
    return nameOf(shape);
  };
  const adapter = { vendor: "", architecture: "", description, software };
  return { compiled, choice: new KernelChoice(adapter, { work: "test", shapes: SHAPES, compile }) };
}

const trialOf = (times) => async (champion, challenger) =>
  times[challenger] && times[challenger] / times[champion];

/** Works as a sweeper does, in turns of `milliseconds`. */
async function work(choice, turns, milliseconds, times) {
  for (let turn = 0; turn < turns; turn++) {
    await choice.kernel(yielder);
    if (choice.challenger) choice.prepare(choice.challenger);
    await yielder.pause();
    await choice.challenge(trialOf(times), yielder);
    choice.earn(milliseconds);
  }
  return choice.kernel(yielder);
}

test.each([
  ["brief work", false, 20],
  ["seconds of work on a software adapter", true, 5000],
])("%s compiles the likeliest shape and no other", async (name, software, milliseconds) => {
  const { choice, compiled } = choiceOn(name, { software });
  expect(await work(choice, 8, milliseconds, { a32: 3, a64: 2, b32: 1 })).toBe("a32");
  expect(compiled).toEqual(["a32"]);
});

test("long work finds the fastest shape, and the adapter's next run starts on it", async () => {
  expect(await work(choiceOn("long").choice, 4, 1000, { a32: 2, a64: 1, b32: 1.5 })).toBe("a64");
  const { choice, compiled } = choiceOn("long");
  await work(choice, 4, 1000, {});
  expect(compiled).toEqual(["a64"]);
  expect(await choiceOn("another").choice.kernel(yielder)).toBe("a32");
});

test.each([
  ["as long as the first kernel", 2000],
  ["far longer than the first kernel", 9000],
])(
  "where compiling stalls all work, challengers that take %s keep to a quarter of it",
  async (name, stall) => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const adapter = { vendor: "", architecture: "", description: `inline, ${name}`, software: false };
    const spent = { work: 0, challengers: 0 };
    const compile = async (shape) => {
      const isFirst = now === 0;
      // A challenger's stall can only be foreseen as the first kernel's, but earlier ones must have been paid for.
      if (!isFirst) expect(spent.challengers + 2000).toBeLessThanOrEqual(spent.work / 4);
      now += isFirst ? 2000 : stall;
      if (!isFirst) spent.challengers += stall;
      return nameOf(shape);
    };
    const choice = new KernelChoice(adapter, { work: "test", shapes: SHAPES, compile });
    for (; spent.work < 100_000; spent.work += 500) await work(choice, 1, 500, { a32: 3, a64: 2, b32: 1 });
    expect(spent.challengers).toBe(2 * stall);
    expect(await choice.kernel(yielder)).toBe("b32");
  },
);

test("a shape that fails its trial comes after all others", async () => {
  const { choice } = choiceOn("failing");
  await choice.challengeAll(trialOf({ a32: 1, a64: null, b32: 9 }), yielder);
  const refuse = { a32: new BackendError("refused") };
  expect(await choiceOn("failing", { refuse }).choice.kernel(yielder)).toBe("b32");
});

test("a failed kernel gives way in all its shapes, until none is left", async () => {
  const { choice } = choiceOn("giving way");
  expect([choice.drop(), choice.drop()]).toEqual([true, false]);
  expect(await choice.kernel(yielder)).toBe("b32");
});

test("the last refusal is thrown, and a lost device at once", async () => {
  const refusal = new BackendError("refused");
  const all = choiceOn("refusing", { refuse: { a32: refusal, a64: refusal, b32: refusal } });
  await expect(all.choice.kernel(yielder)).rejects.toBe(refusal);
  const lost = choiceOn("lost", { refuse: { a32: new DeviceLostError("lost") } });
  await expect(lost.choice.kernel(yielder)).rejects.toThrow("lost");
});

test("saved rankings come back for a month, and damaged ones are ignored", async () => {
  await choiceOn("first visit").choice.challengeAll(trialOf({ a32: 3, a64: 2, b32: 1 }), yielder);
  const saved = JSON.stringify(saveRankings());
  for (const damaged of [null, "text", { key: { times: 3 } }]) restoreRankings(damaged);
  restoreRankings(JSON.parse(saved.replace("first visit", "next visit")));
  expect(choiceOn("next visit").choice.shape).toBe(SHAPES[2]);

  vi.setSystemTime(Date.now() + 31 * 24 * 3600 * 1000);
  onTestFinished(() => vi.useRealTimers());
  expect(choiceOn("next visit").choice.shape).toBe(SHAPES[0]);
});
