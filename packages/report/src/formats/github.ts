import { clip, plain } from "../story/words.ts";
import { failureDetails, failureMessage, failurePlace, type TestResult } from "../text/tests.ts";

/** GitHub cuts an annotation off at 4,096 characters. */
const LONGEST_MESSAGE = 4000;
const WIDTH = 100;

function percentEncoded(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

function annotation(result: TestResult): string {
  const { file, line, column } = failurePlace(result);
  const properties = Object.entries({ file, line, col: column, title: `allways: ${result.name}` })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${percentEncoded(plain(String(value)), /[%:,]/g)}`);
  const message = `${plain(failureMessage(result))}\n\n${failureDetails(result, { width: WIDTH }).trimEnd()}`;
  return `::error ${properties.join(",")}::${percentEncoded(clip(message, LONGEST_MESSAGE), /[%\n]/g)}\n`;
}

/** One workflow command for each failed check: at the line at fault if there is one, else at the directive. */
export function githubAnnotations(results: readonly TestResult[]): string {
  return results
    .filter(({ passed }) => !passed)
    .map(annotation)
    .join("");
}
