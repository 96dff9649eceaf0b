import fc from "fast-check";
import { expect, test } from "vitest";
import { toCsv } from "./csv.ts";
import { probesCsv, snapshotsCsv } from "./result-csv.ts";
import { snapshotsNpy } from "./result-npy.ts";

const bytesOf = (chunks) => Buffer.concat(Array.from(chunks, ({ data }) => Buffer.from(data)));
const filled = (length, values, shift = 0) =>
  Array.from({ length }, (_, i) => values[(i + shift) % values.length]);
const numbers = fc.array(fc.oneof(fc.double(), fc.constantFrom(Number.NaN, -Infinity, -0, 1e21)), {
  minLength: 1,
});

test("snapshots in chunks are the rows, and the bytes, that their values spell one by one", () => {
  const side = fc.integer({ min: 1, max: 90 });
  fc.assert(
    fc.property(side, side, numbers, (width, height, values) => {
      const [x, y] = [width, height].map((length) => Array.from({ length }, (_, i) => i / length));
      const snapshots = [0.1, 0.25].map((t, k) => ({
        t,
        species: { u: filled(width * height, values, k), v: filled(width * height, values, k + 2) },
      }));
      const rows = snapshots.flatMap(({ t, species: { u, v } }) =>
        u.map((_, i) => [t, x[i % width], y[Math.floor(i / width)], u[i], v[i]]),
      );
      const csv = bytesOf(snapshotsCsv({ x, y }, snapshots)).toString();
      expect(csv === toCsv(["t", "x", "y", "u", "v"], rows)).toBe(true);

      const npy = bytesOf(snapshotsNpy({ x, y, species: snapshots[0].species }, snapshots));
      const all = snapshots.flatMap(({ species: { u, v } }) => [...u, ...v]);
      const first = 10 + npy.readUInt16LE(8);
      expect([first % 64, npy.length - first]).toEqual([0, 8 * all.length]);
      expect(all.every((value, i) => Object.is(value, npy.readDoubleLE(first + 8 * i)))).toBe(true);
    }),
    { seed: 1, numRuns: 15 },
  );
});

test.each([
  [1000, 50_000],
  [5000, 20],
])("%i probes at %i times come in short chunks of whole rows", (count, length) => {
  const t = filled(length, [Math.E]);
  const chunks = probesCsv({ t, points: filled(count, [{ x: 0.5, species: { u: t } }]) });
  chunks.next();
  const { data } = chunks.next().value;
  expect(data.length).toBeLessThan(2 ** 18);
  expect(new Set(data.split("\r\n"))).toEqual(new Set([filled(count + 1, [Math.E]).join(","), ""]));
});
