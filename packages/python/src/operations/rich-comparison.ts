import type { Host } from "../host.ts";
import { OPERATOR_NAMES, PyInstance, unwrap } from "../model/instance.ts";
import type { Ordering, PyValue } from "../model/object.ts";
import { BuiltinClass, TYPES, typeOf } from "../model/types.ts";
import { numberOf } from "../values/numbers.ts";
import { PySet } from "../values/set.ts";
import { compare, MIRRORED, truth } from "./comparison.ts";

export type RichOperator = Ordering | "==" | "!=";

function areOfOneKind(a: PyValue, b: PyValue): boolean {
  if (numberOf(a) !== undefined) return numberOf(b) !== undefined;
  if (a instanceof PySet) return b instanceof PySet;
  const root = typeOf(a).mro.at(-2);
  return root instanceof BuiltinClass && typeOf(b).inherits(root);
}

/** What the class of `self` says, or `undefined` if it declines. */
function answerOf(host: Host, operator: RichOperator, self: PyValue, other: PyValue): PyValue | undefined {
  if (self instanceof PyInstance) {
    const name = `__${operator === "==" ? "eq" : operator === "!=" ? "ne" : OPERATOR_NAMES[operator]}__`;
    if (self.defines(host, name)) return self.special(host, name, [other]);
    if (self.wrapped === undefined && operator === "!=") {
      const answer = answerOf(host, "==", self, other);
      return answer === undefined ? undefined : !truth(host, answer);
    }
    if (operator === "==" && self.type.inherits(TYPES.SimpleNamespace) && typeOf(other).inherits(TYPES.SimpleNamespace))
      return compare(host, operator, self.toDict(), (other as PyInstance).toDict());
  }
  const [a, b] = [unwrap(self), unwrap(other)];
  if (a instanceof PyInstance || b instanceof PyInstance || !areOfOneKind(a, b)) return undefined;
  return compare(host, operator, a, b);
}

/** Whether the right operand is asked first, because its class extends that of the left one. */
export function takesPrecedence(right: PyValue, left: PyValue): boolean {
  return right instanceof PyInstance && !right.type.isSame(typeOf(left)) && right.type.inherits(typeOf(left));
}

/** A comparison with an object of the program on either side. It gives `undefined` if both sides decline. */
export function richCompare(host: Host, operator: RichOperator, a: PyValue, b: PyValue): PyValue | undefined {
  const mirrored = operator === "==" || operator === "!=" ? operator : MIRRORED[operator];
  const isSwapped = takesPrecedence(b, a);
  const first = isSwapped ? answerOf(host, mirrored, b, a) : answerOf(host, operator, a, b);
  if (first !== undefined) return first;
  return isSwapped ? answerOf(host, operator, a, b) : answerOf(host, mirrored, b, a);
}
