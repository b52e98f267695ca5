import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { check } from "@allways/api";
import { expect, onTestFinished, test } from "vitest";
import { endsOf, mini, refusalOf, sml } from "./support/run.ts";

test.each(
  [
    ["val x = 1\nval y = z + 1", "unknown-name", 2, "'z' is not defined"],
    ["fun unused () = spawn ignore", "unknown-name", 1, "'open CML' first"],
    ["val x = Lsit.map", "unknown-name", 1, "did you mean 'List'?"],
    ['\nval _ = OS.FileSys.mkDir "x"', "unsupported", 2, "'OS.FileSys.mkDir' is not supported"],
    ["val _ = Posix.Process.fork ()", "unsupported", 1, "'Posix.Process.fork' is not supported"],
    ["val x = Machine.exit", "unknown-name", 1, "'Machine' is not defined"],
    ["structure S : sig val x : int end = struct end", "invalid", 1, "lacks the value 'x'"],
    ["structure S : sig end = struct val x = 1 end\nval y = S.x", "unknown-name", 2, "'S.x' is not defined"],
    ["val x = (1,\n2", "syntax", 1, "this '(' has no ')'"],
    ["fun f x = let val y = 1\nin y\nfun g x = 2", "syntax", 1, "this 'let' has no 'end'"],
    ["val x = if true then 1\nval y = 2", "syntax", 1, "'else'"],
    ["val x = -1", "syntax", 1, "negation is written ~"],
    ['val s = "open\nval t = 1', "syntax", 1, "string is not closed"],
    ["val x = 1 (* (* *)", "syntax", 1, "comment is not closed"],
    ["fun f 0 = 1\n  | g n = 2", "syntax", 2, "a clause of 'f' defines 'g'"],
    ["fun f (SOME) = 1", "invalid", 1, "needs an argument"],
    ["fun f (SOME x | NONE) = 1", "invalid", 1, "the same variables"],
    ["val _ = MLton.Thread.switch ignore", "unsupported", 1, "'MLton.Thread.switch' is not supported"],
    ["val x = 1\nfunsig F (X : sig end) = sig end", "unsupported", 2, "higher-order functors"],
    ["functor F () () = struct end", "unsupported", 1, "higher-order functors"],
    ["signature S = sig functor F () : sig end end", "unsupported", 1, "higher-order functors"],
    ["fun f (x, x) = 1", "invalid", 1, "bound twice"],
    [`val x = ${"(".repeat(100_000)}`, "limit", 1, "nested more than"],
    [`val x = ${"fn _ => ".repeat(20_000)} 1`, "limit", 1, "nested too deeply"],
    [`val x = 1${" + 1".repeat(30_000)}; print ""`, "limit", 1, "nested too deeply"],
    ["", "invalid", 1, "--entry"],
    ['val _ = print "loaded"\nfun main () = RunCML.doit (ignore, NONE)', "invalid", 1, "--entry"],
    ['val _ = print "loaded"\nfun main () = CML.recv (CML.channel ())', "invalid", 1, "--entry"],
    [
      'val _ = if null (CommandLine.arguments ()) then print "usage" else ignore (RunCML.doit (ignore, NONE))',
      "invalid",
      1,
      "--entry",
    ],
  ].map((row) => [row[0].slice(0, 60), ...row]),
)("refuses %j", async (_, text, code, line, words) => {
  const refusal = await refusalOf(sml(text));
  expect(refusal).toMatchObject({ code, line });
  expect(`${refusal.message} ${refusal.hint}`).toContain(words);
});

test.each([
  ["let val x = 1 in x", "takes no 'val'"],
  ["choose [neverEvt ()]", "mini-CML has no '['"],
  ["print (1, 2, 3)", "pairs"],
  ["CML.spawn 1", "'CML' is not defined"],
  ["let x = 1 in", "expected an expression"],
  ["(* nothing *)", "expected an expression"],
])("refuses the mini-CML %j", async (text, words) => {
  const { message, hint } = await refusalOf(mini(text));
  expect(`${message} ${hint}`).toContain(words);
});

const SERVER = sml("structure Server = struct fun main () = CML.yield () end");

test.each([
  [undefined, "--entry 'Server.main'"],
  ["main", "write Server.main"],
  ["42", "the entry is a constant"],
])("the entry %j is refused", async (entry, words) => {
  const { message, hint } = await refusalOf(SERVER, { entry });
  expect(`${message} ${hint}`).toContain(words);
});

test("an entry may end as at the prompt, and is no part of the coverage", async () => {
  const { verdict, coverage } = await check(SERVER, { entry: "Server.main ();" });
  expect([verdict, ...new Set(coverage.map(({ at }) => at.file))]).toEqual(["verified", "test.sml"]);
});

test.each([
  ["val _ = RunCML.doit (fn () => app print (CommandLine.arguments ()), NONE)", "was given none"],
  ["val _ = CML.spawn ignore fun start () = RunCML.doit (ignore, NONE)", "nothing calls"],
])("%j warns that its real work may not have run", async (text, words) => {
  expect((await check(sml(text))).warnings).toMatchObject([{ message: expect.stringContaining(words) }]);
});

test("functors that double the program are refused", async () => {
  const levels = Array.from(
    { length: 40 },
    (_, n) => `functor F${n + 1} () = struct structure A = F${n} () structure B = F${n} () end`,
  );
  const refusal = await refusalOf(sml(`functor F0 () = struct end ${levels.join("\n")} structure S = F40 ()`));
  expect(refusal.code).toBe("limit");
});

test("several files are read in order, and 'use' reads one more", async () => {
  const folder = mkdtempSync(join(tmpdir(), "allways-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = {
    "greet.sig": "signature GREET = sig val text : string end",
    "greet.fun": 'functor Greet (val who : string) : GREET = struct val text = "hello " ^ who end',
    "main.sml": 'use "name.sml"; structure G = Greet (val who = name); print G.text',
    "name.sml": 'val name = "wörld"',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), `\ufeff${text}\r\n`);
  expect(
    await endsOf(
      Object.keys(files)
        .slice(0, 3)
        .map((name) => join(folder, name)),
    ),
  ).toEqual(["done: hello wörld"]);
});
