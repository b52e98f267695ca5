import { quote, refuse } from "@allways/syntax";
import type { Clause, Identifier, Pattern } from "../syntax/ast.ts";
import { infixOf } from "./fixity.ts";
import type { Scope } from "./scope.ts";

interface Head {
  readonly name: Identifier;
  readonly patterns: readonly Pattern[];
}

/** Finds the function's name among the patterns of `fun f a b`, `fun a f b` or `fun (a f b) c`. */
function splitHead({ head }: Clause, scope: Scope): Head {
  const infixed = (atoms: readonly Pattern[], rest: readonly Pattern[]): Head | undefined => {
    const [left, name, right] = atoms;
    if (atoms.length !== 3 || name.kind !== "name" || !infixOf(name, scope)) return undefined;
    return { name, patterns: [{ kind: "tuple", items: [left, right], at: left.at }, ...rest] };
  };
  const [first, ...rest] = head;
  const split = infixed(head, []) ?? (first.kind === "atoms" ? infixed(first.items, rest) : undefined);
  if (split) return split;
  if (first.kind !== "name" || first.text.includes(".")) refuse("syntax", "expected the name of a function", first.at);
  if (rest.length === 0) refuse("syntax", `the function ${quote(first.text)} has no parameter`, first.at);
  const operator = rest.find((pattern) => infixOf(pattern, scope));
  if (operator) refuse("syntax", "a parameter with an infix constructor needs brackets", operator.at);
  return { name: first, patterns: rest };
}

/** The name of the function that some clauses define, and the patterns of each. */
export function splitClauses(
  clauses: readonly Clause[],
  scope: Scope,
): { name: Identifier; parameters: (readonly Pattern[])[] } {
  const heads = clauses.map((clause) => splitHead(clause, scope));
  const [first] = heads;
  const label = quote(first.name.text);
  for (const { name, patterns } of heads) {
    if (name.text !== first.name.text) refuse("syntax", `a clause of ${label} defines ${quote(name.text)}`, name.at);
    if (patterns.length !== first.patterns.length) {
      refuse("syntax", `the clauses of ${label} differ in their number of parameters`, name.at);
    }
  }
  return { name: first.name, parameters: heads.map(({ patterns }) => patterns) };
}
