import { check } from "@allways/api";
import { describe, expect, test } from "vitest";
import { endsOf, refusalOf, sml } from "./support/run.ts";

const running = (declarations) => sml(`${declarations};\nprint "ran"`);

describe("a type error is refused, with its line", () => {
  test.each([
    ['val x = 1\nval y = x + "a"', 2, "'+' takes int * int, but is given int * string"],
    ["val c : int CML.chan = CML.channel ()\nfun f () : unit = CML.sendEvt (c, 1)", 2, "given to sync"],
    ['fun f 0 = 1\n  | f n = "a"', 2, "'f' gives string here, but int elsewhere"],
    ["val x = if true then 1 else ()", 1, "'then' gives int, but 'else' gives unit"],
    ["fun f x = f", 1, "would have to contain itself"],
    ["val r = ref []\nval _ = r := [1]\nval _ = r := [true]", 3, "int list ref * bool list"],
    ["fun box x = ref x\nval r = box []\nval _ = (r := [1]; r := [true])", 3, "bool list"],
    ["val f = map (fn x => x)\nval _ = (f [1], f [true])", 2, "takes int list"],
    ["fun f (x : 'a) = x + 1", 1, "'a stands for every type"],
    ["val r : 'a list ref = ref []", 1, "'a can't stand for every type here"],
    ["val b = 1.0 = 1.0", 1, "real does not admit equality"],
    ["datatype t = F of int -> int\nfun same (a : t, b) = a = b", 2, "t does not admit equality"],
    ["abstype t = T with val t = T end\nval b = t = t", 2, "t does not admit equality"],
    ["fun first r = #1 r", 1, "the other fields of this record are not known"],
    ["fun double x = x + x;\nval y = double 2.0", 2, "'double' takes int, but is given real"],
    ["val w : Word8.word = 0w256", 1, "does not fit the 8 bits of Word8.word"],
    ["val t = Time.zeroTime + Time.zeroTime", 1, "Time.+"],
    ["val x : (int, int) list = []", 1, "takes 1 argument, not 2"],
    ["structure S :> sig type t val x : t end = struct type t = int val x = 1 end\nval y = S.x + 1", 2, "S.t"],
    ["structure S : sig val f : 'a -> 'a end = struct fun f x = x + 1 end", 1, "its signature says 'a -> 'a"],
    ["structure S : sig val r : 'a list ref end = struct val r = ref [] end", 1, "is not polymorphic"],
    ["structure S : sig eqtype t end = struct type t = real end", 1, "specified as an eqtype"],
    ["structure S : sig datatype t = A end = struct datatype t = A | B end", 1, "are A | B"],
    ["functor F (type t val x : t) = struct val y = x + 1 end", 1, "is given t * int"],
    [
      "functor F () = struct datatype t = T end\nstructure A = F () structure B = F ()\nval b = A.T = B.T",
      3,
      "A.t * B.t",
    ],
    [
      "functor F (type a type b sharing type a = b) = struct end\nstructure A = F (type a = int type b = bool)",
      2,
      "is bool, but its signature says int",
    ],
    ["structure M = RedBlackMapFn (type ord_key = int val compare = String.compare)", 1, "'compare' has type"],
  ])("%j", async (text, line, words) => {
    const refusal = await refusalOf(running(text));
    expect(refusal).toMatchObject({ code: "invalid", line });
    expect(`${refusal.message} ${refusal.hint}`).toContain(words);
  });
});

