import { fieldBinding, type Lambda, type Match, type Term, type Variable, variablesOf } from "../compile/core.ts";

/** Where some variables of the program are in scope, whether or not the code there uses them. */
export class VariableScopes {
  /** For each variable, the functions nested in its scope. */
  readonly nested = new Map<Variable, ReadonlySet<Lambda>>();
  /** For each variable, those of its own function that are in scope once it is bound, itself among them. */
  private readonly siblings = new Map<Variable, readonly Variable[]>();
  /** For each function that the one being walked mentions, the variables in scope at every such mention. */
  private mentioned = new Map<Lambda, readonly Variable[]>();

  constructor(
    private readonly variables: ReadonlySet<Variable>,
    lambdas: readonly Lambda[],
  ) {
    for (const owner of new Set([...variables].map((variable) => variable.owner))) {
      this.mentioned = new Map();
      this.walk(owner.body, []);
      // The top level's own frame keeps its variables in scope, and the library's functions must capture none.
      const within = owner.parent ? lambdas.filter(({ parent }) => isWithin(parent, owner)) : [];
      for (const variable of variables) if (variable.owner === owner) this.findNested(variable, within);
    }
  }

  /** The variables that are in scope once this one is bound. */
  companionsOf(variable: Variable): Variable[] {
    const outer = [...this.variables].filter((other) => this.nested.get(other)?.has(variable.owner));
    return [...outer, ...(this.siblings.get(variable) ?? [variable])];
  }

  /** A function is outside a variable's scope if it is mentioned outside it. */
  private findNested(variable: Variable, within: readonly Lambda[]): void {
    const outside = new Set(within.filter((lambda) => this.mentioned.get(lambda)?.includes(variable) === false));
    for (const lambda of outside) for (const next of lambda.mentions) if (within.includes(next)) outside.add(next);
    this.nested.set(variable, new Set(within.filter((lambda) => !outside.has(lambda))));
  }

  private bind(matches: readonly Match[], scope: readonly Variable[]): readonly Variable[] {
    const bound = matches.flatMap(variablesOf).filter((variable) => this.variables.has(variable));
    const inner = [...scope, ...bound];
    for (const variable of bound) this.siblings.set(variable, inner);
    return inner;
  }

  private walk(term: Term, outer: readonly Variable[]): void {
    let scope = outer;
    if (term.kind === "function") {
      const before = this.mentioned.get(term.lambda) ?? scope;
      this.mentioned.set(
        term.lambda,
        before.filter((variable) => scope.includes(variable)),
      );
    } else if (term.kind === "block") {
      for (const statement of term.statements) {
        this.walk(statement.term, scope);
        scope = this.bind([statement.match], scope);
      }
      this.walk(term.result, scope);
    } else if (term.kind === "record") {
      for (const [, field] of term.fields) {
        const statement = fieldBinding(field);
        this.walk(statement?.term ?? field, scope);
        if (statement) scope = this.bind([statement.match], scope);
      }
    } else {
      for (const part of operandsOf(term)) this.walk(part, scope);
      if ("arms" in term) for (const { matches, body } of term.arms) this.walk(body, this.bind(matches, scope));
    }
  }
}

function isWithin(lambda: Lambda | undefined, outer: Lambda): boolean {
  return lambda !== undefined && (lambda === outer || isWithin(lambda.parent, outer));
}

function operandsOf(term: Term): readonly Term[] {
  switch (term.kind) {
    case "apply":
      return [term.callee, term.argument];
    case "tuple":
    case "list":
      return term.items;
    case "if":
      return [term.test, term.yes, term.no];
    case "case":
      return term.subjects;
    case "handle":
      return [term.body];
    case "raise":
      return [term.exception];
    default:
      return [];
  }
}
