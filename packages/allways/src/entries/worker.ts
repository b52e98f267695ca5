import { workerData } from "node:worker_threads";
import type { Recipe } from "../program/task.ts";
import { requireCore } from "./cached-core.ts";

const recipe: Recipe = workerData.recipe;
requireCore([recipe.sources[0].file]).core.serve(recipe);