describe("what a compiler accepts is accepted", () => {
  test.each([
    "fun id x = x val pair = (id 1, id true) val none = [] val lists = (1 :: none, true :: none)",
    "val x = let fun first r = #a r in first {a = 1, b = 2} end",
    "fun double x = x + x val y = double 2.0",
    "fun 'a f (x : 'a) = let exception E of 'a in (raise E x) handle E y => y end",
    "datatype t = T of (int -> int) ref * t list fun same (a : t, b) = a = b",
    "datatype t = T of u withtype u = t list val x = T [T []]",
    "signature S = sig type t val x : t end structure A :> S where type t = int = struct type t = int val x = 1 end val y = A.x + 1",
    "functor F (structure A : ORD_KEY structure B : ORD_KEY sharing A = B) = struct val fs = [A.compare, B.compare] end",
    "structure S : sig datatype t = datatype option end = struct datatype t = datatype option end val S.SOME x = SOME 1",
    "fun f (s : Socket.sock_desc) = Socket.close s handle Posix.Error.Odd n => n",
    "val _ = TextIO.StreamIO.setBufferMode (TextIO.getOutstream TextIO.stdOut, IO.NO_BUF)",
    "fun 'a f (x : 'a) = let datatype t = T of 'a in case T x of T y => y end val pair = (f 1, f true)",
    "val n : Int31.int = 1 val m : int = n",
    "val rec f as g = fn 0 => 0 | n => g (n - 1)",
  ])("%j", async (text) => {
    expect(await endsOf(running(text))).toEqual(["done: ran"]);
  });
});

describe("types decide widths", () => {
  test.each([
    ["Word8.toString (0w200 + 0w100)", "2C"],
    ["let fun next w = w + 0w1 in Word32.toString (next 0wxFFFFFFFF) end", "0"],
    ['Int32.toString (2147483647 + 1) handle Overflow => "over"', "over"],
    ['Int32.toString (foldl op * 1 [65536, 65536]) handle Overflow => "over"', "over"],
    ["IntInf.toString (4611686018427387903 + 1)", "4611686018427387904"],
    ['(IntInf.toString 1; Int.toString (4611686018427387903 + 1)) handle Overflow => "over"', "over"],
    ['Int.toString (~ (valOf Int.minInt)) handle Overflow => "over"', "over", { intBits: 32 }],
    ["Word.toString (0w0 - 0w1)", "FFFFFFFF", { intBits: 32 }],
    ["Real.toString 2.0", "2", { intBits: 32 }],
  ])("%s", async (expression, printed, options = {}) => {
    expect(await endsOf(sml(`print (${expression})`), options)).toEqual([`done: ${printed}`]);
  });
});

test("under MLton, the Basis's later additions hide nothing when opened", async () => {
  const program = sml("open Array List val _ = print (sub (array (1, Int.toString (List.sub ([7], 0))), 0))");
  expect(await endsOf(program, { intBits: 32 })).toEqual(["done: 7"]);
  expect((await refusalOf(program)).message).toContain("'sub' takes");
});

test("an entry is checked too, and a property sees through abstract types", async () => {
  const program = sml(`structure S :> sig type t val x : t val run : int -> unit end =
    struct type t = int val x = 1 fun run _ = () end`);
  expect((await refusalOf(program, { entry: "S.run true" })).message).toContain("takes int, but is given bool");
  expect((await check(program, { entry: "S.run 1", atEnd: ["S.x = 1"] })).verdict).toBe("verified");
});

test("signatures that double with each line are refused", async () => {
  const lines = Array.from(
    { length: 40 },
    (_, n) => `signature S${n + 1} = sig structure A : S${n} structure B : S${n} end`,
  );
  expect(await refusalOf(running(`signature S0 = sig end ${lines.join("\n")}`))).toMatchObject({ code: "limit" });
});

test("so are abbreviations that square", async () => {
  const lines = Array.from({ length: 40 }, (_, n) => `type 'a t${n + 1} = 'a t${n} t${n}`);
  const text = `type 'a t0 = 'a * 'a ${lines.join(" ")}\nfun f (x : int t40) = x`;
  expect(await refusalOf(running(text))).toMatchObject({ code: "limit" });
});

test("a signature means the types that were in scope where it was declared", async () => {
  const text = "type t = int signature S = sig val x : t end type t = bool structure A : S = struct val x = 1 end";
  expect(await endsOf(running(text))).toEqual(["done: ran"]);
});
