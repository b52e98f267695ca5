import { outcomes } from "@allways/api";
import { describe, expect, test } from "vitest";
import { endsOf, mini, sml } from "./support/run.ts";

/** What a string expression gives after some declarations, or the error that ends the run. */
async function value(expression, declarations = "") {
  const helpers = 'val i = Int.toString val b = Bool.toString fun is xs = String.concatWith "," (map i xs)';
  const result = await outcomes(sml(`${helpers}\n${declarations};\nprint (${expression})`));
  const [{ output, message }] = result.outcomes;
  return message ?? output.join("\n");
}

function table(rows) {
  test.each(rows)("%s", async (_, expected, expression, declarations = "") => {
    expect(await value(expression, declarations)).toBe(expected);
  });
}

describe("the core language", () => {
  table([
    [
      "clauses and nested patterns",
      "1,3,0",
      "is [f [SOME 1], f [NONE, SOME 3], f []]",
      "fun f [] = 0 | f (SOME x :: _) = x | f (NONE :: r) = f r",
    ],
    [
      "mutual recursion over a captured value",
      "true",
      "b (even 6)",
      "val z = length [] fun even n = n = z orelse odd (n - 1) and odd n = n <> z andalso even (n - 1)",
    ],
    [
      "val rec, and and binds at once",
      "2,1,6",
      "is [x, y, f 3]",
      "val x = 1 val y = 2 val x = y and y = x val rec f = fn 0 => 1 | n => n * f (n - 1)",
    ],
    [
      "records",
      "3,2,7,true",
      'is [a, #2 (1, 2), #c r] ^ "," ^ b ({1 = 1, 2 = 2} = (1, 2))',
      "val r as {a : int, ...} = {c = 7, a = 3}",
    ],
    ["fields run in the order written", "ba", '(ignore {z = print "b", a = print "a"}; "")'],
    [
      "fixity is scoped",
      "2,~4,7",
      "is [1 -- 2 -- 3, let infix 5 -- in 1 -- 2 -- 3 end, (1 ++ 2) 4]",
      "infixr 5 -- infix ++ fun a -- b = a - b fun (a ++ b) c = a + b + c",
    ],
    [
      "ref patterns and while",
      "45",
      "(while !n < 10 do (sum := !sum + !n; n := !n + 1); case sum of ref total => i total)",
      "val (n, sum) = (ref 0, ref 0)",
    ],
    ["or-patterns", "1,1,0", "is (map (fn (1 | 2) => 1 | _ => 0) [1, 2, 3])"],
    [
      "or-patterns that bind",
      "~1,1,7,0",
      "is (map f [A (1, 2), B (1, 2), C [SOME 7], C []])",
      "datatype t = A of int * int | B of int * int | C of int option list fun f (A (x, y) | B (y, x)) = (CML.yield (); x - y) | f (C [(SOME n | SOME (n as 0))]) = n | f _ = 0",
    ],
    ["a top-level expression is called it", "4", "i it", "; 1 + 1; (0; it * it)"],
    [
      "what follows a recursive call runs once for each call",
      "aaa2",
      "(loud 3; i (quiet 3))",
      'fun loud 0 = () | loud n = (loud (n - 1); print "a") fun quiet 0 = 1 | quiet n = (quiet (n - 1); 2)',
    ],
    [
      "deep values are compared",
      "true",
      "b (deep () = deep ())",
      "datatype t = L | N of t fun deep () = Fn.repeat 50000 N L",
    ],
    ["vector patterns", "3,0", "is (map (fn #[a, b] => a + b | _ => 0) [#[1, 2], #[1]])"],
    ["literals", "255,~16,65,3,10", 'is [0xff, ~0x10, ord #"\\065", size "a\\n\\   \\b", Word.toInt 0wxA]'],
    ["a handler that does not match passes on", "outer", '((raise Div) handle Empty => "inner") handle Div => "outer"'],
    [
      "a variable that only a handler uses stays alive",
      "7",
      "let val n = length [1] + 6 in (CML.yield (); raise Div) handle Div => i n end",
    ],
    [
      "each call declares its own exception",
      "2",
      "i (f (2, NONE))",
      "fun f (n, e) = let exception E in (case e of NONE => f (1, SOME E) | SOME x => raise x) handle E => n end",
    ],
    [
      "a local exception is reported by name",
      "uncaught exception E 3",
      "let fun f () = let exception E of int in raise E 3 end in f () end",
    ],
    ["Match", "uncaught exception Match", '(fn 1 => "") 2'],
    ["Bind", "uncaught exception Bind", "let val SOME x = NONE in x end"],
    ["Overflow", "uncaught exception Overflow", "i (valOf Int.maxInt + 1)"],
    ["integers past 53 bits are exact", "9007199254740993", "i (9007199254740992 + 1)"],
    [
      "abstype, withtype and replication",
      "1",
      "case make () of U.A n => i n",
      "structure T = struct datatype t = A of u withtype u = int end structure U = struct datatype t = datatype T.t end abstype h = H with fun make () = T.A 1 end",
    ],
    [
      "names that JavaScript objects have",
      "3",
      "i (constructor + #toString r)",
      "val constructor = 1 val r = {toString = 2, valueOf = 0}",
    ],
    [
      "settings of the compiler are dropped",
      "ok",
      '"ok"',
      '; CM.make "$cml/cml.cm"; Control.Print.printDepth := 100; Control.polyEqWarn := false; SMLofNJ.Internals.GC.messages false',
    ],
  ]);
});

