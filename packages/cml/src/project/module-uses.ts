import type { ModuleSpace } from "../compile/scope.ts";
import type { Declaration, SignatureExpression, Specification, StructureExpression } from "../syntax/ast.ts";

/** The modules that one file declares and uses, each named as in "structure Queue". */
export interface ModuleUses {
  readonly declared: ReadonlySet<string>;
  /** A use is not certain if it follows an `open` or `include`, which may have brought in a module of that name. */
  readonly used: ReadonlyMap<string, { readonly isCertain: boolean }>;
}

class Block {
  readonly declared = new Set<string>();
  hasOpened = false;

  constructor(readonly outer?: Block) {}

  some(test: (block: Block) => boolean): boolean {
    return test(this) || (this.outer?.some(test) ?? false);
  }
}

class Walk {
  readonly used = new Map<string, { readonly isCertain: boolean }>();

  declarations(declarations: readonly Declaration[], block: Block): Block {
    for (const declaration of declarations) this.declaration(declaration, block);
    return block;
  }

  private use(space: ModuleSpace, text: string, block: Block): void {
    const module = text.includes(".") ? `structure ${text.split(".")[0]}` : `${space} ${text}`;
    if (block.some(({ declared }) => declared.has(module)) || this.used.get(module)?.isCertain) return;
    this.used.set(module, { isCertain: !module.startsWith("structure") || !block.some(({ hasOpened }) => hasOpened) });
  }

  private declaration(declaration: Declaration, block: Block): void {
    if (declaration.kind === "local") {
      const shown = this.declarations(
        declaration.shown,
        new Block(this.declarations(declaration.hidden, new Block(block))),
      );
      for (const module of shown.declared) block.declared.add(module);
      block.hasOpened ||= shown.hasOpened;
      return;
    }
    switch (declaration.kind) {
      case "open":
        for (const { text } of declaration.names) this.use("structure", text, block);
        block.hasOpened = true;
        return;
      case "abstype":
        this.core(declaration.data, block);
        this.declarations(declaration.body, block);
        return;
      case "structure":
        for (const { value } of declaration.bindings) this.structure(value, block);
        break;
      case "signature":
        for (const { value } of declaration.bindings) this.signature(value, block);
        break;
      case "functor":
        for (const { parameter, signature, body } of declaration.bindings.map(({ value }) => value)) {
          const specified = this.signature(signature, block);
          const inner = parameter ? new Block(block) : specified;
          if (parameter) inner.declared.add(`structure ${parameter.text}`);
          this.structure(body, inner);
        }
        break;
      default:
        this.core(declaration, block);
        return;
    }
    for (const { name } of declaration.bindings) block.declared.add(`${declaration.kind} ${name.text}`);
  }

  private structure(expression: StructureExpression, block: Block): void {
    if (expression.kind === "name") this.use("structure", expression.text, block);
    else if (expression.kind === "application") {
      this.use("functor", expression.functor.text, block);
      this.structure(expression.argument, block);
    } else if (expression.kind === "ascription") {
      this.structure(expression.structure, block);
      this.signature(expression.signature, block);
    } else {
      const inner = this.declarations(expression.declarations, new Block(block));
      if (expression.kind === "let") this.structure(expression.body, inner);
    }
  }

  /** Returns a block in which the signature's own structures are declared. */
  private signature(expression: SignatureExpression, block: Block): Block {
    const inner = new Block(block);
    if (expression.kind === "name") {
      this.use("signature", expression.text, block);
      inner.hasOpened = true;
    } else if (expression.kind === "sig") {
      for (const item of expression.items) this.specification(item, inner);
    } else {
      if (expression.kind === "where type") this.core(expression.binding.definition, block);
      else this.use("structure", expression.binding.value.text, block);
      return this.signature(expression.signature, block);
    }
    return inner;
  }

  private specification(item: Specification, block: Block): void {
    if (item.kind === "structure") {
      for (const { value, sameAs } of item.bindings) {
        this.signature(value, block);
        if (sameAs) this.use("structure", sameAs.text, block);
      }
      for (const { name } of item.bindings) block.declared.add(`structure ${name.text}`);
    } else if (item.kind === "include") {
      for (const signature of item.signatures) this.signature(signature, block);
      block.hasOpened = true;
    } else if (item.kind === "val") for (const { value } of item.bindings) this.core(value(), block);
    else if (item.kind !== "sharing") this.core(item, block);
  }

  /** In the core language only a dotted name uses a module, and only a `let` has declarations. */
  private core(node: unknown, block: Block): void {
    if (typeof node !== "object" || node === null) return;
    const { kind, text, declarations, body } = node as {
      kind?: string;
      text?: string;
      declarations?: Declaration[];
      body?: unknown;
    };
    if (kind === "name" && text?.includes(".")) this.use("structure", text, block);
    if (declarations) this.core(body, this.declarations(declarations, new Block(block)));
    else for (const [key, part] of Object.entries(node)) if (key !== "at") this.core(part, block);
  }
}

export function moduleUses(declarations: readonly Declaration[]): ModuleUses {
  const walk = new Walk();
  return { declared: walk.declarations(declarations, new Block()).declared, used: walk.used };
}
