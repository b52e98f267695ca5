// Runs the cases FROM to TO of one extension against the built package, and tells its parent how each went.
import { AllwaysError, check, outcomes } from "../../../dist/index.js";
import { caseOf, samplesOf } from "./cases.js";

const BOUNDS = { workers: 1, maxStates: 200, maxSeconds: 2 };

/** Our own faults must not pass for those of the program. */
const HOST_WORDS = /Cannot read propert|is not a function|(?<!object )is not iterable|\[object Object\]|Maximum call stack/;

async function outcomeOf({ command, file, text, options }) {
  try {
    const result = await { check, outcomes }[command]({ file, text }, { ...options, ...BOUNDS });
    const { violation, gaps } = result;
    const leak = [violation, ...gaps].find((finding) => HOST_WORDS.test(finding?.message));
    return leak ? { fault: `a host error shows: ${leak.message}` } : { end: "ran" };
  } catch (error) {
    if (!(error instanceof AllwaysError)) return { fault: String(error.stack).split("\n").slice(0, 3).join("\n") };
    const lines = error.file === file ? text.split(/\r\n?|\n/).length : Number.POSITIVE_INFINITY;
    const isLocated = error.line >= 1 && error.line <= lines;
    // These are about the command line, or about a file as a whole.
    const hasNoPlace = error.code === "usage" || error.message.includes(file);
    return isLocated || (hasNoPlace && error.line === undefined)
      ? { end: "refused" }
      : { fault: `no place: ${error.message}` };
  }
}

const [extension, from, to] = process.argv.slice(2);
const samples = samplesOf(extension);
for (let number = Number(from); number < Number(to); number++) {
  const outcome = await outcomeOf(caseOf(samples, number));
  await new Promise((sent) => process.send(outcome, sent));
}
