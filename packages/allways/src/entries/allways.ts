#!/usr/bin/env node
import { requireCore } from "./cached-core.ts";

requireCore().core.main(process.argv.slice(2));
