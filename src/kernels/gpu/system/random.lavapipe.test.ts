// @tier slow

import { systemProperties } from "../../../testing/system-properties.ts";

const sizes = [2, 3, 31, 32, 33, 257, 2003].flatMap((elements) =>
  [false, true].map((periodic) => ({ elements, periodic })),
);

systemProperties({ draws: 12, mostSpecies: 4, sizes });
