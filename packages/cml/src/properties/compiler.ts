import type { Expression as Demanded } from "@allways/kernel";
import { didYouMean, guardStack, type OptionText, quote, readingProperty, refuse, type Span } from "@allways/syntax";
import {
  apply,
  bind,
  constant,
  type Definition,
  type Lambda,
  type Match,
  reachableFrom,
  type Term,
  useVariable,
  Variable,
} from "../compile/core.ts";
import { compileExpression } from "../compile/expressions.ts";
import { type Binding, type Entry, type Meaning, type Namespace, type Outer, Scope } from "../compile/scope.ts";
import type { Site, Unit } from "../compile/unit.ts";
import type { Assumptions } from "../machine/assumptions.ts";
import type { Native, Primitive } from "../machine/native.ts";
import { parseExpression } from "../syntax/parser.ts";
import { fromBytes } from "../syntax/utf8.ts";
import { ambiguity, fullName, lastPart, ProgramNames, PropertyText, TOP_LEVEL } from "./names.ts";
import { QUERIES } from "./queries.ts";
import { type ValueSources, type WatchedName, WatchedVariables } from "./watched.ts";

export interface Property extends ValueSources {
  readonly demanded: Demanded;
  /** It takes a tuple of the bound threads, and then of one value for each of `keys`. */
  readonly lambda: Lambda;
  readonly keys: readonly string[];
  /** Whether its result might depend on the order in which threads are listed. */
  readonly seesOrder: boolean;
}

/** One property, while it is compiled. */
interface Draft {
  readonly demanded: Demanded;
  readonly text: PropertyText;
  readonly lambda: Lambda;
  /** The names that have turned out to stand for several values, each with the property's variable for one of them. */
  readonly named: Map<string, { readonly name: WatchedName; readonly variable: Variable }>;
}

const READS_SYNC_VARS = /^(SyncVar|Mailbox)\.|^Machine\.(get|take)$/;

/** What can be applied to a list of threads, or to anything else, without regard to their order. */
const BLIND_TO_ORDER = new Set(
  `length null not abs isSome valOf List.length List.null List.all List.exists List.filter Array.sub Array.length
  CML.sameTid finished ! + - div mod < <= > >= <> ~ ^`.split(/\s+/),
);

function maySeeOrder({ words }: PropertyText, mayBeFunction: (word: string) => boolean): boolean {
  if (!words.includes("threads") && !words.includes("threadsAt")) return false;
  return words.some((word) => word === "[" || word === "::" || (!BLIND_TO_ORDER.has(word) && mayBeFunction(word)));
}

/** Compiles properties, which are SML in either dialect, and gathers what they look at. */
export class PropertyCompiler {
  readonly kinds = new Set<string>();
  readonly watched: WatchedVariables;
  readonly places: OptionText[] = [];
  readonly names: ProgramNames;
  /** Whether some property reads a `SyncVar` or mailbox. */
  readsSyncVars = false;
  private readonly queries = new Map<string, Native>();
  private readonly knownKinds: Set<string>;

  constructor(
    private readonly unit: Unit,
    /** What the program's top level has declared. */
    private readonly program: Scope,
    private readonly basis: Outer,
    isUsers: (file: string) => boolean,
    assumptions: Assumptions,
  ) {
    this.names = new ProgramNames(unit, program);
    this.watched = new WatchedVariables(unit, assumptions);
    this.knownKinds = new Set(unit.lambdas.filter(({ at }) => isUsers(at.file)).map(({ label }) => label));
  }

