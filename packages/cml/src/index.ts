export { loadCml } from "./load.ts";
