import { dirname, isAbsolute, join, normalize } from "node:path";
import type { Source } from "@allways/kernel";
import { DiagnosticError, type Span } from "@allways/syntax";
import { languageOf } from "../languages.ts";
import { mapPaths, requireNearbyGrant } from "../options/paths.ts";
import { OPTIONS } from "../options/table.ts";
import type { Settings } from "../options/types.ts";
import { asFlag, usageError } from "../options/validate.ts";
import { readInvocation } from "../options/words.ts";
import { type Directive, readDirectives, refuseDirective } from "./directives.ts";
import { type Expectation, parseExpectation } from "./expectation.ts";
import { splitWords } from "./shell-words.ts";

/** The checks of `lamport.da` may stand in `lamport.da.checks`. */
export const CHECKS_ENDING = ".checks";

export interface DeclaredCheck {
  readonly name: string;
  readonly span: Span;
  readonly command: "check" | "hunt" | "simulate" | "refines";
  /** The program's files; for `refines`, the implementation and then the specification. */
  readonly files: readonly string[];
  readonly settings: Settings;
  readonly expectation: Expectation;
  /** The expectation as it was written. */
  readonly expected: string;
}

/** The paths in a directive lead from its own folder. */
function besideProgram(program: string, path: string): string {
  return isAbsolute(path) ? path : join(dirname(program), path);
}

function filesOf({ keyword }: Directive, program: string, operands: readonly string[]): string[] {
  const stray = operands.find((operand) => !languageOf(operand));
  if (stray !== undefined) {
    usageError(`'${stray}' is not a source file`, "quote an expression, and put the program's own arguments after --");
  }
  const files = operands.map((operand) => besideProgram(program, operand));
  if (keyword !== "refines") return files.includes(normalize(program)) ? files : [...files, program];
  if (files.length !== 1) usageError("'refines' takes one file: the specification");
  return [program, ...files];
}

/** These take only some runs, so the best that they can say is `incomplete`. */
function isSampled(command: DeclaredCheck["command"]): boolean {
  return command === "hunt" || command === "simulate";
}

function checkFrom(directive: Directive, command: DeclaredCheck["command"], program: string): DeclaredCheck {
  const { operands, settings: written } = readInvocation(command, splitWords(directive.body));
  const settings = mapPaths(written, (path) => besideProgram(program, path));
  requireNearbyGrant(settings, dirname(program), "run 'allways test' from a folder that holds it");
  const output = OPTIONS.find(({ key, group }) => group === "Output" && key in settings);
  if (output) usageError(`a declared check can't take ${asFlag(output)}`, "'allways test' has options for output");
  const { name, span } = directive;
  const files = filesOf(directive, program, operands);
  const verdict = isSampled(command) ? "incomplete" : "verified";
  return { name, span, command, files, settings, expectation: { verdict }, expected: verdict };
}

/** The checks that `source` declares: for itself or, in a file of checks, for the program beside it. */
export function declaredChecks(source: Source): DeclaredCheck[] {
  const isChecksFile = source.file.endsWith(CHECKS_ENDING);
  const program = isChecksFile ? source.file.slice(0, -CHECKS_ENDING.length) : source.file;
  const checks = new Map<string, DeclaredCheck>();
  let last: DeclaredCheck | undefined;
  for (const directive of readDirectives(source, isChecksFile)) {
    const { keyword, name, body, span } = directive;
    try {
      if (keyword !== "expect") {
        const twin = checks.get(name);
        if (twin) usageError(`line ${twin.span.line} already declares a check named '${name}'`);
        last = checkFrom(directive, keyword, program);
      } else if (last?.span.line === span.line - 1) {
        last = { ...last, expectation: parseExpectation(body), expected: body };
        if (isSampled(last.command) && last.expectation.verdict === "verified") {
          usageError(`${last.command} never says verified`, "leave this line out to expect that it finds nothing");
        }
      } else usageError("'expect' must stand on the line after its check");
      checks.set(last.name, last);
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      refuseDirective(source, span, error.message, error.diagnostic.hint);
    }
  }
  return [...checks.values()];
}
