import { expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";

const { ends, refusal } = programsIn("a.pgoth");
/** What is given starts on line 2. */
const main = (text) => `class Main\n${text}\nend`;
const body = (text) =>
  `class Box(v) fragment 1 priv v end end class Main fragment 1 priv x do\n${text}\nend
   fragment 2 priv other end method take(a) on 1 var a do a end end end`;

test.each([
  ["// nothing", "1:1 the program is empty"],
  ["class Main end", "1:12 expected"],
  [body("x := 1;"), "3:1 expected a statement, but found 'end'"],
  [body("x := "), "3:1 expected an expression, but found 'end'"],
  [body("x := <1, x>"), "2:10 expected a constant, but found 'x'"],
  [body("x := 2 * 3"), "2:8 there is no '*' (POLYGOTH has no multiplication)"],
  [body("x := true"), "2:6 'true' is not declared on fragment 1 (the Booleans are tt and ff)"],
  [body("x := 1 <= 2"), "2:8 POLYGOTH has no '<=' (write: not a > b)"],
  [body("x := x.v"), "2:6 'x.v' has a meaning only in a property"],
  ["class Other fragment 1 end end", "1:7 there is no class Main"],
  ["class Main(n) fragment 1 priv n end end", "1:12 Main can have no parameters"],
  [`${main("fragment 1 end")}\n${main("fragment 1 end")}`, "4:7 the class 'Main' is declared twice"],
  [main("fragment 1 end method m() on 1 do 1 end end\nmethod m() on 1 do 1 end end"), "3:8 the method 'm' is declared"],
  [main("fragment 1 end\nmethod init() on 1 do 1 end end"), "3:8 'init' is reserved"],
  [main("fragment 2 end"), "2:10 fragments are numbered in order, so this one must be 1"],
  [main("fragment 1 end\nmethod m() on 2 do 1 end end"), "3:15 Main has no fragment '2'"],
  [main("fragment 1 end\nmethod m() on 0 do 1 end end"), "3:15 Main has no fragment '0'"],
  [main("fragment 1 end method m() on 1 do 1 end\non 1 do 2 end end"), "3:4 m already has a block on fragment 1"],
  [main("fragment 1 part p end"), "2:17 the part 'p' is in no 'virtual' list"],
  [main("virtual g = <p>\nfragment 1 end"), "2:14 no fragment declares the part 'p'"],
  [main("virtual g = <p, p>\nfragment 1 part p end"), "2:17 the part 'p' is already in a 'virtual' list"],
  [main("virtual g = <p>\nfragment 1 part p end\nfragment 2 part p end"), "4:17 the variable 'p' is declared twice"],
  [main("virtual p = <p>\nfragment 1 part p end"), "3:17 the variable 'p' is declared twice"],
  [main("virtual g = <p>\nfragment 1 part p priv g end"), "3:24 'g' would hide a variable"],
  [main("fragment 1 priv a, a end"), "2:20 the variable 'a' is declared twice"],
  [main("fragment 1 priv a end\nmethod m() on 1 var a do 1 end end"), "3:21 'a' would hide a variable"],
  [main("fragment 1 end\nmethod m(a, a) on 1 var a do 1 end end"), "3:13 the parameter 'a' is declared twice"],
  [main("fragment 1 end\nmethod m(a) on 1 do 1 end end"), "3:10 the parameter 'a' is in no block's 'var' list"],
  [`class Box(v) fragment 1 end end ${main("fragment 1 end")}`, "1:11 the parameter 'v' is in no fragment's 'priv'"],
  [
    main("fragment 1 end fragment 2 end method m(a) on 1 var a do a end\non 2 do a end end"),
    "3:9 'a' is not declared on fragment 2 (add the parameter to the 'var' list here)",
  ],
  [body("y := 1"), "2:1 'y' is not declared on fragment 1 (did you mean 'x'?)"],
  [body("print other"), "2:7 'other' is not declared on fragment 1 (it is private to fragment 2)"],
  [body("tkae(1)"), "2:1 Main has no method 'tkae' (did you mean 'take'?)"],
  [body("init()"), "2:1 Main has no method 'init'"],
  [body("take()"), "2:1 take takes (a), but is given 0 here"],
  [body("cocall take(b := 1)"), "2:13 take has no parameter 'b'"],
  [body("new Bax(1)"), "2:5 there is no class 'Bax' (did you mean 'Box'?)"],
  [body("new Box(1, 2)"), "2:5 Box takes (v), but is given 2 here"],
  [body("conew Box(w := 1)"), "2:11 Box has no parameter 'w'"],
])("%j is refused", async (text, message) => {
  expect((await refusal(text)).slice(0, message.length)).toBe(message);
});

test.each([
  ["one name on two fragments", main("fragment 1 priv a do a := 1 end fragment 2 priv a do print a end"), "nil"],
  [
    "a local named as another fragment's private",
    main("fragment 1 priv a do print m(2) end fragment 2 end method m(a) on 2 var a do a end end"),
    "2",
  ],
  [
    "blocks out of order",
    main("fragment 1 do print m() end fragment 2 end method m() on 2 do 2 end on 1 do 1 end end"),
    "<1, 2>",
  ],
  [
    "names of the host",
    main(
      "fragment 1 priv __proto__, é do __proto__ := constructor(); print __proto__ end method constructor() on 1 do 1 end end",
    ),
    "1",
  ],
  [
    "the words of properties",
    main("fragment 1 priv all, in do all := at(1); print all end method at(some) on 1 var some do some end end"),
    "1",
  ],
  ["negative constants", body("print 1 -2 - -3; print <<-1>, <tt, nil>>"), "2 <-1, <tt, nil>>"],
  ["an unknown message that is never sent", body("if ff then x ! nothing() end"), ""],
])("%s is accepted", async (_, text, output) => {
  expect(await ends(text)).toEqual([output]);
});