  compile(demanded: Demanded): Property {
    return readingProperty(demanded, (source) => {
      const text = new PropertyText(source, (name) => this.names.isQualifiedVariable(name));
      const expression = parseExpression(text.source, "sml");
      const lambda = this.unit.newLambda("property", expression.at);
      const draft: Draft = { demanded, text, lambda, named: new Map() };
      const scope = new Scope(this.outerScope(draft));
      const threads = demanded.variables.map(({ name, kind }) => {
        this.observe(kind, expression.at);
        const variable = new Variable(name, lambda);
        scope.define("value", name, { kind: "variable", variable });
        return variable;
      });
      const site: Site = { unit: this.unit, scope, lambda, path: "" };
      const body = guardStack(
        () => expression.at,
        () => compileExpression(expression, site),
      );
      const seesOrder = maySeeOrder(text, (word) => this.mayBeFunction(word, draft));
      const named = [...draft.named.values()];
      const matches: Match[] = [
        { kind: "tuple", items: [...threads, ...named.map(({ variable }) => variable)].map(bind) },
      ];
      const { at } = expression;
      lambda.body = {
        kind: "case",
        subjects: [useVariable(lambda.parameter, lambda, at)],
        arms: [{ matches, body, at }],
        at,
      };
      this.watched.watchCaptures(lambda);
      const names = named.map(({ name }) => name);
      const readsSyncVars = text.words.includes("messages") || this.callsSyncVars(lambda);
      this.readsSyncVars ||= readsSyncVars;
      const sources = this.watched.watch(names, { keepsLast: demanded.role === "atEnd", readsSyncVars });
      return { demanded, lambda, keys: names.map(({ key }) => key), seesOrder, ...sources };
    });
  }

  private callsSyncVars(property: Lambda): boolean {
    const reachable = reachableFrom(property);
    return [...this.unit.users].some(
      ([native, users]) => READS_SYNC_VARS.test(native) && [...users].some((user) => reachable.has(user)),
    );
  }

  private mayBeFunction(word: string, { named }: Draft): boolean {
    if (named.has(word)) return named.get(word)?.name.isRef === false;
    if (Object.hasOwn(QUERIES, word)) return false;
    const binding = this.program.own("value").get(word) ?? this.basis.find("value", word);
    if (binding?.kind === "variable") return binding.variable.watchedAs.size > 0;
    return binding?.kind === "function" || binding?.kind === "lazy" || /^[A-Za-z].*\./.test(word);
  }

  /** The kinds of thread that need a view. A variable could hold any thread, for `finished` to be asked of it. */
  get observedKinds(): ReadonlySet<string> {
    if (!this.queries.has("finished") || this.watched.isEmpty) return this.kinds;
    return new Set(this.unit.lambdas.map(({ label }) => label));
  }

  private observe(kind: string, at: Span): string {
    if (!this.knownKinds.has(kind)) {
      const short = kind.replace(/.*\./, "");
      const hint = this.knownKinds.has(short) ? `did you mean ${quote(short)}?` : didYouMean(kind, this.knownKinds);
      refuse("property", `there is no function called ${quote(kind)} for a thread to run`, at, hint);
    }
    this.kinds.add(kind);
    return kind;
  }

  /** The index of a place among those that threads' views hold. */
  private placeIndex(term: Term, option: string): number {
    const value = term.kind === "constant" ? term.value : undefined;
    if (typeof value !== "string" && typeof value !== "number") {
      refuse("property", "a place is written as a constant", term.at, 'such as "eat", 12 or "12..15"');
    }
    const text = fromBytes(String(value));
    const known = this.places.findIndex((place) => place.text === text);
    return known >= 0 ? known : this.places.push({ text, option }) - 1;
  }

  private native(name: string, run: Primitive): Native {
    if (!this.queries.has(name)) this.queries.set(name, this.unit.newNative(name, run));
    return this.queries.get(name) as Native;
  }

  private query(name: keyof typeof QUERIES, at: Span, argument: Term): Term {
    return apply(constant(this.native(name, QUERIES[name]), at), argument);
  }

  /** The words for threads and places. Their constants are read now, so that the search knows what to keep. */
  private form(name: string, option: string): Meaning | undefined {
    if (name === "finished") return { kind: "constant", value: this.native(name, QUERIES[name]) };
    const place = (term: Term): Term => constant(this.placeIndex(term, option), term.at);
    const expanders: Record<string, (argument: Term) => Term> = {
      threads: (kind) => {
        if (kind.kind !== "constant" || typeof kind.value !== "string") {
          refuse("property", "'threads' takes the name of a function, in quotes", kind.at);
        }
        return this.query("threads", kind.at, constant(this.observe(fromBytes(kind.value), kind.at), kind.at));
      },
      threadsAt: (where) => this.query("threadsAt", where.at, place(where)),
      at: (pair) => {
        if (pair.kind !== "tuple" || pair.items.length !== 2) refuse("property", "write at (THREAD, PLACE)", pair.at);
        return this.query("at", pair.at, { ...pair, items: [pair.items[0], place(pair.items[1])] });
      },
    };
    return Object.hasOwn(expanders, name) ? { kind: "form", expand: expanders[name] } : undefined;
  }

