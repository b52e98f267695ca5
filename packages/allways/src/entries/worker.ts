import { workerData } from "node:worker_threads";
import type { Recipe } from "../program/task.ts";
import { loadCore } from "./load-core.ts";

const recipe: Recipe = workerData.recipe;
loadCore([recipe.sources[0].file]).core.serve(recipe);
