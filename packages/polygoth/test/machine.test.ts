import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";

const { ends, verdict, refusal } = programsIn("a.pgoth");

const BOX = `class Box(v) fragment 1 priv v end
  method get() on 1 do v end end method add(n) on 1 var n do v + n end end
  method put(n) on 1 var n do v := n end end end`;
const alone = (text) =>
  `${BOX} class Main virtual pair = <l, r> fragment 1 part l, r priv x do ${text} end
   method two(a, b) on 1 var a, b do a - b end end end`;

async function inBothModes(text, options, expected) {
  for (const literal of [false, true]) expect((await verdict(text, { ...options, literal })).verdict).toBe(expected);
}

describe("section 7.1 of the paper", () => {
  const example = readFileSync("test/conformance/polygoth/partial-example.pgoth", "utf8");

  test.each([2, 3, 4])("y can reach %i", (y) => inBothModes(example, { sometimes: `y = ${y}` }, "verified"));
  test("y can reach nothing else", () => inBothModes(example, { invariant: "y > 0 and y < 5" }, "verified"));
  test("y never ends as 3", () => inBothModes(example, { atEnd: "y = 2 or y = 4" }, "verified"));
});

describe("rules", () => {
  test.each([
    ["an operator is a message to an object too", alone("print new Box(1) + 2"), ["3"]],
    ["an object prints as its class", alone("pair := <1, 2>; l := self; print pair"), ["<Main, 2>"]],
    ["integers are exact", alone("print 9007199254740991 + 9007199254740991 - 1"), ["18014398509481981"]],
    ["division rounds down", alone("print 7 div -2; print 7 mod -2; print -6 mod 2"), ["-4 -1 0"]],
    ["a call to oneself waits for ever", alone("self ! two(1, 2)"), ["deadlock"]],
    ["a party of one", alone("print cocall two(b := 1, a := 5)"), ["4"]],
    [
      "a body of Main frees its fragment as it ends",
      "class Main fragment 1 do print self ! m() end fragment 2 do print 1 end method m() on 2 do 2 end end end",
      ["1 2"],
    ],
    [
      "the bodies of a new object free their fragments together",
      `class A fragment 1 do self ! m() end fragment 2 end method m() on 2 do 1 end end end
       class Main fragment 1 do new A() end end`,
      ["deadlock"],
    ],
    [
      "a private variable is shared with the calls that cut in",
      `class Main fragment 1 do set() end fragment 2 priv x do x := 1; print x end
       method set() on 2 do x := 2 end end end`,
      ["1", "2"],
    ],
    [
      "a fault does not hide what others print before it",
      "class Main fragment 1 do print 1; assert ff end fragment 2 do print 2 end end",
      ["1 2 error", "1 error", "2 1 error"],
    ],
    [
      "coordinated calls to different objects do not meet",
      `${BOX} class Main fragment 1 do cometh new Box(1) ! get() end fragment 2 do cometh new Box(1) ! get() end end`,
      ["deadlock"],
    ],
    [
      "a return waits while its caller is suspended",
      `class Main fragment 1 do slow(); print 1 end fragment 2 end fragment 3 do cut() end
       method slow() on 2 do nil end end method cut() on 1 do print 2; print 3 end end end`,
      ["1 2 3", "2 3 1"],
    ],
  ])("%s", async (_, text, expected) => {
    expect(await ends(text)).toEqual(expected);
    expect(await ends(text, { literal: true })).toEqual(expected);
  });

  test.each([
    ["1 div 0", "divides by zero"],
    ["1 mod 0", "divides by zero"],
    ["x + 1", "nil does not understand the message add"],
    ["<1, 2>= 1", "<1, 2> does not understand the message equal"],
    ["tt = tt", "tt does not understand the message equal"],
    ["1 + tt", "needs one integer"],
    ["tt ! not(tt)", "needs no argument"],
    ["new Box(1) ! gone()", "Box#1 does not understand the message gone"],
    ["new Box(1) ! init(1)", "does not understand the message init"],
    ["new Box(1) ! put()", "put takes (n), but is given 0"],
    ["cometh 1 ! add(n := 1)", "can't be sent to 1"],
    ["cometh new Box(1) ! put(m := 1)", "put has no parameter m"],
    ["cocall two(a := 1)", "no caller gives the parameter b"],
    ["cocall two(a := 1, a := 2, b := 3)", "a of two is given twice"],
    ["if 1 then 2 end", "a condition must be tt or ff"],
    ["pair := <1, 2, 3>", "pair has 2 parts"],
    ["assert 1", "the assertion 1 is 1"],
  ])("%s is a fault", async (text, message) => {
    expect((await verdict(alone(text))).violation).toMatchObject({
      line: 3,
      message: expect.stringContaining(message),
    });
  });

  test("objects that are made and dropped for ever leave the states finite", async () => {
    const text = `${BOX} class Main fragment 1 priv a do while tt do a := new Box(1); a ! get() end end
      fragment 2 priv a do while tt do a := new Box(2) end end end`;
    expect((await verdict(text)).verdict).toBe("verified");
  });

  test("a deadlock says who waits for what", async () => {
    const { violation } = await verdict(readFileSync("test/conformance/polygoth/cocall-missing-partner.pgoth", "utf8"));
    expect(violation.end).toMatchObject([
      {
        process: "Main.1",
        line: 6,
        waitsFor: "for the others to join cocall meet",
        details: ["Main.2 has ended its block"],
      },
      { process: "Main.2", line: 7, waitsFor: "for the rest of work" },
    ]);
  });
});