  /** What a name means that the program binds somewhere. */
  private resolve(text: string, { demanded, lambda, named }: Draft): Meaning {
    const { at } = lambda;
    const name = lastPart(text);
    const several = (definitions: readonly Definition[], isRef: boolean): Meaning => {
      const key = definitions.length === this.names.definitions(text).length ? text : `${text} in functions`;
      if (!named.has(text))
        named.set(text, { name: { key, definitions, isRef }, variable: new Variable(name, lambda) });
      return { kind: "variable", variable: named.get(text)?.variable as Variable };
    };
    const all = this.names.definitions(text);
    if (all.some(({ variable }) => variable?.isNewRef)) return several(all, true);

    const visible = text === name || text === `${TOP_LEVEL}.${name}` ? this.program.own("value").get(name) : undefined;
    const isGlobal = ({ owner }: Definition): boolean => owner === this.unit.root;
    const definitions = visible ? all.filter((one) => !isGlobal(one) && text === name) : all;
    if (visible && definitions.length === 0) return visible.kind === "lazy" ? visible.force() : visible;
    if (definitions.length === 0) this.names.refuseUnknown(text, at);
    const meanings = new Set(definitions.map((one) => fullName(name, one)));
    // To bound every variable of a name hides nothing, since the verdict states the bound.
    const isBound = demanded.role === "bound" && !definitions.some((one) => isGlobal(one) || !one.variable);
    if (visible || (meanings.size > 1 && !isBound)) {
      const listed = [...(visible ? [`${TOP_LEVEL}.${name}`] : []), ...meanings];
      refuse("property", ambiguity(text, listed), at, "write one of those");
    }
    const [{ variable, value }] = definitions;
    if (definitions.length === 1 && value !== undefined) return { kind: "constant", value };
    if (definitions.length === 1 && variable && isGlobal(definitions[0])) return { kind: "variable", variable };
    const fixed = definitions.find((one) => !one.variable);
    if (fixed) {
      const message = `line ${fixed.at.line} makes ${quote(name)} a constant, which a property can't see there`;
      refuse("property", message, at, "write its value, or rename it");
    }
    return several(definitions, false);
  }

  private reader(name: string): Meaning | undefined {
    return name === "messages" ? { kind: "constant", value: this.native(name, QUERIES[name]) } : undefined;
  }

  private outerScope(draft: Draft): Outer {
    const { unit, program, basis } = this;
    const value = (spelling: string): Binding | undefined => {
      const name = draft.text.asWritten(spelling);
      const variable: Binding = { kind: "lazy", force: () => this.resolve(name, draft) };
      if (name !== spelling || unit.values.get(name)?.some((one) => one.variable?.isNewRef)) return variable;
      const form = this.form(name, draft.demanded.option);
      const outer = form ?? program.own("value").get(name) ?? basis.find("value", name) ?? this.reader(name);
      if (form || !unit.values.has(name) || outer?.kind === "constructor" || outer?.kind === "exception") return outer;
      return outer && outer.kind !== "variable" && draft.text.isAlwaysApplied(name) ? outer : variable;
    };
    return {
      find: <N extends Namespace>(space: N, name: string): Entry<N> | undefined => {
        if (space === "value") return value(name) as Entry<N> | undefined;
        return program.own(space).get(name) ?? basis.find(space, name);
      },
      visible: (space) => [
        ...unit.values.keys(),
        ...Object.keys(QUERIES),
        ...program.own(space).keys(),
        ...basis.visible(space),
      ],
    };
  }
}
