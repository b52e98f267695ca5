import { quote, refuse, type Span } from "@allways/syntax";
import { Scope } from "../compile/scope.ts";
import type { Unit } from "../compile/unit.ts";
import type { Identifier } from "../syntax/ast.ts";
import { resolved, type Type, TypeVariable } from "./type.ts";
import { TypeWriter } from "./type-text.ts";
import { Mismatch, unify } from "./unify.ts";

/** Where in the program types are being inferred. */
export interface Context {
  readonly unit: Unit;
  readonly scope: Scope;
  /** How many `val`s are open around it. */
  readonly level: number;
  /** Those that the program names, and that are in scope. */
  readonly typeVariables: ReadonlyMap<string, Type>;
  /** The structures around it, each with its dot. */
  readonly path: string;
}

export function topContext(unit: Unit, scope: Scope, path = ""): Context {
  return { unit, scope, level: 0, typeVariables: new Map(), path };
}

/** The same place, with a scope of its own. */
export function nested(context: Context): Context {
  return { ...context, scope: new Scope(context.scope) };
}

export function freshType({ level }: Context): Type {
  return new TypeVariable(level);
}

export function refuseType(message: string, at: Span, hint?: string): never {
  refuse("invalid", `type error: ${message}`, at, hint);
}

export function requireDistinct(names: readonly Identifier[]): void {
  const seen = new Set<string>();
  for (const { text, at } of names) {
    if (seen.has(text)) refuse("invalid", `${quote(text)} is bound twice in one declaration`, at);
    seen.add(text);
  }
}

/** Words a mismatch, given the text of the type that was found and of the one that is needed. */
export type Complaint = (found: string, needed: string) => string;

export function needs(subject: string): Complaint {
  return (found, needed) => `${subject} has type ${found}, but ${needed} is needed`;
}

function hintFor({ reason, part }: Mismatch, writer: TypeWriter): string | undefined {
  const text = writer.write(part);
  switch (reason) {
    case "circular":
      return `the type ${text} would have to contain itself`;
    case "equality":
      return `${text} does not admit equality${text === "real" ? "; use Real.==" : ""}`;
    case "written":
      return `${text} stands for every type`;
    case "overloading":
      return text === "Time.time" ? "times have their own operators, such as Time.+ and Time.<" : undefined;
    default:
      return undefined;
  }
}

function isEvent(type: Type): boolean {
  const head = resolved(type);
  return head.kind === "constructed" && head.name.text === "CML.event";
}

export function expect(found: Type, needed: Type, at: Span, complaint: Complaint): void {
  try {
    unify(found, needed);
  } catch (mismatch) {
    if (!(mismatch instanceof Mismatch)) throw mismatch;
    const writer = new TypeWriter();
    const [foundText, neededText] = [writer.write(found), writer.write(needed)];
    let hint = hintFor(mismatch, writer);
    if (foundText === neededText) hint ??= "two different types have the same name";
    if (mismatch.reason === "different" && isEvent(mismatch.part) && !isEvent(needed))
      hint ??= "an event does nothing until it is given to sync";
    refuseType(complaint(foundText, neededText), at, hint);
  }
}
