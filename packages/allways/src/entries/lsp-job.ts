import { requireCore } from "./cached-core.ts";

requireCore().core.serveLanguageServer();
