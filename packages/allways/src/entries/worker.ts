import { workerData } from "node:worker_threads";
import { requireCore } from "./cached-core.ts";

requireCore().core.serve(workerData.recipe);
