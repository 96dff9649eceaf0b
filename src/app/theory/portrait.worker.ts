import type { Scheme } from "../../theory/scheme.ts";
import { serveTask } from "../ui/task-worker.ts";
import { type Portrait, portraitOf } from "./portrait.ts";

serveTask<Scheme, never, Portrait>(portraitOf);
