// The parts of the trace page that the explorer is built from.
export type { Run } from "../../story/run.ts";
export { stepRows } from "../../story/step-lines.ts";
export { clip, duration, figure, placeText } from "../../story/words.ts";
export { addStyle, button, type Child, html, pageData, tinted } from "./dom.ts";
export { bindKeys } from "./keys.ts";
export { EMPTY_RUN, RunView } from "./run-view.ts";
export { finding } from "./story-pane.ts";
