import { systemProperties } from "../../../testing/system-properties.ts";

systemProperties({ draws: 1, mostSpecies: 2, sizes: [{ elements: 3, periodic: false }] });
