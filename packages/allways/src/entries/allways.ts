#!/usr/bin/env node
import { CoreLoader } from "./load-core.ts";

new CoreLoader().core().main(process.argv.slice(2));