describe("properties", () => {
  const WORKERS = `class Worker(id)
    fragment 1 priv id, done end
    method work() on 1 do
      print id;
      done := tt
    end end
  end
  class Main
    virtual both = <a, b>
    fragment 1 part a priv n do a := new Worker(1); a ! work(); n := 1; n := 2 end
    fragment 2 part b priv n do b := new Worker(2); b ! work(); b := nil end
  end`;
  const inTurn = WORKERS.replace("n := 1;", "new Worker(3) ! work();").replace("b ! work();", "");

  test.each([
    [{ invariant: "Main.1.n < 3" }, "verified"],
    [{ invariant: "Main.1.n <> 1" }, "violated"],
    [{ invariant: "Main.2.n = nil" }, "verified"],
    [{ invariant: "a.id = 1" }, "verified"],
    [{ invariant: "b.id = 2" }, "violated"],
    [{ invariant: "b = nil or b.id = 2" }, "verified"],
    [{ sometimes: "both = <nil, nil> and at(10)" }, "verified"],
    [{ atEnd: "all w in Worker: w.done" }, "verified"],
    [{ atEnd: "some w in Worker: w.id = 2" }, "verified"],
    [{ atEnd: "Main.2.n = 0" }, "violated"],
    [{ sometimes: "Worker#1.id = 2 and at(Worker#2, work)" }, "verified"],
    [{ sometimes: "at(Main.1, work) and at(Main.2, 'Worker.work')" }, "verified"],
    [{ invariant: "all w in Worker: not at(w.1, 4..5) or w.done = nil" }, "verified"],
    [{ invariant: "all w in Worker: not at(w, 4..6) or w.done = nil" }, "violated"],
    [{ mutex: "work" }, "violated"],
    [{ mutex: "4" }, "violated"],
    [{ mutex: "4..5" }, "violated"],
    [{ terminates: true, eventually: "a.done", ltl: "always Main.1.n < 3" }, "verified"],
    [{ invariant: "a.id = 2 or Main.2.n = 1" }, "violated"],
    [{ ltl: "always eventually (at(work) or Main.2.n = 1)" }, "violated"],
    [{ ltl: "eventually always (Main.1.n = 1 or Main.2.n = 1)" }, "violated"],
    [{ leadsTo: "at(11) ~> Main.2.n = 1" }, "violated"],
  ])("%j", (options, expected) => inBothModes(WORKERS, options, expected));

  test.each(["work", "4", "4..6"])("calls in turn exclude each other at %s", (mutex) =>
    inBothModes(inTurn, { mutex }, "verified"),
  );

  test("one call counts once, however many blocks it has and however deep it goes", async () => {
    const text = `class Main fragment 1 do m(2) end fragment 2 end
      method m(n) on 1 var n do if n > 0 then m(n - 1) end end on 2 do nil end end end`;
    await inBothModes(text, { mutex: "m" }, "verified");
    await inBothModes(
      text.replace("fragment 2 end", "fragment 2 end fragment 3 do m(0) end"),
      { mutex: "m" },
      "violated",
    );
  });

  test("a place that no run reaches is a warning", async () => {
    const { warnings } = await verdict(alone("nil"), { mutex: "two" });
    expect(warnings).toMatchObject([{ message: "no run reaches the place 'two'", line: 4 }]);
  });

  test("a violation names the object that breaks the property", async () => {
    const { violation } = await verdict(WORKERS, { invariant: "all w in Worker: w.id < 2" });
    expect(violation.notes.join()).toMatch(/w is Worker#\d.*w\.id is 2/);
  });

  test.each([
    [{ invariant: "boht = nil" }, "Main has no variable 'boht' (did you mean 'both'?)"],
    [{ invariant: "a.idd = 1" }, "no class has a variable 'idd'"],
    [{ invariant: "n = 1" }, "private to several fragments of Main (name one, as in Main.1.n)"],
    [{ invariant: "at(Main.3, work)" }, "no such fragment"],
    [{ invariant: "all w in Wroker: tt" }, "did you mean 'Worker'?"],
    [{ invariant: "a ! work()" }, "a property can't call a method"],
    [{ invariant: "1 + 1" }, "a property must be tt or ff"],
    [{ invariant: "at(wrok)" }, "there is no method 'wrok' (did you mean 'work'?)"],
    [{ mutex: "9" }, "no statement starts on line 9"],
    [{ mutex: "4..10" }, "a range must start and end in one block"],
    [{ bound: "b.id > 0" }, "b.id selects from nil"],
  ])("%j is refused", async (options, message) => expect(await refusal(WORKERS, options)).toContain(message));
});

describe("fairness", () => {
  const spin = readFileSync("test/conformance/polygoth/spin-wait-ends.pgoth", "utf8");
  const rivals = `${BOX} class Main virtual state = <box, stop>
    fragment 1 part box, stop do state := <nil, ff>; box := new Box(0); race() end fragment 2 end
    method race() on 1 do while not stop do box ! get() end end on 2 do box ! put(1); stop := tt end end end`;
  const pestered = `class Main virtual state = <stop>
    fragment 1 part stop do stop := ff; race() end fragment 2 end fragment 3 end
    method race() on 1 do while not stop do poke() end end on 3 do sum(); stop := tt end end
    method poke() on 2 do nil end end method sum() on 2 do 1 + 1 end end end`;

  test.each([
    ["a spin ends once the flag's owner moves", spin, {}, "verified"],
    ["weak fairness is enough for that", spin, { fairness: "weak" }, "verified"],
    ["without fairness it may not", spin, { fairness: "none" }, "violated"],
    ["a caller that is often able to call does so", rivals, {}, "verified"],
    ["weak fairness lets it starve", rivals, { fairness: "weak" }, "violated"],
    ["a fragment that keeps hosting calls owes its suspended block nothing", pestered, {}, "violated"],
  ])("%s", (_, text, options, expected) => inBothModes(text, { terminates: true, ...options }, expected));
});

test("a temporal formula ranges over objects, and names the one that breaks it", async () => {
  const text = `class Cell(goal) fragment 1 priv goal, v do v := 0; v := goal end end
    class Main fragment 1 do new Cell(1); new Cell(2) end end`;
  await inBothModes(text, { eventually: "each c in Cell: c.v > 0" }, "verified");
  const { violation } = await verdict(text, { eventually: "each c in Cell: c.v = 1" });
  expect(violation.message).toContain("c = Cell#2");
});
