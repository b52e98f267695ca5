import { guardStack, quote, refuse, type Span } from "@allways/syntax";
import { startOf } from "../compile/program.ts";
import { type ModuleSpace, Scope } from "../compile/scope.ts";
import { parseDeclarations } from "../syntax/parser.ts";
import { type Export, type Guarded, type Member, parseDescription } from "./cm-syntax.ts";
import { conditionHolds } from "./conditions.ts";
import { extensionOf, folderOf, type ProjectFile } from "./files.ts";
import type { Linker } from "./linker.ts";
import { type ModuleUses, moduleUses } from "./module-uses.ts";

// CM orders a group's files by the modules that they use, shows each only modules, and runs only those that the exports
// depend on.

/** The anchors of SML/NJ's own libraries, and the names that old descriptions give without an anchor. */
const STANDARD_ANCHOR =
  /^(smlnj(-tdp)?|cml(-lib)?|eXene|SMLNJ-\w+|(basis(-20\d\d)?|cml|trace-cml|eXene|ml-yacc-lib|ml-lpt-lib|(cml|smlnj|controls|hash-cons|html4?|inet|json|pp|reactive|regexp|sexp|unix|uuid|xml)-lib)\.cm)$/;
/** What each generator of source files makes, by the endings that it adds. */
const GENERATED: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    grm: ["sig", "sml"],
    y: ["sig", "sml"],
    mlyacc: ["sig", "sml"],
    "ml-yacc": ["sig", "sml"],
    "ml-antlr": ["sml"],
    lex: ["sml"],
    l: ["sml"],
    mllex: ["sml"],
    "ml-lex": ["sml"],
    "ml-ulex": ["sml"],
  }),
);

/** An ML file of a group. */
interface Unit extends ModuleUses {
  readonly file: ProjectFile;
  readonly group: Group;
  /** Its declarations, once it has been compiled. */
  scope?: Scope;
}

/** Modules, named as in "structure Queue", with the files that declare them. One of our own library has none. */
type Modules = Map<string, Unit | undefined>;

interface Group {
  readonly file: ProjectFile;
  readonly units: Unit[];
  readonly subgroups: Group[];
  readonly declared: Modules;
  readonly imported: Modules;
  /** The path of each member, by the way that it is written. */
  readonly written: Map<string, string>;
  readonly isLibrary: boolean;
  /** Absent while its members are being read. */
  exports?: Modules;
}

/** From an anchor's name to a folder. */
type Anchors = ReadonlyMap<string, string>;

function partsOf(module: string): [ModuleSpace, string] {
  return module.split(" ") as [ModuleSpace, string];
}

/** Reads the `.cm` files of one program. Each is read once, and each of their ML files is compiled at most once. */
export class CompilationManager {
  private readonly groups = new Map<string, Group>();
  private readonly needs = new Map<Unit, Set<Unit>>();

  constructor(private readonly linker: Linker) {}

  /** Compiles a project, and adds to `scope` all that it has compiled, with its exports on top. */
  make(file: ProjectFile, scope: Scope): void {
    const group = this.group(file, new Map(), startOf(file.source));
    const exports = group.exports as Modules;
    const commands = group.units.filter(({ declared }) => declared.size === 0);
    for (const { file: member } of commands) {
      const message = "CM would not run this file, since it declares no module, but it is checked as if it did";
      this.linker.warnings.push({ message, file: member.source.file, line: 1 });
    }
    const roots = [
      ...group.units.filter((unit) => [...exports.values()].includes(unit)),
      ...exports.values(),
      ...commands,
    ];
    guardStack(
      () => startOf(file.source),
      () => {
        for (const unit of roots) if (unit) this.link(unit);
      },
    );
    for (const unit of [...[...this.groups.values()].flatMap(({ units }) => units), ...group.units]) {
      if (unit.scope)
        this.adopt(
          scope,
          [...unit.declared].map((module) => [module, unit]),
        );
    }
    for (const unit of group.units) if (unit.scope && unit.declared.size === 0) scope.include(unit.scope);
    this.adopt(scope, exports);
  }

