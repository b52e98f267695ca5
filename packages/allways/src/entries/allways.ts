#!/usr/bin/env node
import { loadCore } from "./load-core.ts";

const words = process.argv.slice(2);
loadCore(words).core.main(words);
