export { loadDistAlgo } from "./load.ts";
