import { groupBy } from "../story/words.ts";
import { failureDetails, failureMessage, type TestResult } from "../text/tests.ts";
import { markupText } from "./markup.ts";

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${markupText(String(value))}"`)
    .join("");
}

/** A check that could not run is an error; one with the wrong verdict is a failure. */
function problemOf({ passed, report }: TestResult): "failure" | "error" | undefined {
  if (passed) return undefined;
  return report === undefined ? "error" : "failure";
}

function totals(results: readonly TestResult[]): Record<string, string | number> {
  return {
    tests: results.length,
    failures: results.filter((result) => problemOf(result) === "failure").length,
    errors: results.filter((result) => problemOf(result) === "error").length,
    time: results.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  };
}

function testCase(result: TestResult): string[] {
  const { name, file, line, seconds, report } = result;
  const open = `    <testcase${attributes({ name, classname: file, file, line, time: seconds.toFixed(3) })}`;
  const problem = problemOf(result);
  if (problem === undefined) return [`${open}/>`];
  const about = attributes({ message: failureMessage(result), type: report?.result.verdict ?? "error" });
  const details = failureDetails(result).split("\n").map(markupText).join("\n");
  return [`${open}>`, `      <${problem}${about}>${details}</${problem}>`, "    </testcase>"];
}

/** A suite for each file, and a case for each declared check. */
export function junitXml(results: readonly TestResult[]): string {
  const suites = [...groupBy(results, ({ file }) => file)].flatMap(([name, checks]) => [
    `  <testsuite${attributes({ name, ...totals(checks) })}>`,
    ...checks.flatMap(testCase),
    "  </testsuite>",
  ]);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "allways", ...totals(results) })}>`,
    ...suites,
    "</testsuites>\n",
  ].join("\n");
}
