import { didYouMean, type PlaceTable, quote, refuse, type Word } from "@allways/syntax";
import { Map as Scope } from "immutable";
import type { ClassInfo, ClassTable } from "../compile/classes.ts";
import type { Access } from "../compile/code.ts";
import type { Expression } from "../syntax/ast.ts";

/** What is known before the run of an object, or of one of its fragments. */
interface Known {
  readonly info: ClassInfo;
  readonly fragment?: number;
}

/** The messages that a property can send, with how many operands each takes. */
const MESSAGES = new Map([
  ...["add", "sub", "div", "mod", "equal", "less", "greater", "and", "or", "<>", "<=", ">="].map(
    (name) => [name, 2] as const,
  ),
  ["not", 1],
]);

export function fragmentNumber({ text }: Word): number | undefined {
  return /^\d/.test(text) ? Number(text) - 1 : undefined;
}

/** The variables of an object that a name may mean. Fragments can give one name to separate private variables. */
export function variablesNamed(info: ClassInfo, name: string, fragment?: number): Access[] {
  if (fragment !== undefined) return [info.variable(name, fragment) ?? []].flat();
  return [info.shared, ...info.privates].flatMap((variables) => variables.get(name) ?? []);
}

/** Checks the names in properties, and gathers what they can see. */
export class PropertyChecker {
  readonly kept = new Set<ClassInfo>();
  private readonly watched = new Map<ClassInfo, Set<number>>();

  constructor(
    private readonly table: ClassTable,
    private readonly places: PlaceTable,
  ) {}

  isWatched(owner: ClassInfo, field: number): boolean {
    return this.watched.get(owner)?.has(field) === true;
  }

  /** Returns what is known of the value, if it is an object or a fragment. */
  check(expression: Expression, scope: Scope<string, ClassInfo> = Scope()): Known | undefined {
    const { parts, span } = expression;
    const main = { info: this.table.main };
    switch (expression.kind) {
      case "constant":
        return undefined;
      case "self":
        return main;
      case "variable": {
        const info = scope.get(expression.name.text);
        if (info) return { info };
        return isMain(expression.name.text, main.info) ? main : this.watch(main, expression.name);
      }
      case "numbered":
        return { info: this.keep(expression.name) };
      case "select":
        return this.select(this.check(parts[0], scope), expression.name);
      case "all":
      case "some":
        this.check(parts[0], scope.set(expression.name.text, this.keep(expression.className)));
        return undefined;
      case "at":
        this.places.add(expression.place, span.file);
        break;
      default:
        if (expression.kind === "send" && MESSAGES.get(expression.name.text) === parts.length) break;
        refuse("property", "a property can't call a method or make an object", span, "read a variable: object.name");
    }
    for (const part of parts) this.check(part, scope);
    return undefined;
  }

  keep(name: Word): ClassInfo {
    const info = this.table.named(name);
    this.kept.add(info);
    return info;
  }

  private select(owner: Known | undefined, name: Word): Known | undefined {
    const fragment = fragmentNumber(name);
    if (fragment === undefined) return this.watch(owner, name);
    const classes = owner ? [owner.info] : this.table.classes;
    if (owner?.fragment !== undefined || classes.every(({ privates }) => privates[fragment] === undefined)) {
      refuse("unknown-name", `there is no such fragment as ${quote(name.text)} here`, name.span);
    }
    return owner && { info: owner.info, fragment };
  }

  /** If the object's class is not known, the name may be that of a variable in any class. */
  private watch(owner: Known | undefined, { text, span }: Word): undefined {
    const classes = owner ? [owner.info] : this.table.classes;
    let found = 0;
    for (const info of classes) {
      const fields = this.watched.get(info) ?? new Set();
      this.watched.set(info, fields);
      for (const variable of variablesNamed(info, text, owner?.fragment)) {
        found++;
        for (const field of variable.fields) fields.add(field);
      }
    }
    if (found === 0) {
      const names = classes.flatMap((info) => [...info.shared.keys(), ...info.fields.map(({ name }) => name)]);
      const hint =
        didYouMean(text, names) ?? "a property reads global, partial and private variables, but not local ones";
      const subject = owner?.fragment === undefined ? owner?.info.name : `${owner.info.name}.${owner.fragment + 1}`;
      refuse("unknown-name", `${subject ? `${subject} has no` : "no class has a"} variable ${quote(text)}`, span, hint);
    }
    if (owner && found > 1) {
      const message = `${quote(text)} is private to several fragments of ${owner.info.name}`;
      refuse("property", message, span, `name one, as in Main.1.${text}`);
    }
    return undefined;
  }
}

/** Whether a name means the first Main object, rather than a variable of it. */
export function isMain(name: string, main: ClassInfo): boolean {
  return name === main.name && variablesNamed(main, name).length === 0;
}
