// Turns errors and results into marks on lines.
import { resolve } from "node:path";
import type { Violation } from "@allways/engine";
import type { Located, Warning } from "@allways/kernel";
import { endText, isStuck, plain, stepLines } from "@allways/report";
import { diagnosticOf, errorFields } from "../error.ts";
import type { Mark } from "./protocol.ts";

type Line = Pick<Mark, "file" | "line">;

/** Of a longer run, only so many of the last steps are related places. */
const MOST_STEPS = 200;

/** Code that an option gives is in no file. */
function lineOf({ file, line }: Located): Line | undefined {
  return file === undefined || line === undefined || file.startsWith("--") ? undefined : { file: resolve(file), line };
}

function withHint(message: string, hint: string | undefined): string {
  return hint === undefined ? plain(message) : `${plain(message)}\nhint: ${plain(hint)}`;
}

/** An error in no file is put at `fallback`. */
export function errorMark(error: unknown, fallback: Line): Mark {
  const { message, hint, code, file, line, column } = errorFields(error);
  const place = lineOf({ file, line });
  const where = place ? { ...place, column, length: diagnosticOf(error)?.span?.length } : fallback;
  const option = file !== undefined && place === undefined ? `${file}: ` : "";
  return { ...where, severity: "error", code, message: withHint(option + message, hint) };
}

export function warningMark(warning: Warning, fallback: Line): Mark {
  return { ...(lineOf(warning) ?? fallback), severity: "warning", message: withHint(warning.message, warning.hint) };
}

/** Where a violation shows: on its own line, at each process that is blocked, or else at its last step. */
function sitesOf(violation: Violation, steps: readonly Line[]): (Line & { detail?: string })[] {
  const own = lineOf(violation);
  const blocked = violation.end.flatMap((end) => {
    const line = isStuck(end, violation.kind) && lineOf(end);
    return line ? { ...line, detail: `${end.process} ${endText(end)}` } : [];
  });
  return blocked.length > 0 ? blocked : own ? [own] : steps.slice(-1);
}

export function violationMarks(violation: Violation, name: string, passed: boolean, directive: Line): Mark[] {
  const related = stepLines(violation, MOST_STEPS).map(({ number, text, at }) => ({
    ...(lineOf(at ?? {}) ?? directive),
    // Editors sort these by place, so the number must tell the order.
    message: plain(`step ${number}: ${text}`),
  }));
  const sites = sitesOf(violation, related);
  return (sites.length > 0 ? sites : [directive]).map(({ file, line, detail }: Line & { detail?: string }) => ({
    file,
    line,
    severity: passed ? "information" : "error",
    code: violation.kind,
    message: [`${name}: ${violation.message}`, detail ?? [], violation.notes].flat().map(plain).join("\n"),
    related,
  }));
}
