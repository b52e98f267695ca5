import type { Value } from "@allways/kernel";
import { type Lambda, type Match, nativeApplied, reachableFrom, type Term, type Variable } from "../compile/core.ts";
import { LIBRARY_FILE } from "../compile/unit.ts";
import { Applied, Native } from "../machine/native.ts";
import { Closure, SmlRecord } from "../machine/values.ts";

// A thread is named for what it does. Projects start threads through wrappers, as in
//   fun fork (name, f) = spawn (fn () => f () handle e => log (name, e))
// so the name is found when the thread is spawned, by following the function values that its body is given.

const DEEPEST_WRAPPER = 5;
const WAITS = /^(CML\.(send|recv|sync|select)|Mailbox\.recv)$/;

/** The variables whose values are known. */
type Environment = Map<Variable, Value>;

class KnownFunction {
  constructor(
    readonly lambda: Lambda,
    readonly environment: Environment,
  ) {}
}

/** A call that a function's body makes, with all its arguments. */
interface Invocation {
  readonly target: KnownFunction;
  /** The caller was handed the function, and does not name it. */
  readonly isGiven: boolean;
  /** It is `f ()`, and nothing looks at the result. */
  readonly isThunk: boolean;
  readonly followsWait: boolean;
}

function bind(match: Match, value: Value, environment: Environment): void {
  if (match.kind === "bind") {
    environment.set(match.variable, value);
    bind(match.inner, value, environment);
  } else if (match.kind === "tuple" && Array.isArray(value)) {
    for (const [at, item] of match.items.entries()) bind(item, value[at], environment);
  } else if (match.kind === "record" && value instanceof SmlRecord) {
    for (const [label, inner] of match.fields) bind(inner, value.values[value.labels.indexOf(label)], environment);
  }
}

function isLoop(lambda: Lambda): boolean {
  return [...lambda.mentions].some((mentioned) => reachableFrom(mentioned).has(lambda));
}

export class ThreadKinds {
  constructor(
    private readonly lambdas: readonly Lambda[],
    /** Those that properties name. A thread that runs one is of that kind, whatever else it does. */
    private readonly wanted: ReadonlySet<string>,
  ) {}

  of(body: Value, argument: Value): string {
    const known = this.asFunction(body);
    if (known === undefined) {
      const native = body instanceof Applied ? body.native : body;
      return native instanceof Native ? native.name.replace(/^.*\./, "") : "fn";
    }
    const { lambda, environment } = known;
    const runs: string[] = [];
    const name = this.nameOf(new KnownFunction(lambda, environment.set(lambda.parameter, argument)), runs, 0);
    return [lambda.label, name, ...runs.reverse()].find((one) => this.wanted.has(one)) ?? name;
  }

  /** Names a call whose arguments are in its environment. `runs` gains the functions that it runs on its caller's behalf. */
  private nameOf({ lambda, environment }: KnownFunction, runs: string[], depth: number): string {
    if (depth === DEEPEST_WRAPPER) return lambda.label;
    const isLibrary = lambda.at.file === LIBRARY_FILE;
    const delegates: (Invocation & { readonly name: string })[] = [];
    const invocations = this.invocationsIn(lambda.body, environment);
    for (const invocation of invocations) {
      const { target, isGiven } = invocation;
      const { label, at } = target.lambda;
      if (at.file === LIBRARY_FILE && !isGiven) continue;
      if (isGiven || lambda.isAnonymous) runs.push(label);
      const isWrapper = [...target.environment.values()].flat().some((value) => this.asFunction(value));
      const name = isGiven || isWrapper ? this.nameOf(target, runs, depth + 1) : label;
      if (isGiven || name !== label) delegates.push({ ...invocation, name, isThunk: invocation.isThunk || !isGiven });
    }
    const thunk = delegates.find(({ isThunk, followsWait }) => isThunk && (lambda.isAnonymous || !followsWait));
    if (isLibrary) return delegates[0]?.name ?? lambda.label;
    if (!lambda.isAnonymous) return thunk && !isLoop(lambda) ? thunk.name : lambda.label;
    const last = invocations.at(-1);
    if (last && !last.isGiven && last.target.lambda.label === lambda.label && isLoop(last.target.lambda))
      return lambda.label;
    const namesItsCallee = !last?.isGiven && !lambda.label.startsWith("fn@");
    return (thunk ?? (namesItsCallee ? undefined : delegates.at(-1)))?.name ?? lambda.label;
  }

