import { expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";

const { ends, refusal } = programsIn("a.asml");
const A = "class A { x as Int, F(n as Int) as Int do n },\n";
const AB = `${A}class B extends A {} :\n`;
const MAP = "let m = new Int -> Bool {} do\n";
const MIXED = "(try 1 catch e : true)";

test.each([
  ["", "1:1 the program is empty"],
  ["1 +", "1:4 expected an expression, but found the end of the program"],
  ["let x = 1 x", "1:11 expected"],
  ["if true then 1", "1:15 expected"],
  ["class A { x as } : 1", "1:16 expected a type, but found '}'"],
  ["1 < 2 < 3", "1:7 "],
  ["0x10", "1:1 '0x10' is not a decimal number"],
  ["1 != 2", "1:3 there is no '!=' (write <>)"],
  ["1 $ 2", "1:3 "],
  ["let x = 1 do x := 2", "1:14 ':=' needs a field or a key of a map on its left (a variable never changes"],
  [`${AB}remove new A(1).x`, "3:8 'remove' needs a key of a map"],
  ["class A { F() as Int do F() } : 1", "1:25 a call needs a receiver (in a method, write me.F(…))"],
  ["class A {}, class A {} : 1", "1:19 the class 'A' is declared twice"],
  ["class Node {}, class B extends Nod {} : 1", "1:32 there is no class 'Nod' (did you mean 'Node'?)"],
  ["class A extends B {}, class B extends A {} : 1", "1:7 the class 'A' inherits from itself"],
  ["class A { x as Int, x() as Int do 1 } : 1", "1:21 the member 'x' is declared twice"],
  ["class A { F(a as Int, a as Int) as Int do 1 } : 1", "1:23 the parameter 'a' is declared twice"],
  [`${A}class B extends A { x as Int } : 1`, "2:21 B already inherits a field 'x' from A"],
  [`${A}class B extends A { F as Int } : 1`, "2:21 B already inherits a method 'F' from A"],
  [`${A}class B extends A { F(n as Bool) as Int do 1 } : 1`, "2:21 'F' must keep the parameter types"],
  [`${A}class B extends A { F(n as Int) as Bool do true } : 1`, "2:21 'F' returns Bool, but overrides"],
  ["class A { x as Boolean } : 1", "1:16 there is no class 'Boolean'"],
  ["class A { F() as Int do true } : 1", "1:25 the result of F must be Int, but this is Bool"],
  ["class A { x as Int, F() as Int do x } : 1", "1:35 'x' is not defined (a field is read as me.x)"],
  ["let count = 1 do cuont", "1:18 'cuont' is not defined (did you mean 'count'?)"],
  ["(let x = 1 do x) + x", "1:20 'x' is not defined"],
  ["me", "1:1 'me' has a meaning only in a method"],
  [`${AB}new A()`, "3:5 'A' takes 1 argument, but is given 0"],
  [`${AB}new B(true)`, "3:7 argument 1 of B must be Int, but this is Bool"],
  [`${AB}new A(1).F(1, 2)`, "3:10 'F' takes 1 argument, but is given 2"],
  [`${AB}new A(1).F(null)`, "3:12 argument 1 of F must be Int, but this is Null"],
  [`${AB}new A(1).y`, "3:10 A has no field 'y'"],
  [`${AB}(new A(1) as Object).F(1)`, "3:22 Object has no method 'F'"],
  [`${AB}new A(1).x := void`, "3:15 the value of x must be Int, but this is Void"],
  [`${AB}new A {}`, "3:1 braces make a map, but A is not a map type"],
  ["null.x", "1:6 Null has no field 'x'"],
  ["new Int -> Bool {true |-> true}", "1:18 the key must be Int"],
  ["new Int -> Bool {1 |-> 1}", "1:24 the value must be Bool"],
  [`${MAP}m[true]`, "2:3 the key must be Int"],
  [`${MAP}m[1] := 1`, "2:9 the value must be Bool"],
  [`${MAP}remove m[void]`, "2:10 the key must be Int"],
  [`${MAP}choose k in m do not k`, "2:22 an operand of 'not' must be Bool, but this is Int"],
  ["1[1]", "1:1 a map is needed here, but this is Int"],
  ["forall k in 3 do k", "1:13 a map is needed here"],
  ["if 1 then 2 else 3", "1:4 a condition must be Bool"],
  ["while void do 1", "1:7 a condition must be Bool"],
  ["assert 1", "1:8 what is asserted must be Bool"],
  ["true + 1", "1:1 an operand of '+' must be Int"],
  ["if true then 1 else void", "1:21 this branch is Void, which has nothing in common with the Int before it"],
  ["1 [] null", "1:6 this branch is Null"],
  ["1 = true", "1:1 Int and Bool have no value in common"],
  [`${AB}1 is A`, "3:1 Int and A have no value in common"],
  [`${AB}new A(1) as Int`, "3:1 A and Int have no value in common"],
  [`${MIXED} + 1`, "1:2 this value can be of unrelated types"],
  [`${MIXED} = ${MIXED}`, "1:2 this value can be of unrelated types"],
  [`let x = ${MIXED} do 1`, "1:10 this value can be of unrelated types"],
  ["(while false do 1) + 1", "1:2 an operand of '+' must be Int, but this is Void"],
])("%j is refused", async (text, message) => {
  expect((await refusal(text)).slice(0, message.length)).toBe(message);
});

test.each([
  ["a class declared before its parent", "class B extends A { y as Int }, class A { x as Int } : new B(1, 2).y", "2"],
  ["a narrower result", "class A { F() as A do me }, class B extends A { F() as B do me } : new B().F()", "B"],
  ["a throw as any operand", "try (throw e).x + (throw e)[1] + (throw e).F() catch e : 1", "1"],
  ["the join of siblings", `${A}class B extends A {}, class C extends A {} : (new B(1) [] new C(1)).x`, "1"],
  ["the join of maps", `${AB}(new Int -> A {1 |-> null} [] new Int -> B {1 |-> null})[1] = null`, "true"],
  ["maps below Object", "(new Int -> Int {} [] new Bool -> Int {}) is Object", "true"],
  ["null as any object", `${AB}(null as B) is Int -> Int`, "true"],
  ["a map of maps", "new (Int -> Int) -> Int -> Int {}", "(Int -> Int) -> Int -> Int"],
  ["a mixed try that is discarded", `${MIXED}; ${MIXED} || 5`, "5"],
  ["a let within a form", "1 || let x = 2 do x; x + 1", "3"],
  ["names of the host", "class constructor { __proto__ as Int } : let é = new constructor(4) do é.__proto__", "4"],
  ["'at' as a name", "class A { at(at as Int) as Int do at } : new A().at(1)", "1"],
])("%s is accepted", async (_, text, value) => {
  expect(await ends(text)).toEqual([value]);
});
