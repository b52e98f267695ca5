export { loadPolygoth } from "./load.ts";
