// @tier ci

import { hardCaseSuite } from "../../testing/hard-cases.ts";

hardCaseSuite({ backend: "gpu" }, 1);
