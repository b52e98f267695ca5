// The declarations of a program, checked as section 4.5 of the paper asks.
import { checkDistinct, didYouMean, quote, refuse, type Span, type Word } from "@allways/syntax";
import type { BlockSyntax, ClassSyntax, MethodSyntax } from "../syntax/ast.ts";
import { type Access, Block } from "./code.ts";

export const INIT = "init";

export interface Method {
  readonly index: number;
  readonly name: string;
  readonly owner: ClassInfo;
  readonly parameters: readonly string[];
  /** By ascending fragment, as is `syntax`. */
  readonly blocks: readonly Block[];
  readonly syntax: readonly BlockSyntax[];
  readonly at: Span;
}

export class ClassInfo {
  /** The partial and private variables. Each has the field at its own position. */
  readonly fields: Access[] = [];
  /** The globals and partials. */
  readonly shared = new Map<string, Access>();
  /** For each fragment. */
  readonly privates: Map<string, Access>[] = [];
  readonly methods = new Map<string, Method>();
  /** The fragments on which another fragment's internal call can suspend the work. The compiler finds them. */
  readonly interruptible = new Set<number>();
  /** Those of them on which that may happen again and again. */
  readonly starvable = new Set<number>();
  /** The bodies of the fragments, as one multiprocedure. */
  init!: Method;

  constructor(
    readonly index: number,
    readonly name: string,
  ) {}

  variable(name: string, fragment: number): Access | undefined {
    return this.privates[fragment].get(name) ?? this.shared.get(name);
  }

  addField(name: string, owner?: number): Access {
    const access = { name, fields: [this.fields.length], owner };
    this.fields.push(access);
    return access;
  }
}

function checkListed(parameters: readonly Word[], listed: readonly Word[], where: string): void {
  checkDistinct(parameters, "the parameter");
  const names = new Set(listed.map(({ text }) => text));
  for (const { text, span } of parameters) {
    if (!names.has(text))
      refuse("invalid", `the parameter ${quote(text)} is in no ${where}`, span, "list it where it is used");
  }
}

function checkUnshadowed(words: readonly Word[], isTaken: (name: string) => boolean): void {
  checkDistinct(words, "the variable");
  for (const { text, span } of words) {
    if (isTaken(text))
      refuse("invalid", `${quote(text)} would hide a variable of the object`, span, "give it another name");
  }
}

function addVariables(info: ClassInfo, { globals, fragments, parameters }: ClassSyntax): void {
  const partials = fragments.flatMap((fragment) => fragment.partials);
  checkDistinct([...globals.map(({ name }) => name), ...partials], "the variable");
  const fieldOf = new Map(partials.map(({ text }) => [text, info.addField(text)]));
  for (const { name, partials: pieces } of globals) {
    const fields = pieces.map(({ text, span }) => {
      const partial = fieldOf.get(text);
      if (!partial) {
        refuse("unknown-name", `no fragment declares the part ${quote(text)}`, span, didYouMean(text, fieldOf.keys()));
      }
      if (info.shared.has(text)) refuse("invalid", `the part ${quote(text)} is already in a 'virtual' list`, span);
      info.shared.set(text, partial);
      return partial.fields[0];
    });
    info.shared.set(name.text, { name: name.text, fields });
  }
  for (const { text, span } of partials) {
    if (info.shared.has(text)) continue;
    refuse("invalid", `the part ${quote(text)} is in no 'virtual' list`, span, `add: virtual NAME = <${text}>`);
  }
  for (const [index, { privates, body }] of fragments.entries()) {
    if (Number(body.fragment.text) !== index + 1) {
      refuse("invalid", `fragments are numbered in order, so this one must be ${index + 1}`, body.fragment.span);
    }
    checkUnshadowed(privates, (name) => info.shared.has(name));
    info.privates.push(new Map(privates.map(({ text }) => [text, info.addField(text, index)])));
  }
  const privates = fragments.flatMap((fragment) => fragment.privates);
  checkListed(parameters, privates, "fragment's 'priv' list");
}

function checkMethod(owner: ClassInfo, { name, parameters, blocks }: MethodSyntax): void {
  if (name.text === INIT) refuse("invalid", `'${INIT}' is reserved for the bodies of the fragments`, name.span);
  const hosts = new Set<number>();
  for (const { fragment, locals } of blocks) {
    const host = Number(fragment.text) - 1;
    if (owner.privates[host] === undefined) {
      refuse("invalid", `${owner.name} has no fragment ${quote(fragment.text)}`, fragment.span);
    }
    if (hosts.has(host)) refuse("invalid", `${name.text} already has a block on fragment ${host + 1}`, fragment.span);
    hosts.add(host);
    checkUnshadowed(locals, (local) => owner.variable(local, host) !== undefined);
  }
  const locals = blocks.flatMap((block) => block.locals);
  checkListed(parameters, locals, "block's 'var' list");
}

export class ClassTable {
  readonly classes: ClassInfo[] = [];
  readonly byName = new Map<string, ClassInfo>();
  /** Each `init` too. */
  readonly methods: Method[] = [];
  readonly main: ClassInfo;

  constructor(syntax: readonly ClassSyntax[]) {
    checkDistinct(
      syntax.map(({ name }) => name),
      "the class",
    );
    for (const each of syntax) this.addClass(each);
    const main = syntax.find(({ name }) => name.text === "Main");
    if (!main) refuse("invalid", "there is no class Main", syntax[0].name.span, "a run starts with one Main object");
    if (main.parameters.length > 0) refuse("invalid", "Main can have no parameters", main.parameters[0].span);
    this.main = this.named(main.name);
  }

  named({ text, span }: Word): ClassInfo {
    const known = this.byName;
    return (
      known.get(text) ??
      refuse("unknown-name", `there is no class ${quote(text)}`, span, didYouMean(text, known.keys()))
    );
  }

  private addClass(syntax: ClassSyntax): void {
    const { name, parameters, fragments, methods } = syntax;
    const info = new ClassInfo(this.classes.length, name.text);
    this.classes.push(info);
    this.byName.set(name.text, info);
    addVariables(info, syntax);
    const blocks = fragments.map(({ body }) => body);
    info.init = this.addMethod(info, { name: { text: INIT, span: name.span }, parameters, blocks });
    checkDistinct(
      methods.map((method) => method.name),
      "the method",
    );
    for (const method of methods) {
      checkMethod(info, method);
      info.methods.set(method.name.text, this.addMethod(info, method));
    }
  }

  private addMethod(owner: ClassInfo, { name, parameters, blocks }: MethodSyntax): Method {
    const texts = (words: readonly Word[]): string[] => words.map(({ text }) => text);
    const syntax = blocks.toSorted((a, b) => Number(a.fragment.text) - Number(b.fragment.text));
    const method = {
      index: this.methods.length,
      name: name.text,
      owner,
      parameters: texts(parameters),
      blocks: syntax.map(({ fragment, locals }) => new Block(Number(fragment.text) - 1, texts(locals))),
      syntax,
      at: name.span,
    };
    this.methods.push(method);
    return method;
  }
}
