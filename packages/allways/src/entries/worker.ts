import { workerData } from "node:worker_threads";
import { CoreLoader } from "./load-core.ts";

new CoreLoader().core().serve(workerData.recipe);
