import type { SourceText, Span } from "@allways/syntax";
import { type Word, WordReader } from "./tokens.ts";

// The description files of SML/NJ's Compilation Manager, after its manual (Matthias Blume, "CM: The SML/NJ Compilation
// and Library Manager", appendix A).

/** An item, or one of the directives that choose between items. */
export type Guarded<Item> =
  | Item
  | { readonly kind: "error"; readonly message: string; readonly at: Span }
  | {
      readonly kind: "if";
      readonly condition: string;
      readonly at: Span;
      readonly yes: readonly Guarded<Item>[];
      readonly no: readonly Guarded<Item>[];
    };

export type Export =
  /** `module` is such as "structure Queue". */
  | { readonly kind: "module"; readonly module: string; readonly at: Span }
  /** All that a member exports, or with a `path` of "-" all that the members of that kind do. */
  | { readonly kind: "source" | "group" | "library"; readonly path: Word }
  | { readonly kind: "union"; readonly items: readonly Guarded<Export>[] }
  | { readonly kind: "difference" | "intersection"; readonly left: Export; readonly right: Export };

export interface Member {
  readonly kind: "member";
  readonly path: Word;
  /** The tool that is named after a colon. */
  readonly tool?: string;
  /** The words of its options, without their punctuation. */
  readonly options: readonly string[];
}

export interface Description {
  readonly isLibrary: boolean;
  readonly exports: readonly Guarded<Export>[];
  readonly members: readonly Guarded<Member>[];
}

const WORD = /#[ \t]*[a-z]+|[():]|[\w'.;,!%&$+/<=>?@~|#*^-]+/y;
const DIRECTIVE = /^#\s*/;
const GROUP = ["Group", "group", "GROUP"];
const LIBRARY = ["Library", "library", "LIBRARY"];
const IS = ["is", "IS"];

class Parser extends WordReader {
  description(): Description {
    // Privileges may come first, and mean nothing here.
    while (!this.sees(...GROUP, ...LIBRARY)) this.next("'Group' or 'Library'");
    const isLibrary = this.sees(...LIBRARY);
    this.next("");
    if (this.sees("(")) this.bracketedWords();
    const exports = this.guarded(() => this.export(), IS);
    this.expect(...IS);
    const members = this.guarded(() => this.member(), []);
    if (this.peek()) this.fail("a member");
    return { isLibrary, exports, members };
  }

  private get directive(): string | undefined {
    const word = this.peek();
    return word && !word.isQuoted && DIRECTIVE.test(word.text) ? word.text.replace(DIRECTIVE, "") : undefined;
  }

  private guarded<Item>(item: () => Item, ends: readonly string[]): Guarded<Item>[] {
    const items: Guarded<Item>[] = [];
    while (this.peek() && !this.sees(...ends) && !["elif", "else", "endif"].includes(this.directive ?? "")) {
      const { directive, at } = this;
      if (directive === "if") items.push(this.nested(() => this.conditional(item, ends)));
      else if (directive === undefined) items.push(item());
      else if (directive !== "error" && directive !== "line") this.fail("#if, #elif, #else, #endif or #error");
      else {
        this.next("");
        const message = this.restOfLine().trim();
        if (directive === "error") items.push({ kind: "error", message, at });
      }
    }
    return items;
  }

  private conditional<Item>(item: () => Item, ends: readonly string[]): Guarded<Item> {
    const { at } = this.next("");
    const condition = this.restOfLine();
    const yes = this.guarded(item, ends);
    if (this.directive === "elif") {
      return { kind: "if", condition, at, yes, no: [this.nested(() => this.conditional(item, ends))] };
    }
    const no = this.directive === "else" && this.next("") ? this.guarded(item, ends) : [];
    if (this.directive !== "endif") this.fail("#endif");
    this.next("");
    return { kind: "if", condition, at, yes, no };
  }

  private export(): Export {
    let left = this.intersection();
    while (this.takes("-")) left = { kind: "difference", left, right: this.intersection() };
    return left;
  }

  private intersection(): Export {
    let left = this.exportAtom();
    while (this.takes("*")) left = { kind: "intersection", left, right: this.exportAtom() };
    return left;
  }

  private exportAtom(): Export {
    if (this.takes("(")) {
      const items = this.nested(() => this.guarded(() => this.export(), [")"]));
      this.expect(")");
      return { kind: "union", items };
    }
    if (this.sees("structure", "signature", "functor", "funsig")) {
      const [space, name] = [this.next(""), this.next("the name of a module")];
      return { kind: "module", module: `${space.text} ${name.text}`, at: name.at };
    }
    if (!this.sees("source", "SOURCE", "Source", ...GROUP, ...LIBRARY)) this.fail("an export or 'is'");
    const kind = this.next("").text.toLowerCase() as "source" | "group" | "library";
    const [path = this.fail("a path")] = this.bracketedWords();
    return { kind, path };
  }

  private member(): Member {
    if (this.sees("(", ")", ":")) this.fail("a member");
    const path = this.next("");
    const tool = this.takes(":") ? this.next("the name of a tool").text.toLowerCase() : undefined;
    return { kind: "member", path, tool, options: this.sees("(") ? this.bracketedWords().map(({ text }) => text) : [] };
  }

  private bracketedWords(): Word[] {
    this.expect("(");
    const words: Word[] = [];
    for (let open = 1; open > 0; ) {
      if (this.takes("(")) open++;
      else if (this.takes(")")) open--;
      else if (!this.takes(":")) words.push(this.next("')'"));
    }
    return words;
  }
}

export function parseDescription(source: SourceText): Description {
  return new Parser(source, WORD).description();
}
