import { getReady } from "./build/ready.js";

await getReady({ types: true });
