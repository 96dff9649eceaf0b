import fc from "fast-check";

const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);
const decades = (low, high) => between(low, high).map((exponent) => Number((10 ** exponent).toPrecision(3)));
const place = between(0.15, 0.85).map((share) => Number(share.toFixed(3)));

/**
 * Each kind gives a solution `exact(X, S)` of v_S = (a v_X)_X + terms on the unit square, as text and as a function.
 * The source is worked out by hand, so that nothing here comes from the code under test.
 */
const KINDS = {
  waves: fc.record({ k: between(1, 25), w: between(0.5, 40), a: decades(-3, 0) }).map(({ k, w, a }) => {
    const text = `sin(${k} X + 1) cos(${w} S)`;
    const source = `${a * k * k} ${text} - ${w} sin(${k} X + 1) sin(${w} S) + (${text})^3`;
    return { text, exact: (X, S) => Math.sin(k * X + 1) * Math.cos(w * S), a, source, reaction: "-(V)^3" };
  }),
  front: fc
    .record({ width: decades(-2.3, -1), speed: between(0.1, 0.6), a: decades(-3, -1) })
    .map(({ width, speed, a }) => {
      const phase = `((X - 0.2 - ${speed} S)/${width})`;
      // tanh' = 1 - v^2 and tanh'' = -2 v (1 - v^2).
      const source = `(1 - tanh${phase}^2)*(${(2 * a) / width ** 2} tanh${phase} - ${speed / width})`;
      return { text: `tanh${phase}`, exact: (X, S) => Math.tanh((X - 0.2 - speed * S) / width), a, source };
    }),
  burgers: fc.record({ a: decades(-2.3, -1.3) }).map(({ a }) => ({
    text: `1/(1 + exp((X - 0.2 - S/2)/${2 * a}))`,
    exact: (X, S) => 1 / (1 + Math.exp((X - 0.2 - S / 2) / (2 * a))),
    a,
    flux: "(V)^2/2",
  })),
  boundaryLayer: fc.record({ width: decades(-4, -1), a: decades(-2, 0) }).map(({ width, a }) => ({
    text: `S exp(-X/${width})`,
    exact: (X, S) => S * Math.exp(-X / width),
    a: a * width,
    source: `exp(-X/${width})*(1 - ${a / width} S)`,
  })),
  pulseInTime: fc
    .record({ at: place, width: decades(-5, -1.5), a: decades(-3, -1) })
    .map(({ at, width, a }) => {
      const phase = `((S - ${at})/${width})`;
      return {
        text: `cos(3X) tanh${phase}`,
        exact: (X, S) => Math.cos(3 * X) * Math.tanh((S - at) / width),
        a,
        source: `cos(3X)*(sech${phase}^2/${width} + ${9 * a} tanh${phase})`,
      };
    }),
  pulseInSpace: fc
    .record({ at: place, width: decades(-3.5, -1.3), a: decades(-4, -2) })
    .map(({ at, width, a }) => ({
      text: `${width}/sqrt(${width ** 2} + ${4 * a} S) * exp(-(X - ${at})^2/(${width ** 2} + ${4 * a} S))`,
      exact: (X, S) =>
        (width / Math.sqrt(width ** 2 + 4 * a * S)) * Math.exp(-((X - at) ** 2) / (width ** 2 + 4 * a * S)),
      a,
      peak: at,
    })),
  switchInTime: fc.record({ at: place, a: decades(-2, 0) }).map(({ at, a }) => ({
    text: `sin(4X) max(S - ${at}, 0)`,
    exact: (X, S) => Math.sin(4 * X) * Math.max(S - at, 0),
    a,
    source: `sin(4X)*((S > ${at}) + ${16 * a} max(S - ${at}, 0))`,
  })),
  layers: fc.record({ at: place, contrast: decades(-2, 2), w: between(1, 12) }).map(({ at, contrast, w }) => {
    // Against the resistance r(X), the flux is smooth across the face.
    const r = `(X < ${at} ? X : ${at} + (X - ${at})/${contrast})`;
    const resistance = (X) => (X < at ? X : at + (X - at) / contrast);
    const k = 3 / resistance(1);
    const a = `(X < ${at} ? 1 : ${contrast})`;
    return {
      text: `sin(${k} ${r}) cos(${w} S)`,
      exact: (X, S) => Math.sin(k * resistance(X)) * Math.cos(w * S),
      a,
      source: `sin(${k} ${r})*((${k * k}/${a}) cos(${w} S) - ${w} sin(${w} S))`,
    };
  }),
};

const units = fc.oneof(
  fc.constant({ length: 1, time: 1, size: 1, offset: 0 }),
  fc.record({
    length: decades(-8, 3),
    time: decades(-12, 7),
    size: decades(-4, 5),
    offset: fc.constantFrom(0, 30, 3000),
  }),
);

/** A problem with no grid, in any units, beside its true solution. */
export const manufactured = fc
  .record({
    kind: fc
      .constantFrom(...Object.keys(KINDS))
      .chain((name) => KINDS[name].map((kind) => ({ name, ...kind }))),
    units,
    tolerance: decades(-7, -2),
    probe: place,
    time: place,
  })
  .map(({ kind, units: { length, time, size, offset }, tolerance, probe, time: share }) => {
    const written = (text, X = `(x/${length})`, S = `(t/${time})`) =>
      String(text).replaceAll("X", X).replaceAll("S", S).replaceAll("V", `u/${size} - ${offset}`);
    const value = (X, S) => `${size}*(${offset} + ${written(kind.text, X, S)})`;
    const problem = {
      domain: [0, length],
      endTime: time,
      initial: value(undefined, "(0)"),
      diffusion: `${length ** 2 / time}*${written(kind.a)}`,
      source: `${size / time}*(${written(kind.source ?? 0)})`,
      reaction: `${size / time}*(${written(kind.reaction ?? 0)})`,
      flux: `${(size * length) / time}*(${written(kind.flux ?? 0)})`,
      left: { value: value("(0)") },
      right: { value: value("(1)") },
    };
    const values = [kind.peak ?? 0, ...Array.from({ length: 201 }, (_, i) => i / 200)].flatMap((X) =>
      Array.from({ length: 101 }, (_, n) => kind.exact(X, n / 100)),
    );
    return {
      name: kind.name,
      spec: { problem, grid: { tolerance }, output: { probes: [probe * length], times: [share * time] } },
      exact: (x, t) => size * (offset + kind.exact(x / length, t / time)),
      range: size * (Math.max(...values) - Math.min(...values)),
    };
  });

/** A result's error in the terms of `grid.tolerance`: at the probe, and over the nodes by their lengths and alike. */
export function trueError({ spec, exact, range }, { x, final, snapshots, probes }) {
  const profiles = [...snapshots.map(({ t, species }) => [t, species.u]), [spec.problem.endTime, final]];
  const errors = profiles.flatMap(([t, values]) => {
    const squares = values.map((value, i) => (value - exact(x[i], t)) ** 2);
    const cell = (i) => ((x[i + 1] ?? x[i]) - (x[i - 1] ?? x[i])) / 2 / x.at(-1);
    const row = probes.t.findIndex((time) => Math.abs(time - t) <= 1e-12 * t);
    return [
      Math.sqrt(squares.reduce((sum, square, i) => sum + cell(i) * square, 0)),
      Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / x.length),
      Math.abs(probes.points[0].species.u[row] - exact(probes.points[0].x, t)),
    ];
  });
  return Math.max(...errors) / range;
}
