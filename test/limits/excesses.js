// For each limit of docs/limits.md and each language, a program that goes past it.

const deep = (open, middle, close, times = 5000) => open.repeat(times) + middle + close.repeat(times);
const numbered = (count, item) => Array.from({ length: count }, (_, index) => item(index + 1));

const da = (...lines) => `def main():\n${lines.map((line) => `  ${line}\n`).join("")}`;
const dap = (...lines) => da(...lines).replaceAll(" = ", " := ");
const sml = (expression, declarations = "") => `${declarations}\nval _ = (${expression}; print "")`;
const threads = (body, declarations) => sml(`RunCML.doit (fn () => (${body}; ()), NONE)`, `open CML ${declarations}`);
const pgoth = (body, rest = "", classes = "") => `class Main fragment 1 priv x do\n${body} end ${rest} end ${classes}`;

/** The same text for both notations of DistAlgo. */
const python = (...lines) => ({ ".da": da(...lines), ".dap": dap(...lines) });
const everyLanguage = (expression) => ({
  ...python(`x = ${expression}`),
  ".cml": expression,
  ".sml": sml(expression),
  ".asml": expression,
  ".pgoth": pgoth(expression),
});

const blocks = (depth) => ({
  ...python(...numbered(depth, (level) => `${" ".repeat(level)}if True:`), `${" ".repeat(depth + 1)}output(1)`),
  ".cml": deep("if true then ", "1", " else 0", depth),
  ".sml": sml(deep("let in ", "1", " end", depth)),
  ".asml": deep("if true then ", "1", " else 0", depth),
  ".pgoth": pgoth(deep("if tt then ", "1", " end", depth)),
});

function recursion(depth) {
  const distalgo = `import sys\nsys.setrecursionlimit(100000)\ndef f(n):\n  if n > ${depth}:\n    return 0\n  return 1 + f(n + 1)\n${da("f(0)")}`;
  const ml = `fun f n = if n > ${depth} then 0 else 1 + f (n + 1)`;
  return {
    ".da": distalgo,
    ".dap": distalgo,
    ".cml": `let ${ml} in f 0`,
    ".sml": sml("f 0", ml),
    ".asml": `class C { F(n as Int) as Int do if n > ${depth} then 0 else 1 + me.F(n + 1) } : new C().F(0)`,
    ".pgoth": pgoth("f(0)", `method f(n) on 1 var n do if n > ${depth} then 0 else 1 + f(n + 1) end end end`),
  };
}

/** Just within the limits. */
export const BIG_ENOUGH = {
  brackets: everyLanguage(deep("(", "1", ")", 80)),
  blocks: blocks(98),
  "chain of operators": everyLanguage(deep("", "1", " + 1", 498)),
  recursion: recursion(9990),
};

/** Refused before the search, with exit code 2. */
export const TOO_BIG_TO_READ = {
  "file size": { says: /limit (is|of) 1000000/, programs: everyLanguage(`1${" ".repeat(1_000_000)}`) },
  brackets: { says: /nested more than 100 deep/, programs: everyLanguage(deep("(", "1", ")")) },
  blocks: {
    says: /nested (more than 100 deep|too deeply)/,
    programs: blocks(1200),
  },
  "chain of operators": {
    says: /more than 500 operat|nested too deeply/,
    programs: everyLanguage(deep("", "1", " + 1", 8000)),
  },
  "long line": { says: /more than 50000 words and symbols/, programs: python(`x = (${"1, ".repeat(30_000)}1)`) },
  "long number": { says: /more than 100000 bits|too long/, programs: everyLanguage("9".repeat(900_000)) },
  functors: {
    says: /applying its functors makes this program too large/,
    programs: {
      ".sml": sml(
        "()",
        `functor F0 () = struct fun f x = x end
        ${numbered(30, (i) => `functor F${i} () = struct structure A = F${i - 1} () structure B = F${i - 1} () end`).join("\n")}
        structure S = F30 ()`,
      ),
    },
  },
};

