import { plain } from "@allways/report";
import { diagnosticOf, errorFields } from "../error.ts";
import type { Terminal } from "./terminal.ts";

export const EXIT_CODES = { verified: 0, violated: 1, error: 2, incomplete: 3 } as const;

/** JSON leaves alone some characters that a terminal would obey. */
export function jsonText(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped)}\n`;
}

/** Says why a command could not run, and gives its exit code. */
export async function reportFailure(error: unknown, json: boolean, { out, err }: Terminal): Promise<number> {
  const diagnostic = diagnosticOf(error);
  if (process.env.ALLWAYS_DEBUG && error instanceof Error) err.write(`${error.stack}\n`);
  if (json) {
    out.write(jsonText({ error: errorFields(error) }));
  } else if (diagnostic) {
    const { diagnosticText } = await import("@allways/report/diagnostic");
    err.write(diagnosticText(diagnostic, [], err.style));
  } else {
    const { message, hint } = errorFields(error);
    err.write(`${plain(message)}\nhint: ${hint}\n`);
  }
  return EXIT_CODES.error;
}