describe("modules", () => {
  table([
    [
      "each application of a functor is new",
      "1,0,no",
      'is [!A.n, !B.n] ^ ((raise A.E) handle B.E => ",yes" | _ => ",no")',
      "functor F () = struct val n = ref 0 exception E end structure A = F () structure B = F () val _ = A.n := 1",
    ],
    [
      "a functor sees the scope of its declaration",
      "3",
      "i R.y",
      "val k = 1 functor F (X : sig val x : int end) = struct val y = X.x + k end val k = 9 structure R = F (struct val x = 2 end)",
    ],
    [
      "a parameter's signature hides the rest",
      "1",
      "i R.y",
      "val k = 1 functor F (X : sig end) = struct open X val y = k end structure R = F (val k = 5)",
    ],
    [
      "include, where and sharing",
      "2",
      "i S.T.x",
      "signature A = sig type t val x : t end signature B = sig structure T : A include A sharing type t = T.t end structure S :> B where type t = int = struct structure T = struct type t = int val x = 2 end open T end",
    ],
    [
      "a val specification hides that it is a constructor",
      "4",
      "let open S val E = 4 in i E end",
      "structure S : sig val E : exn end = struct exception E end",
    ],
    [
      "a library structure can be extended",
      "2,3",
      "is [List.twice 1, List.length [1, 2, 3]]",
      "structure List = struct open List fun twice x = 2 * x end",
    ],
  ]);
});

