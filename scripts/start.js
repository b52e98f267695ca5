// `npm start -- …`: runs allways from a clone, installing and building first if need be.
import { createRequire } from "node:module";
import { join } from "node:path";
import { DIST, getReady } from "./build/ready.js";

await getReady({ types: false });
// npm runs a script in the package's root, but paths are meant from where the user stands.
if (process.env.npm_lifecycle_event === "start" && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
createRequire(import.meta.url)(join(DIST, "allways.cjs"));
