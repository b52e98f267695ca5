import type { Source } from "@allways/kernel";
import { DiagnosticError, didYouMean, type Span } from "@allways/syntax";

const KEYWORDS = ["check", "hunt", "simulate", "refines", "expect"] as const;
const FORMS = "write 'allways check NAME: OPTIONS', 'allways refines NAME: SPEC OPTIONS' or 'allways expect: VERDICT'";
const LONGEST_HEAD = 300;
/** A directive after code, or within a longer comment. A command that is quoted there has options before any colon. */
const BURIED = /\ballways (?:(?:check|hunt|simulate|refines)(?: (?!--)[^\s:]+){1,20}|expect):/;

/** One line of the form `allways KEYWORD NAME: BODY`. */
export interface Directive {
  readonly keyword: (typeof KEYWORDS)[number];
  readonly name: string;
  readonly body: string;
  readonly span: Span;
}

export function refuseDirective(source: Source, span: Span, message: string, hint?: string): never {
  throw new DiagnosticError({ code: "usage", message, span, hint, source });
}

function isKeyword(word: string): word is Directive["keyword"] {
  return KEYWORDS.some((keyword) => keyword === word);
}

/** The text of a comment that has a line to itself. */
function commentIn(line: string): string | undefined {
  const text = line.trim();
  if (text.startsWith("(*") && text.endsWith("*)"))
    return text
      .slice(2, -2)
      .replace(/^\*+|(?<!\*)\*+$/g, "")
      .trim();
  return /^(?:#+|\/\/+)(.*)$/s.exec(text)?.[1].trim();
}

/** Why a comment that is no directive was surely meant as one. A check that is skipped in silence guards nothing. */
function mistakeIn(comment: string): [message: string, hint: string] | undefined {
  const head = comment.slice(0, LONGEST_HEAD);
  const [, first = "", joint = "", second = "", rest = ""] = /^(\w+)([\s:_-]+)(\w+)(.*)/s.exec(head) ?? [];
  const near = isKeyword(second) ? undefined : didYouMean(second, KEYWORDS);
  const hasOptions = /(^|\s)--[a-z ]/.test(rest);
  const hasVerdict = /^:?\s*(verified|violated|incomplete)\b/.test(rest);
  const hasName = /^(\s+[^\s:]+)?\s*:/.test(rest);
  if (first === "allways") {
    if (isKeyword(second)) return [`malformed '${second}' directive`, FORMS];
    const meant = hasName || (near !== undefined && (hasOptions || hasVerdict || rest.includes(":")));
    return meant && joint.trim() === "" ? [`unknown directive '${second}'`, near ?? FORMS] : undefined;
  }
  const isBare = /^\s+[^\s:]+:$/.test(rest);
  const meant = (isKeyword(second) || near !== undefined) && ((hasName && hasOptions) || hasVerdict || isBare);
  const hint = didYouMean(first, ["allways"]);
  return meant && hint ? [`a directive begins with 'allways', not '${first}'`, hint] : undefined;
}

function directiveIn(comment: string, span: Span): Directive | undefined {
  const [head, keyword = "", name = ""] = /^allways\s+(\w+)(\s[^:]*)?:/.exec(comment) ?? [];
  if (head === undefined || !isKeyword(keyword)) return undefined;
  const isNamed = name.trim() !== "";
  if (isNamed === (keyword === "expect") || name.includes(" --")) return undefined;
  return { keyword, name: name.trim(), body: comment.slice(head.length).trim(), span };
}

/** The directives of a spec, or of a file of checks, where they need no comment marks. */
export function readDirectives(source: Source, isChecksFile: boolean): Directive[] {
  return source.text.split("\n").flatMap((line, index) => {
    const comment = commentIn(line);
    const text = comment ?? line.trim();
    if (text === "") return [];
    const span = { file: source.file, line: index + 1, column: line.indexOf(text) + 1, length: text.length };
    if (comment === undefined && !isChecksFile) {
      if (!BURIED.test(line)) return [];
      refuseDirective(source, span, "a directive must be a whole comment on a line of its own");
    }
    const directive = directiveIn(text, span);
    if (directive) return [directive];
    const mistake = mistakeIn(text);
    if (mistake) refuseDirective(source, span, ...mistake);
    if (comment === undefined) refuseDirective(source, span, "this line is neither a directive nor a comment", FORMS);
    return [];
  });
}