  private asFunction(value: Value): KnownFunction | undefined {
    if (!(value instanceof Closure)) return value instanceof KnownFunction ? value : undefined;
    const lambda = this.lambdas[value.code.index];
    return new KnownFunction(
      lambda,
      new Map([...lambda.captures].map((variable, at) => [variable, value.captured[at]])),
    );
  }

  /** The function that an application enters, with its argument bound. */
  private entered({ callee, argument }: Term & { kind: "apply" }, environment: Environment): KnownFunction | undefined {
    const known = this.asFunction(this.valueOf(callee, environment));
    if (known === undefined) return undefined;
    const given = this.valueOf(argument, environment);
    return new KnownFunction(known.lambda, new Map(known.environment).set(known.lambda.parameter, given));
  }

  private valueOf(term: Term, environment: Environment): Value {
    switch (term.kind) {
      case "variable":
        return environment.get(term.variable);
      case "function":
        return new KnownFunction(term.lambda, environment);
      case "tuple":
        return term.items.map((item) => this.valueOf(item, environment));
      case "record": {
        const values = term.fields.map(([, field]) => this.valueOf(field, environment));
        return new SmlRecord(term.fields.map(([label]) => label).join(" "), values);
      }
      case "apply": {
        const call = this.entered(term, environment);
        return call?.lambda.body.kind === "function"
          ? new KnownFunction(call.lambda.body.lambda, call.environment)
          : undefined;
      }
      default:
        return undefined;
    }
  }

  /** In the order of the text. A call that is a lone argument is left out: `spawn (make 1)` runs elsewhere. */
  private invocationsIn(body: Term, environment: Environment): Invocation[] {
    const found: Invocation[] = [];
    let followsWait = false;
    const visit = (term: Term, isUsed: boolean): void => {
      if (term.kind === "block") {
        for (const { match, term: part } of term.statements) {
          visit(part, match.kind !== "any" && !(match.kind === "tuple" && match.items.length === 0));
          bind(match, this.valueOf(part, environment), environment);
        }
        visit(term.result, isUsed);
      } else if (term.kind === "if") {
        for (const part of [term.test, term.yes, term.no]) visit(part, isUsed || part === term.test);
      } else if (term.kind === "case") {
        for (const subject of term.subjects) visit(subject, true);
        for (const arm of term.arms) {
          for (const [at, match] of arm.matches.entries())
            bind(match, this.valueOf(term.subjects[at], environment), environment);
          visit(arm.body, isUsed);
        }
      } else if (term.kind === "handle") visit(term.body, isUsed);
      else if (term.kind === "tuple") for (const item of term.items) visit(item, true);
      else if (term.kind === "apply") {
        const { argument } = term;
        const native = nativeApplied(term) ?? "";
        const isComposition = term.at.file === LIBRARY_FILE;
        if (argument.kind === "tuple" || native === "ignore" || isComposition) visit(argument, native !== "ignore");
        const target = this.entered(term, environment);
        if (target && target.lambda.body.kind !== "function") {
          let { callee } = term;
          while (callee.kind === "apply") callee = callee.callee;
          const isUnit = argument.kind === "constant" && Array.isArray(argument.value);
          found.push({ target, isGiven: callee.kind === "variable", isThunk: isUnit && !isUsed, followsWait });
        }
        followsWait ||= WAITS.test(native);
      }
    };
    visit(body, false);
    return found;
  }
}
