import { getReady } from "./build/ready.js";

await getReady({ types: process.argv.includes("--types") });