  private adopt(scope: Scope, modules: Iterable<readonly [string, Unit | undefined]>): void {
    for (const [module, unit] of modules) if (unit?.scope) scope.adopt(unit.scope, ...partsOf(module));
  }

  private providerOf(module: string, user: Unit): Unit | undefined {
    const { declared, imported } = user.group;
    const own = declared.get(module);
    return own === undefined || own === user ? imported.get(module) : own;
  }

  private link(unit: Unit): void {
    if (unit.scope) return;
    for (const needed of this.needs.get(unit) ?? []) this.link(needed);
    const imports = new Scope(this.linker.library);
    this.adopt(
      imports,
      [...unit.used.keys()].map((module) => [module, this.providerOf(module, unit)]),
    );
    const scope = new Scope(imports);
    this.linker.compile(unit.file.source, scope);
    unit.scope = scope;
  }

  /** The chain of files by which one depends on another, if it does. */
  private chain(from: Unit, to: Unit): Unit[] | undefined {
    const paths = new Map([[from, [from]]]);
    for (const [unit, path] of paths) {
      for (const next of this.needs.get(unit) ?? []) if (!paths.has(next)) paths.set(next, [...path, next]);
    }
    return paths.get(to);
  }

  /** A use that is not certain is taken to be one only if that makes no cycle. */
  private order({ units, file }: Group): void {
    for (const unit of units) this.needs.set(unit, new Set());
    for (const wantsCertain of [true, false]) {
      for (const unit of units) {
        for (const [module, { isCertain }] of unit.used) {
          const provider = isCertain === wantsCertain ? this.providerOf(module, unit) : undefined;
          const cycle = provider && this.chain(provider, unit);
          if (provider && !cycle) this.needs.get(unit)?.add(provider);
          if (!cycle || !isCertain) continue;
          const names = [unit, ...cycle].map((one) => one.file.path).join(" uses ");
          refuse("invalid", `these files depend on each other: ${names}`, startOf(file.source));
        }
      }
    }
  }

  private group(file: ProjectFile, anchors: Anchors, at: Span): Group {
    const known = this.groups.get(file.path);
    if (known && !known.exports) refuse("invalid", `${quote(file.path)} is a member of itself`, at);
    if (known) return known;
    const { isLibrary, exports, members } = parseDescription(file.source);
    const group: Group = {
      file,
      units: [],
      subgroups: [],
      declared: new Map(),
      imported: new Map(),
      written: new Map(),
      isLibrary,
    };
    this.groups.set(file.path, group);
    this.linker.files.note(file.source);
    for (const member of this.chosen(members, group)) this.add(member, group, anchors);
    this.order(group);
    const nested = group.subgroups.flatMap((one) => (one.isLibrary ? [] : [...(one.exports as Modules)]));
    const isDefault = exports.length === 0;
    group.exports = isDefault
      ? new Map([...nested, ...group.declared])
      : this.exported({ kind: "union", items: exports }, group);
    return group;
  }

  private has(module: string, { declared, imported }: Group): boolean {
    if (declared.has(module) || imported.has(module)) return true;
    return !module.startsWith("funsig") && new Scope().adopt(this.linker.library, ...partsOf(module));
  }

  /** A condition on a member sees the members before it, so this must be lazy. */
  private *chosen<Item extends Member | Export>(items: readonly Guarded<Item>[], group: Group): Generator<Item> {
    for (const item of items) {
      if (item.kind === "error") refuse("invalid", `#error ${item.message}`, item.at);
      if (item.kind !== "if") yield item as Item;
      else {
        const isDefined = (module: string): boolean =>
          /^(structure|signature|functor) /.test(module) && this.has(module, group);
        yield* this.chosen(conditionHolds(item.condition, item.at, isDefined) ? item.yes : item.no, group);
      }
    }
  }

