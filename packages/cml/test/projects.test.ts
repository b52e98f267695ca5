import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { endsOf, refusalOf, verdictOf } from "./support/run.ts";

const scratch = mkdtempSync(join(tmpdir(), "projects-"));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Writes the files to a new folder, and gives the path of the first. */
function project(files) {
  const folder = mkdtempSync(join(scratch, "p"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return join(folder, Object.keys(files)[0]);
}

const says = (name, text = `"${name}"`) =>
  `structure ${name} = struct val text = ${text} val _ = print (text ^ "\\n") end`;
const printed = async (files, options) => (await endsOf(project(files), options)).join().replace("done: ", "");

describe("a .cm file", () => {
  test("orders its members by the structures, signatures, functors and types that they use", async () => {
    expect(
      await printed({
        "sources.cm": "Group is $/basis.cm main.sml make.fun (* a (* nested *) comment *) key.sig types.sml",
        "main.sml": 'structure Main = Make (struct val key = 1 end) structure Last = struct val _ = print "last" end',
        "make.fun": 'functor Make (K : KEY) = struct val _ = print (Int.toString K.key ^ "\\n") end',
        "key.sig": "signature KEY = sig val key : Types.t end",
        "types.sml": 'structure Types = struct type t = int val _ = print "types\\n" end',
      }),
    ).toBe("types|1|last");
  });

  test("sees no cycle in a name that a parameter, an inner structure or an open provides", async () => {
    expect(
      await printed({
        "sources.cm": "Group is a.sml b.sml lib.sml",
        "a.sml": `functor F (B : sig val x : int end) = struct val x = B.x end
          structure A = struct open Lib val text = B.text val _ = print text end`,
        "b.sml": "structure B = struct val x = A.text end",
        "lib.sml": 'structure Lib = struct structure B = struct val text = "inner" end end',
      }),
    ).toBe("inner");
  });

  test("shows only a library's exports, and runs once only what they need", async () => {
    const files = {
      "sources.cm": "Library structure Main is lib/lib.cm other.cm main.sml helper.sml unused.sml",
      "other.cm": "Group (sources.cm) is lib/lib.cm other.sml",
      "lib/lib.cm": "Library source(-) - structure Helper is shown.sml helper.sml",
      "lib/shown.sml": says("Shown", 'Helper.text ^ "!"'),
      "lib/helper.sml": says("Helper", '"theirs"'),
      "helper.sml": says("Helper", '"ours"'),
      "other.sml": says("Other", 'Shown.text ^ "?"'),
      "main.sml": says("Main", "Other.text ^ Shown.text ^ Helper.text"),
      "unused.sml": says("Unused"),
    };
    expect(await printed(files)).toBe("theirs|theirs!|theirs!?|ours|theirs!?theirs!ours");
  });

  test("chooses members by conditions", async () => {
    const description = `Group is
      #if defined(OPSYS_WIN32)
      #error no Windows
      #elif SMLNJ_VERSION * 100 + SMLNJ_MINOR_VERSION >= 11079 andalso not (defined(structure A)) (* why *)
        a.sml
      #  if defined(structure A) && defined(structure CML) && !defined(NO_SUCH)
        "b file.ml.sml" : sml (lambdasplit:infinity)
      #  endif
      #else
        missing.sml
      #endif`;
    expect(await printed({ "sources.cm": description, "a.sml": says("A"), "b file.ml.sml": says("B") })).toBe("A|B");
  });

  test("lets a member, or a library under --path, replace one of ours", async () => {
    const main = says("Main", "Multicast.text");
    const own = {
      "sources.cm": "Group is $cml/cml.cm main.sml m.sml",
      "main.sml": main,
      "m.sml": says("Multicast", '"own"'),
    };
    expect(await printed(own)).toBe("own|own");
    const file = project({
      "app/sources.cm": "Group is $cml/cml-lib.cm $util/util.cm main.sml",
      "app/main.sml": says("Main", "Multicast.text ^ Util.text"),
      "libs/cml/cml-lib.cm": "Library structure Multicast is m.sml",
      "libs/cml/m.sml": says("Multicast", '"m"'),
      "libs/util.cm": "Library structure Util is u.sml",
      "libs/u.sml": says("Util", '"u"'),
    });
    expect(await endsOf(file, { path: [join(dirname(file), "../libs")] })).toEqual(["done: m|u|mu"]);
  });

  test("takes an entry, places and properties, and is loaded by a script's CM.make", async () => {
    const files = {
      "sources.cm": "Library structure Main is $cml/cml.cm main.sml count.sml",
      "count.sml": "structure Count = struct val n = ref 0\n fun bump () = n := !n + 1 end",
      "main.sml": "structure Main = struct fun run () = (CML.spawn Count.bump; Count.bump ()) end",
    };
    expect(await verdictOf(project(files), { entry: "Main.run", atEnd: "!Count.n = 2" })).toBe("violated");
    expect(await verdictOf(project(files), { entry: "Main.run", mutex: "count.sml:2" })).toBe("violated");
    const script = 'CM.make "sources.cm"; RunCML.doit (Main.run, NONE);';
    expect(await verdictOf(project({ "run.sml": script, ...files }), { invariant: "!Count.n <= 2" })).toBe("verified");
  });
});

describe("an .mlb file", () => {
  test("scopes with local, bas, open and renaming, and compiles a shared file once", async () => {
    expect(
      await printed({
        "all.mlb": `$(SML_LIB)/basis/basis.mlb
          basis first = let lib/lib.mlb in bas structure One = Lib end end
          and second = bas ann "warnUnused true" "forceUsed" in "$(TARGET_OS).sml" end end
          local lib/lib.mlb open first second in main.sml end; after.sml`,
        "lib/lib.mlb": "local hidden.sml in lib.sml end",
        "lib/hidden.sml": 'val word = "hidden" infix 5 ++ fun a ++ b = a ^ b',
        "lib/lib.sml": says("Lib", 'word ++ "!"'),
        "linux.sml": 'val word = "linux"',
        "main.sml": says("Main", "One.text ^ Lib.text ^ word"),
        "after.sml": "fun f word = word val _ = print (f Main.text)",
      }),
    ).toBe("hidden!|hidden!hidden!linux|hidden!hidden!linux");
  });

  test("has MLton's 32-bit int", async () => {
    const file = project({ "a.mlb": "a.sml", "a.sml": "val _ = print (Int.toString (65536 * 65536))" });
    expect([await verdictOf(file), await verdictOf(file, { intBits: 63 })]).toEqual(["violated", "verified"]);
  });
});

test.each([
  [{ "a.cm": "Group is\n gone.sml" }, "can't read 'gone.sml'", 2],
  [{ "a.cm": "Group is a.cm" }, "'a.cm' is a member of itself", 1],
  [{ "a.cm": "Group is\n#if 1 +\n#endif" }, "expected a name or a number", 2],
  [{ "a.cm": "Group is\n#if true\n" }, "expected #endif", 3],
  [{ "a.cm": "Group is\n#error too old" }, "#error too old", 2],
  [{ "a.cm": "Grope is" }, "expected 'Group' or 'Library'", 1],
  [{ "a.cm": "Group is (* open" }, "this comment is not closed", 1],
  [{ "a.cm": "Library structure Gone is" }, "no member declares the structure Gone", 1],
  [{ "a.cm": "Group is $mine/lib.cm" }, "can't tell where the anchor $mine leads", 1],
  [{ "a.cm": "Group is a.grm" }, "'a.grm.sig' has not been generated", 1],
  [{ "a.cm": "Group is a.nw" }, "needs a tool of CM", 1],
  [
    { "a.cm": "Group is a.sml b.sml", "a.sml": "structure A = B", "b.sml": "structure B = A" },
    "b.sml uses a.sml uses b.sml",
    1,
  ],
  [{ "a.cm": "Group is a.sml b.sml", "a.sml": says("A"), "b.sml": says("A") }, "declared in both a.sml and b.sml", 1],
  [
    { "a.cm": "Group is a.sml b.sml", "a.sml": `val x = "" ${says("A")}`, "b.sml": says("B", "A.text ^ x") },
    "'x' is not defined",
    1,
  ],
  [{ "a.mlb": "\na.mlb" }, "'a.mlb' includes itself", 2],
  [{ "a.mlb": "local in" }, "expected 'end'", 1],
  [{ "a.mlb": "open nothing" }, "the basis 'nothing' is not defined", 1],
  [{ "a.mlb": "$(MINE)/lib.mlb" }, "can't tell where $(MINE) leads", 1],
  [{ "a.mlb": "/lib/a.sml" }, "it is an absolute path", 1],
  [{ "a.mlb": "a.sml b.mlb", "b.mlb": "b.sml", "a.sml": "val x = 1", "b.sml": "val _ = x" }, "'x' is not defined", 1],
])("%o is refused", async (files, message, line) => {
  expect(await refusalOf(project(files))).toMatchObject({ message: expect.stringContaining(message), line });
});
