// The arguments of a call and the parameters of a function.
import type { Call, Expression, Keyword, Parameter } from "./ast.ts";
import type { Expressions } from "./expressions.ts";
import { type Phrase, partOf, withoutCommas } from "./tokens.ts";

/** `group` is the parentheses around them. */
export function callArguments(expressions: Expressions, group: Phrase): Pick<Call, "args" | "keywords"> {
  const { reader } = expressions;
  const written = withoutCommas(reader.inside(group, "arguments")?.parts ?? []);
  const args: Expression[] = [];
  const keywords: Keyword[] = [];
  const names = new Set<string | undefined>();
  for (const argument of written) {
    const { type, parts } = argument;
    if (type === "keyword" || type === "unpacked") {
      const name = type === "keyword" ? parts[0].text : undefined;
      if (name && names.has(name)) reader.fail(`the argument '${name}' is given twice`, argument);
      names.add(name);
      keywords.push({ name, value: expressions.build(parts[parts.length - 1]), ...reader.at(argument) });
    } else if (type === "starred" ? names.has(undefined) : names.size > 0) {
      reader.fail("a positional argument can't follow a keyword argument", argument);
    } else if (type === "comprehension" && written.length > 1) {
      reader.fail("a generator expression needs its own parentheses when there are other arguments", argument);
    } else args.push(expressions.item(argument));
  }
  return { args, keywords };
}

export function parameters(expressions: Expressions, list: Phrase | undefined): Parameter[] {
  const { reader } = expressions;
  const found = new Map<string, Parameter>();
  let last: Parameter | undefined;
  let star: Phrase | undefined;
  for (const written of withoutCommas(list?.parts ?? [])) {
    const marker = (written.parts[0] ?? written).type;
    if (last?.mode === "keywords") reader.fail(`no parameter can follow '**${last.name}'`, written);
    if (marker === "/") {
      if (star || !last || [...found.values()][0].isPositionalOnly)
        reader.fail("a '/' stands once, after a parameter and before any '*'", written);
      for (const [name, parameter] of found) found.set(name, { ...parameter, isPositionalOnly: true });
    }
    if (marker === "*" && star) reader.fail("only one parameter may have a '*'", written);
    if (marker === "*") star = written;
    const name = partOf(written, "NAME")?.text;
    if (name === undefined) continue;
    if (found.has(name)) reader.fail(`there are two parameters named '${name}'`, written);
    const mode = marker === "*" ? "rest" : marker === "**" ? "keywords" : star ? "keyword-only" : "positional";
    const value = expressions.optional(partOf(written, "default")?.parts[1]);
    if (value && marker !== "NAME") reader.fail(`'${marker}${name}' can't have a default`, written);
    if (!value && mode === "positional" && last?.default) {
      reader.fail(`'${name}' needs a default, because the parameter before it has one`, written);
    }
    const annotation = expressions.optional(partOf(written, "annotation")?.parts[1]);
    last = { mode, name, annotation, default: value, ...reader.at(written) };
    found.set(name, last);
  }
  const all = [...found.values()];
  if (star?.type === "*" && !all.some(({ mode }) => mode === "keyword-only")) {
    reader.fail("a bare '*' must be followed by a named parameter", star);
  }
  return all;
}