/** Cut off during the search, which is then `incomplete`. */
export const TOO_BIG_TO_RUN = {
  recursion: {
    says: /10000 (deep|calls)/,
    programs: recursion(1_000_000_000),
  },
  "work in one step": {
    says: /20000000 instructions|without ever waiting/,
    programs: {
      ...python("x = 0", "while x >= 0:", "  x = x + 1"),
      ".cml": "let fun f n = if n < 0 then 0 else f (n + 1) in f 0",
      ".sml": sml("f 0", "fun f n = if n < 0 then 0 else f (n + 1)"),
      ".asml": "class C { F(n as Int) as Int do if n = 0 then 1 else me.F(n - 1) + me.F(n - 1) } : new C().F(60)",
    },
  },
  "work in one step, inside the library": {
    says: /20000000 instructions|without ever waiting/,
    programs: {
      ".da": da("x = []", "while len(x) >= 0:", "  x = x + [1]"),
      ".sml": sml("f []", "fun f all = f (all @ [1])"),
    },
  },
  "work in one step, on strings": {
    says: /20000000 instructions|without ever waiting/,
    programs: {
      ".da": da("x = ''", "while len(x) >= 0:", "  x = x + 'a'"),
      ".sml": sml('f ""', 'fun f all = f (all ^ "a")'),
    },
  },
  "size of a collection": {
    says: /more than 1000000 (elements|characters|items)/,
    programs: {
      ...python("x = 'ab'", "while len(x) > 0:", "  x = x + x"),
      ".sml": sml('f "ab"', "fun f s = f (s ^ s)"),
      ".pgoth": pgoth(
        "x := 1; while tt do x := two(x) end",
        "fragment 2 end method two(y) on 1 var y do y end on 2 var y do y end end",
      ),
    },
  },
  "size of an integer": {
    says: /more than 100000 bits/,
    programs: {
      ...python("x = 2", "while x > 0:", "  x = x * x"),
      ".cml": "let fun f n = f (n * n) in f 2",
      ".sml": sml("f 2", "fun f (n : IntInf.int) = f (n * n)"),
      ".asml": "class C { n as Int } : let c = new C(2) do while true do c.n := c.n * c.n",
      ".pgoth": pgoth(`x := ${"9".repeat(30_100)}; while tt do x := x + x end`),
    },
  },
  "processes of one creator": {
    says: /4095 live/,
    programs: {
      ".da": `class P(process):\n  def run():\n    output(1)\n${da("new(P, num=5000)")}`,
      ".dap": `class P extends process:\n  def run():\n    output(1)\n${dap("x = 5000 new P")}`,
      ".cml": "let c = channel () in let fun f n = (spawn (fn () => recv c); f (n + 1)) in f 0",
      ".sml": threads("f 0", "fun f n = (spawn (fn () => sync never); f (n + 1))"),
      ".pgoth": pgoth(
        `x := 0${"; x := new Link(x)".repeat(4100)}`,
        "",
        "class Link(next) fragment 1 priv next end end",
      ),
    },
  },
  "channels of one creator": {
    says: /4095 live channels/,
    programs: {
      ".cml": "let fun f all = f (channel (), all) in f ()",
      ".sml": threads("f []", "fun f all = f (channel () :: all)"),
    },
  },
  "processes and cells in all": {
    says: /over 16384 processes and cells/,
    programs: {
      ".sml": threads(
        "make 9",
        `fun hold (0, all) = all | hold (n, all) = hold (n - 1, ref 0 :: all)
        val done = channel ()
        fun keep all = (send (done, ()); sync never; length all)
        fun make 0 = () | make n = (spawn (fn () => ignore (keep (hold (3000, [])))); recv done; make (n - 1))`,
      ),
    },
  },
  "choices in one step": {
    says: /200000/,
    programs: {
      ".da": `import random\n${da("all = tuple(range(500))", "assert random.choice(all) + random.choice(all) >= 0")}`,
    },
  },
  "data of one process": {
    says: /over 16 MB/,
    programs: {
      ".da": da(
        "x = [str(i) * 900000 for i in range(1, 10)] + [c * 900000 for c in 'abcdefghijkl']",
        "-- here",
        "await(len(x) == 0)",
      ),
      ".sml": threads(
        "let val x = List.tabulate (40, fn i => double (19, str (chr (65 + i)))) in recv (channel ()); length x end",
        "fun double (0, s) = s | double (n, s) = double (n - 1, s ^ s)",
      ),
    },
  },
};
