// The API shares the executable's bundle.
import { requireCore } from "./cached-core.ts";

export const { api } = requireCore().core;
