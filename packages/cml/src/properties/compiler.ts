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
import type { Native } from "../machine/native.ts";
import { parseExpression } from "../syntax/parser.ts";
import { scan } from "../syntax/scanner.ts";
import { QUERIES } from "./queries.ts";

export interface Property {
  readonly demanded: Demanded;
  /** It takes a tuple of the bound threads, and then of one ref for each of `refs`. */
  readonly lambda: Lambda;
  readonly refs: readonly string[];
  /** Whether its result might depend on the order in which threads are listed. */
  readonly seesOrder: boolean;
}

/** What can be applied to a list of threads, or to anything else, without regard to their order. */
const BLIND_TO_ORDER = new Set(
  `length null not abs isSome valOf List.length List.null List.all List.exists List.filter Array.sub Array.length
  CML.sameTid finished ! + - div mod < <= > >= <> ~ ^`.split(/\s+/),
);

function maySeeOrder(source: SourceText, scope: Scope): boolean {
  const words = scan(new LineMap(source), "sml").map(({ start, end }) => source.text.slice(start, end));
  const isFunction = (word: string): boolean => {
    const binding = scope.find("value", word);
    const { kind } = (binding?.kind === "lazy" ? binding.force() : binding) ?? {};
    return kind === "function" || (binding?.kind === "lazy" && kind === "constant") || /^[A-Za-z].*\./.test(word);
  };
  if (!words.includes("threads") && !words.includes("threadsAt")) return false;
  return words.some((word) => word === "[" || word === "::" || (!BLIND_TO_ORDER.has(word) && isFunction(word)));
}

/** Compiles properties, which are SML in either dialect, and gathers what they look at. */
export class PropertyCompiler {
  readonly kinds = new Set<string>();
  readonly refs = new Set<string>();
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
    this.knownKinds = new Set(unit.lambdas.filter(({ at }) => isUsers(at.file)).map(({ label }) => label));
  }

  compile(demanded: Demanded): Property {
    return readingProperty(demanded, (source) => {
      const expression = parseExpression(source, "sml");
      const lambda = this.unit.newLambda("property", expression.at);
      const refs = new Map<string, Variable>();
      const scope = new Scope(this.outerScope(lambda, refs, demanded.option));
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
      const seesOrder = maySeeOrder(source, scope);
      const matches: Match[] = [{ kind: "tuple", items: [...threads, ...refs.values()].map(bind) }];
      const { at } = expression;
      lambda.body = {
        kind: "case",
        subjects: [useVariable(lambda.parameter, lambda, at)],
        arms: [{ matches, body, at }],
        at,
      };
      return { demanded, lambda, refs: [...refs.keys()], seesOrder };
    });
  }

  /** The kinds of thread that need a view. A ref could hold any thread, for `finished` to be asked of it. */
  get observedKinds(): ReadonlySet<string> {
    return this.queries.has("finished") && this.refs.size > 0 ? this.knownKinds : this.kinds;
  }

  private observe(kind: string, at: Span): string {
    if (!this.knownKinds.has(kind)) {
      refuse(
        "property",
        `there is no function called ${quote(kind)} for a thread to run`,
        at,
        didYouMean(kind, this.knownKinds),
      );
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

  private native(name: keyof typeof QUERIES): Native {
    if (!this.queries.has(name)) this.queries.set(name, this.unit.newNative(name, QUERIES[name]));
    return this.queries.get(name) as Native;
  }

  private query(name: keyof typeof QUERIES, at: Span, argument: Term): Term {
    return apply(constant(this.native(name), at), argument);
  }

  /** The words for threads and places. Their constants are read now, so that the search knows what to keep. */
  private form(name: string, option: string): Meaning | undefined {
    if (name === "finished") return { kind: "constant", value: this.native(name) };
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

  private outerScope(lambda: Lambda, refs: Map<string, Variable>, option: string): Outer {
    const { unit, program, basis } = this;
    const value = (name: string): Binding | undefined => {
      if (!unit.refs.has(name))
        return this.form(name, option) ?? program.own("value").get(name) ?? basis.find("value", name);
      return {
        kind: "lazy",
        force: (): Meaning => {
          this.refs.add(name);
          if (!refs.has(name)) refs.set(name, new Variable(name, lambda));
          return { kind: "variable", variable: refs.get(name) as Variable };
        },
      };
    };
    return {
      find: <N extends Namespace>(space: N, name: string): Entry<N> | undefined => {
        if (space === "value") return value(name) as Entry<N> | undefined;
        return program.own(space).get(name) ?? basis.find(space, name);
      },
      visible: (space) => [
        ...unit.refs.keys(),
        ...Object.keys(QUERIES),
        ...program.own(space).keys(),
        ...basis.visible(space),
      ],
    };
  }
}
