import type { Expression as Demanded } from "@allways/kernel";
import {
  didYouMean,
  guardStack,
  LineMap,
  type OptionText,
  quote,
  readingProperty,
  refuse,
  type SourceText,
  type Span,
} from "@allways/syntax";
import { apply, bind, constant, type Lambda, type Match, type Term, useVariable, Variable } from "../compile/core.ts";
import { compileExpression } from "../compile/expressions.ts";
import { type Binding, type Entry, type Meaning, type Namespace, type Outer, Scope } from "../compile/scope.ts";
import type { Site, Unit } from "../compile/unit.ts";
import type { Native, Primitive } from "../machine/native.ts";
import { parseExpression } from "../syntax/parser.ts";
import { scan } from "../syntax/scanner.ts";
import { ifBound, QUERIES } from "./queries.ts";
import { WatchedVariables } from "./watched.ts";

export interface Property {
  readonly demanded: Demanded;
  /** It takes a tuple of the bound threads, and then of one value for each of `names`. */
  readonly lambda: Lambda;
  readonly names: readonly string[];
  /** Whether its result might depend on the order in which threads are listed. */
  readonly seesOrder: boolean;
}

/** What can be applied to a list of threads, or to anything else, without regard to their order. */
const BLIND_TO_ORDER = new Set(
  `length null not abs isSome valOf List.length List.null List.all List.exists List.filter Array.sub Array.length
  CML.sameTid finished ! + - div mod < <= > >= <> ~ ^`.split(/\s+/),
);

function maySeeOrder(source: SourceText, mayBeFunction: (word: string) => boolean): boolean {
  const words = scan(new LineMap(source), "sml").map(({ start, end }) => source.text.slice(start, end));
  if (!words.includes("threads") && !words.includes("threadsAt")) return false;
  return words.some((word) => word === "[" || word === "::" || (!BLIND_TO_ORDER.has(word) && mayBeFunction(word)));
}

/** Compiles properties, which are SML in either dialect, and gathers what they look at. */
export class PropertyCompiler {
  readonly kinds = new Set<string>();
  readonly watched: WatchedVariables;
  readonly places: OptionText[] = [];
  private readonly queries = new Map<string, Native>();
  private readonly knownKinds: Set<string>;

  constructor(
    private readonly unit: Unit,
    /** What the program's top level has declared. */
    private readonly program: Scope,
    private readonly basis: Outer,
    isUsers: (file: string) => boolean,
  ) {
    this.watched = new WatchedVariables(unit);
    this.knownKinds = new Set(unit.lambdas.filter(({ at }) => isUsers(at.file)).map(({ label }) => label));
  }

  compile(demanded: Demanded): Property {
    return readingProperty(demanded, (source) => {
      const expression = parseExpression(source, "sml");
      const lambda = this.unit.newLambda("property", expression.at);
      const named = new Map<string, Variable>();
      const scope = new Scope(this.outerScope(lambda, named, demanded.option));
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
      const seesOrder = maySeeOrder(source, (word) => this.mayBeFunction(word, named));
      const matches: Match[] = [{ kind: "tuple", items: [...threads, ...named.values()].map(bind) }];
      const { at } = expression;
      lambda.body = {
        kind: "case",
        subjects: [useVariable(lambda.parameter, lambda, at)],
        arms: [{ matches, body, at }],
        at,
      };
      this.watched.watchCaptures(lambda);
      return { demanded, lambda, names: [...named.keys()], seesOrder };
    });
  }

  private mayBeFunction(word: string, named: ReadonlyMap<string, Variable>): boolean {
    if (named.has(word)) return !this.watched.namesRefs(word);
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
    const text = String(value);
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
        return this.query("threads", kind.at, constant(this.observe(kind.value, kind.at), kind.at));
      },
      threadsAt: (where) => this.query("threadsAt", where.at, place(where)),
      at: (pair) => {
        if (pair.kind !== "tuple" || pair.items.length !== 2) refuse("property", "write at (THREAD, PLACE)", pair.at);
        return this.query("at", pair.at, { ...pair, items: [pair.items[0], place(pair.items[1])] });
      },
    };
    return Object.hasOwn(expanders, name) ? { kind: "form", expand: expanders[name] } : undefined;
  }

  private outerScope(lambda: Lambda, named: Map<string, Variable>, option: string): Outer {
    const { unit, program, basis, watched } = this;
    const everyValue = (name: string): Binding => ({
      kind: "lazy",
      force: (): Meaning => {
        watched.watchName(name, lambda.at);
        if (!named.has(name)) named.set(name, new Variable(name, lambda));
        return { kind: "variable", variable: named.get(name) as Variable, through: this.native("ifBound", ifBound) };
      },
    });
    const value = (name: string): Binding | undefined => {
      if (watched.namesRefs(name)) return everyValue(name);
      const outer = this.form(name, option) ?? program.own("value").get(name) ?? basis.find("value", name);
      return outer ?? (unit.values.has(name) ? everyValue(name) : undefined);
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
