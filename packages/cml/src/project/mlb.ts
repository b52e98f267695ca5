import { quote, refuse, type Span } from "@allways/syntax";
import { type ModuleSpace, Scope } from "../compile/scope.ts";
import { extensionOf, type ProjectFile } from "./files.ts";
import type { Linker } from "./linker.ts";
import { type Word, WordReader } from "./tokens.ts";

// MLton's ML Basis files, after the "MLBasisSyntaxAndSemantics" page of its guide. Declarations take effect in the
// order written, so a file is compiled as it is read.

const WORD = /[=;]|(?:[\w'./-]|\$\(\w+\))+/y;
const NAME = /^[A-Za-z][\w']*$/;
const KEYWORDS = "and ann bas basis end functor in let local open signature structure".split(" ");
const STANDARD = /^\$\(SML_LIB\)\/((?:basis|cml|smlnj-lib|mlyacc-lib|mllpt-lib|mlnlffi-lib|mlrisc-lib|ckit-lib)\/.*)$/;
/** What MLton sets on 64-bit Linux. */
const VARIABLES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    TARGET_ARCH: "amd64",
    TARGET_OS: "linux",
    OBJPTR_REP: "rep64",
    DEFAULT_CHAR: "char8",
    DEFAULT_INT: "int32",
    DEFAULT_REAL: "real64",
    DEFAULT_WORD: "word32",
    SML_COMPILER: "mlton",
  }),
);

/** What is declared in one block of a basis file. */
class Basis {
  readonly bases = new Map<string, Basis>();

  constructor(
    readonly scope: Scope,
    private readonly outer?: Basis,
  ) {}

  inner(): Basis {
    return new Basis(new Scope(this.scope), this);
  }

  include({ scope, bases }: Basis): void {
    this.scope.include(scope);
    for (const [name, basis] of bases) this.bases.set(name, basis);
  }

  named(name: Word): Basis {
    const found = this.bases.get(name.text) ?? this.outer?.named(name);
    return found ?? refuse("unknown-name", `the basis ${quote(name.text)} is not defined`, name.at);
  }
}

class Reader extends WordReader {
  constructor(
    private readonly file: ProjectFile,
    private readonly linker: Linker,
    private readonly system: BasisSystem,
  ) {
    super(file.source, WORD);
  }

  whole(): Basis {
    const basis = this.declarations(new Basis(new Scope(this.linker.library)));
    return this.peek() ? this.fail("a declaration or a file") : basis;
  }

  private declarations(basis: Basis): Basis {
    while (this.peek() && !this.sees("in", "end")) if (!this.takes(";")) this.nested(() => this.declaration(basis));
    return basis;
  }

  private declaration(basis: Basis): void {
    if (this.takes("local")) {
      const hidden = this.declarations(basis.inner());
      basis.include(this.body(() => this.declarations(hidden.inner())));
    } else if (this.takes("ann")) {
      // Annotations turn warnings and extensions on and off. None changes what a program that we can read does.
      while (this.peek()?.isQuoted) this.next("");
      this.body(() => this.declarations(basis));
    } else if (this.takes("open")) {
      const opened = [basis.named(this.name())];
      while (this.seesName()) opened.push(basis.named(this.name()));
      for (const one of opened) basis.include(one);
    } else if (this.sees("basis", "structure", "signature", "functor")) this.bindings(this.next("").text, basis);
    else if (this.sees("=", ...KEYWORDS)) this.fail("a declaration or a file");
    else this.member(this.next(""), basis);
  }

  private body<T>(read: () => T): T {
    this.expect("in");
    const result = read();
    this.expect("end");
    return result;
  }

  private seesName(): boolean {
    const word = this.peek();
    return word !== undefined && !word.isQuoted && NAME.test(word.text) && !KEYWORDS.includes(word.text);
  }

  private name(): Word {
    return this.seesName() ? this.next("") : this.fail("a name");
  }

  private bindings(space: string, basis: Basis): void {
    const bound = basis.inner();
    do {
      const name = this.name();
      if (space === "basis") {
        this.expect("=");
        bound.bases.set(name.text, this.expression(basis));
        continue;
      }
      const { text, at } = this.takes("=") ? this.name() : name;
      if (!bound.scope.adopt(basis.scope, space as ModuleSpace, text, name.text)) {
        refuse("unknown-name", `the ${space} ${quote(text)} is not defined`, at);
      }
    } while (this.takes("and"));
    basis.include(bound);
  }

  private expression(basis: Basis): Basis {
    if (this.takes("let")) {
      const hidden = this.declarations(basis.inner());
      return this.body(() => this.nested(() => this.expression(hidden)));
    }
    if (!this.takes("bas")) return basis.named(this.name());
    const result = this.declarations(basis.inner());
    this.expect("end");
    return result;
  }

  private member({ text, at }: Word, basis: Basis): void {
    const extension = extensionOf(text);
    if (!["mlb", "sml", "sig", "fun"].includes(extension)) {
      refuse("unsupported", `${quote(text)} is not an .sml, .sig, .fun or .mlb file`, at);
    }
    const file = this.locate(text, at);
    if (file && extension === "mlb") basis.include(this.system.basisOf(file, at));
    else if (file) this.linker.compile(file.source, basis.scope);
  }

  /** Gives nothing for a library that we supply. */
  private locate(written: string, at: Span): ProjectFile | undefined {
    const { files } = this.linker;
    const path = written.replace(/\$\((\w+)\)/g, (whole, name) => VARIABLES.get(name) ?? whole);
    if (!path.includes("$(")) return files.member(this.file, path, at);
    const [, variable, rest] = /^\$\((\w+)\)\/([^$]*)$/.exec(path) ?? [];
    const found = rest === undefined ? undefined : files.supplied([`${variable}/${rest}`, rest]);
    if (found || STANDARD.test(path)) return found;
    const hint = rest === undefined ? "write its value" : `name the folder that holds ${rest} with --path`;
    refuse("file", `can't tell where ${/\$\(\w*\)?/.exec(path)?.[0]} leads`, at, hint);
  }
}

/** Reads the `.mlb` files of one program. Each starts from an empty basis, and is compiled once however often it is named. */
export class BasisSystem {
  /** A file that is still being read has no basis yet. */
  private readonly bases = new Map<string, Basis | undefined>();

  constructor(private readonly linker: Linker) {}

  basisOf(file: ProjectFile, at: Span): Basis {
    if (!this.bases.has(file.path)) {
      this.bases.set(file.path, undefined);
      this.linker.files.note(file.source);
      this.bases.set(file.path, new Reader(file, this.linker, this).whole());
    }
    return this.bases.get(file.path) ?? refuse("invalid", `${quote(file.path)} includes itself`, at);
  }
}