  private exported(item: Export, group: Group): Modules {
    switch (item.kind) {
      case "module": {
        const { module, at } = item;
        const unit = group.declared.get(module) ?? group.imported.get(module);
        if (!this.has(module, group)) refuse("unknown-name", `no member declares the ${module}`, at);
        return new Map([[module, unit]]);
      }
      case "union":
        return new Map([...this.chosen(item.items, group)].flatMap((part) => [...this.exported(part, group)]));
      case "difference":
      case "intersection": {
        const [left, right] = [item.left, item.right].map((part) => this.exported(part, group));
        return new Map([...left].filter(([module]) => right.has(module) === (item.kind === "intersection")));
      }
      default: {
        const { text } = item.path;
        const isMeant = ({ file }: Unit | Group): boolean => text === "-" || group.written.get(text) === file.path;
        if (item.kind === "source") return new Map([...group.declared].filter(([, unit]) => unit && isMeant(unit)));
        const meant = group.subgroups.filter((one) => isMeant(one) && !(text === "-" && one.isLibrary));
        return new Map(meant.flatMap(({ exports }) => [...(exports as Modules)]));
      }
    }
  }

  /** Gives nothing for a library that we supply. */
  private locate(path: string, at: Span, { file }: Group, anchors: Anchors): ProjectFile | undefined {
    const { files } = this.linker;
    const [, named, rest] = /^\$([^/]*)\/(.*)$/.exec(path) ?? [];
    if (rest === undefined) {
      const isOldStyle = path.endsWith(".cm") && STANDARD_ANCHOR.test(path) && !files.find(folderOf(file.path) + path);
      return isOldStyle ? undefined : files.member(file, path, at);
    }
    const anchor = named || rest.split("/")[0];
    const bound = anchors.has(anchor) ? files.find(`${anchors.get(anchor)}/${rest}`) : undefined;
    const isStandard = STANDARD_ANCHOR.test(anchor);
    const found = bound ?? files.supplied([`${anchor}/${rest}`, ...(named && isStandard ? [] : [rest])]);
    if (found || isStandard) return found;
    refuse(
      "file",
      `can't tell where the anchor $${anchor} leads`,
      at,
      `name the folder that holds ${rest} with --path`,
    );
  }

  private add({ path, tool, options }: Member, group: Group, anchors: Anchors): void {
    const { text, at } = path;
    const kind = tool ?? extensionOf(text);
    const generated = GENERATED.get(kind)?.map((ending) => `${text}.${ending}`);
    if (!generated && !["sml", "sig", "fun", "cm", "cmfile"].includes(kind)) {
      refuse("unsupported", `${quote(text)} needs a tool of CM that is not supported`, at);
    }
    for (const written of generated ?? [text]) {
      if (generated && !this.linker.files.find(folderOf(group.file.path) + written)) {
        refuse("file", `${quote(written)} has not been generated`, at, "build the project once, so that CM makes it");
      }
      const file = this.locate(written, at, group, anchors);
      if (file === undefined) continue;
      group.written.set(text, file.path);
      if (kind.startsWith("cm")) this.addGroup(this.group(file, boundAnchors(options, group, anchors), at), group);
      else this.addUnit(file, group, at);
    }
  }

  private addGroup(member: Group, group: Group): void {
    group.subgroups.push(member);
    for (const [module, unit] of member.exports as Modules)
      group.imported.set(module, unit ?? group.imported.get(module));
  }

  private addUnit(file: ProjectFile, group: Group, at: Span): void {
    if (group.units.some((unit) => unit.file.path === file.path)) return;
    const uses = guardStack(
      () => startOf(file.source),
      () => moduleUses(parseDeclarations(file.source)),
    );
    const unit = { ...uses, file, group };
    group.units.push(unit);
    for (const module of unit.declared) {
      const other = group.declared.get(module);
      if (other) refuse("invalid", `the ${module} is declared in both ${other.file.path} and ${file.path}`, at);
      group.declared.set(module, unit);
    }
  }
}

/** A member's options may say `bind:(anchor:NAME value:PATH)`, for the library that it names. */
function boundAnchors(options: readonly string[], { file }: Group, outer: Anchors): Anchors {
  const anchors = new Map(outer);
  for (const [at, word] of options.entries()) {
    if (word === "anchor" && options[at + 2] === "value")
      anchors.set(options[at + 1], folderOf(file.path) + options[at + 3]);
  }
  return anchors;
}
