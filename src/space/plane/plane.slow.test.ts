import { planeProperties } from "../../testing/plane-properties.ts";

planeProperties({ seed: 17, draws: 150, mostSpecies: 6, mostElements: 14 });