describe("the Basis", () => {
  table([
    [
      "List",
      "1,3;2,1,0;6;2",
      'String.concatWith ";" [is (List.filter (fn x => x mod 2 = 1) [1, 2, 3]), is (rev (List.tabulate (3, fn x => x))), i (foldr op + 0 [1, 2, 3]), i (List.nth ([1, 2], 1))]',
    ],
    ["long lists", "50000", "i (length (map (fn x => x) (List.tabulate (50000, fn x => x))))"],
    [
      "ListPair and Option",
      "4,6;2",
      'is (ListPair.map op + ([1, 2, 9], [3, 4])) ^ ";" ^ i (getOpt (Option.map (fn x => x + 1) (SOME 1), 0))',
    ],
    [
      "String",
      "a|b|;A B;  x",
      'String.concatWith "|" (String.fields (fn c => c = #",") "a,b,") ^ ";" ^ String.map Char.toUpper "a b" ^ ";" ^ StringCvt.padLeft #" " 3 "x"',
    ],
    [
      "Substring",
      "b c",
      'Substring.string (Substring.dropr Char.isSpace (Substring.triml 2 (Substring.full "a b c  ")))',
    ],
    [
      "Real",
      "1.0 ~0.5 1.5E20 3.14 2",
      'String.concatWith " " (map Real.toString [1.0, ~1.0 / 2.0, 1.5e20] @ [Real.fmt (StringCvt.FIX (SOME 2)) Math.pi, i (round 2.5)])',
    ],
    ["IntInf", "1267650600228229401496703205376", "IntInf.toString (IntInf.pow (2, 100))"],
    ["Int32", "uncaught exception Overflow", "Int32.toString (Int32.+ (valOf Int32.maxInt, 1))"],
    ["Word", "FF,4", 'Word8.toString (Word8.fromInt ~1) ^ "," ^ Word.toString (Word.andb (Word.<< (0w3, 0w1), 0w5))'],
    [
      "Vector and Array",
      "1,9,3;6",
      '(Array.update (a, 1, 9); is (Array.foldr op :: [] a) ^ ";" ^ i (Vector.foldl op + 0 #[1, 2, 3]))',
      "val a = Array.tabulate (3, fn x => x + 1)",
    ],
    ["Subscript", "uncaught exception Subscript", "i (Array.sub (Array.array (2, 0), 2))"],
    ["Array2", "12", "i (Array2.sub (Array2.tabulate Array2.ColMajor (2, 3, fn (r, c) => 10 * r + c), 1, 2))"],
    [
      "a region of an Array2",
      "5,2,4,1",
      "is (Array2.foldi Array2.ColMajor (fn (_, _, x, xs) => x :: xs) [] {base = Array2.fromList [[0, 1, 2], [3, 4, 5]], row = 0, col = 1, nrows = NONE, ncols = SOME 2})",
    ],
    [
      "slices, and a copy onto itself",
      "0,0,10,20;3",
      '(ArraySlice.modify (fn x => 10 * x) (ArraySlice.slice (a, 1, SOME 2)); ArraySlice.copy {src = ArraySlice.slice (a, 0, SOME 3), dst = a, di = 1}; is (Array.toList a) ^ ";" ^ i (VectorSlice.sub (VectorSlice.slice (#[1, 2, 3], 1, NONE), 1)))',
      "val a = Array.tabulate (4, fn x => x)",
    ],
    [
      "a slice ends where it ends",
      "uncaught exception Subscript",
      "i (VectorSlice.sub (VectorSlice.slice (#[1, 2, 3], 0, SOME 1), 1))",
    ],
    [
      "sequences of characters and bytes",
      "ab;hi",
      'CharArray.vector (CharArray.fromList [#"a", #"b"]) ^ ";" ^ Byte.bytesToString (Word8Vector.map (fn x => x + 0w1) (Byte.stringToBytes "gh"))',
    ],
    [
      "scanning",
      "~31,0,5,9;a\tb",
      'is (map (fn (radix, s) => getOpt (StringCvt.scanString (Int.scan radix) s, 9)) [(StringCvt.HEX, " -0x1Fz"), (StringCvt.HEX, "0xz"), (StringCvt.BIN, "1012"), (StringCvt.DEC, "x")]) ^ ";" ^ valOf (String.fromString "a\\\\tb\\\\q")',
    ],
    [
      "rounding modes and divMod",
      "~2,~1,~4,1",
      "is (Real.toInt IEEEReal.TO_NEGINF ~1.5 :: map Int.fromLarge [Real.toLargeInt IEEEReal.TO_ZERO ~1.5, #1 (IntInf.divMod (~7, 2)), #2 (IntInf.divMod (~7, 2))])",
    ],
    ["Rand is computed", "48271,182605794", "is (map Word.toInt [next (), next ()])", "val next = Rand.mkRandom 0w1"],
    [
      "merged maps, and ListFormat",
      "[1,5,4]",
      "ListFormat.listToString i (listItems (unionWith op + (insert (singleton (1, 1), 2, 2), insert (singleton (2, 3), 3, 4))))",
      "open IntBinaryMap",
    ],
    ["Time", "1.500", "Time.toString (Time.+ (Time.fromSeconds 1, Time.fromMilliseconds 500))"],
    [
      "maps and sets",
      "1,2;1,3",
      'is (M.listKeys (M.insert (M.singleton (2, ()), 1, ()))) ^ ";" ^ is (IntRedBlackSet.listItems (IntRedBlackSet.fromList [3, 1, 3]))',
      "structure M = RedBlackMapFn (struct type ord_key = int val compare = Int.compare end)",
    ],
    [
      "HashTable",
      "2",
      '(HashTable.insert t ("a", 1); HashTable.insert t ("a", 2); i (HashTable.lookup t "a"))',
      "val t = HashTable.mkTable (HashString.hashString, op =) (8, Empty)",
    ],
    [
      "Queue and sorting",
      "1,2,3",
      "(app (fn x => Queue.enqueue (q, x)) [2, 3, 1]; is (ListMergeSort.sort op > (Queue.contents q)))",
      "val q = Queue.mkQueue ()",
    ],
  ]);
});

describe("mini-CML", () => {
  test.each([
    ["let x = 1 in let y = 2 in print y end; print x end; print 0", "done: 2|1|0"],
    ["if true then print 1 else print 2; print 3", "done: 1|3"],
    ["let f = fn x => let y = x in print y; print 2 in f 1; f 3", "done: 1|2|3|2"],
    ['print (op + (1, 2), ("a", ()))', "done: (3, (a, ()))"],
    ["print (1 + if false then 1 else 2)", "done: 3"],
    ["print (4611686018427387904 * 4)", "done: 18446744073709551616"],
    ["print (1 = true)", "error: "],
    ["let fun tree n = if n = 0 then 0 else let t = tree (n - 1) in (t, t) end in print (tree 60) end", "incomplete"],
    ["(fn () => 1) 2", "error: "],
    ["print 1; 1 div 0", "error: 1"],
  ])("%s", async (text, expected) => {
    expect(await endsOf(mini(text))).toEqual([expected]);
  });

  test("a chain of thousands of lets loads", async () => {
    const lets = Array.from({ length: 3000 }, (_, n) => `let x = x + ${n % 2} in`).join("\n");
    expect(await endsOf(mini(`let x = 0 in ${lets} print x`))).toEqual(["done: 1500"]);
  });
});
