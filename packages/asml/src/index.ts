export { loadAsml } from "./load.ts";
