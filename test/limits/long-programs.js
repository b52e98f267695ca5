// Programs of any length, in each language, that grow in one direction each.

/** A sum whose form differs with `i`, since the parsers remember a form that they have met. */
const sum = (i, first = "1") => first + [...i.toString(2)].map((bit) => (bit === "1" ? " + 1" : " - 1")).join("");

/** `item(1)`, `item(2)`, … up to about `bytes`. `tail` gets the last number. */
function repeating(head, item, tail = () => "") {
  return (bytes) => {
    let text = head;
    let count = 0;
    while (text.length < bytes) text += item(++count);
    return text + tail(count);
  };
}

/** A check that starts no process is incomplete, so this starts one that does nothing. */
function mainThatStarts(process) {
  const start = process === "(process)" ? "start(new(Idle, ()))" : "p := new Idle\n  p.start()";
  return `class Idle${process}:\n  def run():\n    output(1)\ndef main():\n  ${start}\n`;
}

const pythonLike = (assign, process) => ({
  statements: repeating(`def main():\n  x ${assign} 0\n`, (i) => `  x ${assign} ${sum(i, "x")}\n`),
  variables: repeating(`def main():\n  x0 ${assign} 0\n`, (i) => `  x${i} ${assign} ${sum(i, `x${i >> 1}`)}\n`),
  branches: repeating(`def main():\n  x ${assign} 0\n`, (i) => `  while x > ${sum(i)} + 99:\n    x ${assign} 0\n`),
  functions: repeating(
    "def f0(x):\n  return x\n",
    (i) => `def f${i}(x):\n  return ${sum(i, `f${i - 1}(x)`)}\n`,
    (last) => `def main():\n  if f0(1) > 1:\n    f${last}(1)\n`,
  ),
  classes: repeating(
    "",
    (i) => `class P${i}${process}:\n  def run():\n    self.x${i} ${assign} ${sum(i)}\n`,
    () => mainThatStarts(process),
  ),
  methods: repeating(
    `class P${process}:\n  def m0():\n    return 0\n`,
    (i) => `  def m${i}():\n    self.x${i} ${assign} ${sum(i, `self.m${i - 1}()`)}\n`,
    (last) => `  def run():\n    self.m${last}()\n${mainThatStarts(process)}`,
  ),
});

const handlers = (process, handler) =>
  repeating(`class P${process}:\n`, handler, () => `  def run():\n    output(1)\n${mainThatStarts(process)}`);

export const LONG_PROGRAMS = {
  ".da": {
    ...pythonLike("=", "(process)"),
    handlers: handlers(
      "(process)",
      (i) =>
        `  def receive(msg=('m${i}', x)):\n    if some(received(('n${i}', _x))): send(('m${i + 1}', ${sum(i)}), to=self)\n`,
    ),
  },
  ".dap": {
    ...pythonLike(":=", " extends process"),
    handlers: handlers(
      " extends process",
      (i) => `  receive ('m${i}', x):\n    send ('m${i + 1}', ${sum(i)}) to self\n`,
    ),
  },
  ".cml": {
    statements: repeating(
      "",
      (i) => `${sum(i)};\n`,
      () => "0",
    ),
    variables: repeating(
      "let x0 = 0 in\n",
      (i) => `let x${i} = ${sum(i, `x${i >> 1}`)} in\n`,
      (last) => `x${last}`,
    ),
    functions: repeating(
      "let fun f0 x = x in\n",
      (i) => `let fun f${i} x = ${sum(i, `f${i - 1} x`)} in\n`,
      (last) => `if f0 1 = 1 then 0 else f${last} 1`,
    ),
  },
  ".sml": {
    statements: repeating(
      "val _ = (\n",
      (i) => `ignore (${sum(i)});\n`,
      () => 'print "")',
    ),
    variables: repeating(
      "val x0 = 0\n",
      (i) => `val x${i} = ${sum(i, `x${i >> 1}`)}\n`,
      () => 'val _ = print ""',
    ),
    locals: repeating(
      "val _ = let val x0 = 0\n",
      (i) => `val x${i} = ${sum(i, `x${i >> 1}`)}\n`,
      () => 'in print "" end',
    ),
    functions: repeating(
      "fun f0 x = x\n",
      (i) => `fun f${i} x = ${sum(i, `f${i - 1} x`)}\n`,
      (last) => `val _ = if f0 1 = 1 then print "" else ignore (f${last} 1)`,
    ),
    branches: repeating(
      "fun f 0 = 0\n",
      (i) => `  | f ${i} = ${sum(i)}\n`,
      () => "val _ = print (Int.toString (f 1))",
    ),
    structures: repeating(
      "structure S0 = struct val x = 0 end\n",
      (i) => `structure S${i} = struct datatype t = A${i} val x = ${sum(i, `S${i - 1}.x`)} end\n`,
      () => 'val _ = print ""',
    ),
  },
  ".asml": {
    statements: repeating(
      "class C {n as Int} : let c = new C(0) do\n",
      (i) => `c.n := ${sum(i)};\n`,
      () => "0",
    ),
    variables: repeating(
      "let x0 = 0 do\n",
      (i) => `let x${i} = ${sum(i, `x${i >> 1}`)} do\n`,
      (last) => `x${last}`,
    ),
    branches: repeating(
      "class C {n as Int} : let c = new C(0) do\n",
      (i) => `while c.n > ${sum(i)} + 99 do c.n := 0;\n`,
      () => "0",
    ),
    methods: repeating(
      "class C { M0() as Int do 0",
      (i) => `,\nM${i}() as Int do ${sum(i, `me.M${i - 1}()`)}`,
      () => "} : 0",
    ),
    classes: repeating(
      "class C0 {}",
      (i) => `,\nclass C${i} extends C${i >> 1} { x${i} as Int, M() as Int do ${sum(i)} }`,
      () => ": 0",
    ),
    heirs: repeating(
      "class C0 {}",
      (i) => `,\nclass C${i} extends C${i - 1} { x${i} as Int, M${i}() as Int do ${sum(i)} }`,
      () => ": 0",
    ),
  },
  ".pgoth": {
    statements: repeating(
      "class Main fragment 1 priv x do x := 0",
      (i) => `;\nx := ${sum(i, "x")}`,
      () => " end end",
    ),
    branches: repeating(
      "class Main fragment 1 priv x do x := 0",
      (i) => `;\nwhile x > ${sum(i)} + 99 do x := 0 end`,
      () => " end end",
    ),
    methods: repeating(
      "class Main fragment 1 end method m0() on 1 do 0 end end\n",
      (i) => `method m${i}() on 1 do ${sum(i, `m${i - 1}()`)} end end\n`,
      () => "end",
    ),
    classes: repeating(
      "class Main fragment 1 end end\n",
      (i) => `class C${i} fragment 1 priv x do x := ${sum(i)} end end\n`,
    ),
    fragments: repeating(
      "class Main fragment 1 end end class C\n",
      (i) => `fragment ${i} priv x${i} do x${i} := ${sum(i)} end\n`,
      () => "end",
    ),
  },
};
