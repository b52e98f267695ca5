#!/usr/bin/env node
import { requireCore } from "./cached-core.ts";

const words = process.argv.slice(2);
requireCore(words).core.main(words);
