import { quote, refuse } from "@allways/syntax";
import type { Expression, Fixity, Identifier, Pattern } from "../syntax/ast.ts";
import type { Scope } from "./scope.ts";

type Infix = Exclude<Fixity, "nonfix">;

export function infixOf(atom: Expression | Pattern | undefined, scope: Scope): Infix | undefined {
  const fixity = atom?.kind === "name" && !atom.afterOp ? scope.find("fixity", atom.text) : undefined;
  return fixity === "nonfix" ? undefined : fixity;
}

export interface Grouping<Atom, Result> {
  /** One or more atoms side by side. */
  application(atoms: readonly Atom[]): Result;
  infix(operator: Identifier, left: Result, right: Result): Result;
}

/** Groups a run of atoms by the fixities in scope. */
export function group<Atom extends Expression | Pattern, Result>(
  atoms: readonly Atom[],
  scope: Scope,
  grouping: Grouping<Atom, Result>,
): Result {
  // SML/NJ takes a lone operator in brackets as the function itself.
  if (atoms.length === 1) return grouping.application(atoms);
  const operands: Result[] = [];
  const operators: { readonly name: Identifier; readonly fixity: Infix }[] = [];
  const reduceWhile = (binds: (earlier: Infix) => boolean): void => {
    for (let top = operators.at(-1); top && binds(top.fixity); top = operators.at(-1)) {
      const [left, right] = operands.splice(-2);
      operands.push(grouping.infix(top.name, left, right));
      operators.pop();
    }
  };
  let start = 0;
  atoms.forEach((atom, index) => {
    const fixity = infixOf(atom, scope);
    if (!fixity) return;
    const name = atom as Identifier;
    if (index === start || index === atoms.length - 1) {
      const message = `the operator ${quote(name.text)} has nothing on its ${index === start ? "left" : "right"}`;
      const negation = name.text === "-" && index === start ? "negation is written ~" : undefined;
      refuse("syntax", message, name.at, negation ?? `to use it as a function, write op ${name.text}`);
    }
    operands.push(grouping.application(atoms.slice(start, index)));
    reduceWhile(({ level }) => level > fixity.level || (level === fixity.level && !fixity.right));
    operators.push({ name, fixity });
    start = index + 1;
  });
  operands.push(grouping.application(atoms.slice(start)));
  reduceWhile(() => true);
  return operands[0];
}
