import { scheduleSuite } from "../testing/schedule-suite.ts";

scheduleSuite({ backend: "gpu" });
