// Terminal text alone, so that a plain check loads little. Diagnostics and file formats have their own entry points.
export { stepLines } from "./story/step-lines.ts";
export { endText, isStuck } from "./story/steps.ts";
export { counted, listed, plain } from "./story/words.ts";
export { coverageText } from "./text/coverage.ts";
export type { TextOptions } from "./text/layout.ts";
export { progressLine } from "./text/progress.ts";
export { checkText, outcomesText, replayText } from "./text/results.ts";
export { failureMessage, failurePlace, type TestResult, testLine, testSummary } from "./text/tests.ts";
