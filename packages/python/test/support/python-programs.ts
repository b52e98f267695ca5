import fc from "fast-check";

/** A tagged template whose holes are generators. */
function code(pieces, ...holes) {
  return fc.tuple(...holes).map((parts) => String.raw({ raw: pieces }, ...parts));
}

const oneOf = (words) => fc.constantFrom(...words.split(" "));
const maybe = (arbitrary) => fc.oneof(fc.constant(""), arbitrary);
const several = (arbitrary, maxLength, separator) =>
  fc.array(arbitrary, { minLength: 1, maxLength }).map((parts) => parts.join(separator));

const small = fc.integer({ min: -6, max: 6 });
const count = fc.integer({ min: 0, max: 12 });
const int = fc.oneof(
  small,
  fc.maxSafeInteger(),
  fc.bigInt({ min: -(2n ** 90n), max: 2n ** 90n }),
  code`2**53 + ${small}`,
  oneOf("True False"),
);
const float = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value.toExponential()),
  fc.integer({ min: -4000, max: 4000 }).map((eighths) => (eighths / 8).toFixed(3)),
  fc.integer({ min: -99999, max: 99999 }).map((thousandths) => (thousandths / 1000).toFixed(3)),
);
const number = code`(${fc.oneof(int, float)})`;

export const arithmetic = fc.letrec((tie) => ({
  term: fc.oneof({ maxDepth: 3, depthIdentifier: "term" }, number, tie("compound")),
  compound: fc.oneof(
    code`(${tie("term")} ${oneOf("+ - * / // % < <= == !=")} ${tie("term")})`,
    code`((${int}) ${oneOf("& | ^ // % * /")} (${int}))`,
    code`((${int}) ${oneOf("<< >> **")} ${count})`,
    code`${oneOf("abs int float round bool - +")}(${tie("term")})`,
    code`round(${tie("term")}, ${small})`,
    code`${oneOf("min max")}(${tie("term")}, ${tie("term")})`,
  ),
})).compound;

const text = fc
  .string({ unit: fc.constantFrom(..."aab B,1 \n'é😀"), maxLength: 8 })
  .map((value) => JSON.stringify(value));
const piece = fc.string({ unit: fc.constantFrom(..."ab ,😀"), maxLength: 2 }).map((value) => JSON.stringify(value));
const precision = maybe(code`.${count}`);
const width = maybe(fc.integer({ min: 1, max: 14 }));
const layout = code`${maybe(oneOf("< > ^ = *^ 0> 0="))}${maybe(oneOf("+ -"))}${maybe(oneOf("# 0 #0"))}${width}${maybe(oneOf(", _"))}`;

export const formatting = fc.oneof(
  code`format((${int}), '${layout}${maybe(oneOf("d x X o b"))}')`,
  code`format(${number}, '${layout}${precision}${maybe(oneOf("e E f g G %"))}')`,
  code`format(${text}, '${maybe(oneOf("< > ^ *^"))}${width}${precision}')`,
  code`'%${maybe(oneOf("- + 0 # +0 -0"))}${width}${precision}${oneOf("d s r x o e f g")}' % ${number}`,
  code`'[%${maybe(oneOf("-"))}${width}${precision}${oneOf("s r a")}]' % ${text}`,
);

const slice = code`${maybe(small)}:${maybe(small)}:${maybe(small)}`;

export const stringCall = fc.oneof(
  code`${text}[${fc.oneof(small, slice)}]`,
  code`${text}.${oneOf("find rfind index count startswith endswith")}(${piece}${maybe(code`, ${small}${maybe(code`, ${small}`)}`)})`,
  code`${text}.${oneOf("split rsplit")}(${fc.oneof(piece, oneOf("None"))}, ${small})`,
  code`${text}.${oneOf("strip lstrip rstrip partition rpartition join")}(${piece})`,
  code`${text}.replace(${piece}, ${piece}, ${small})`,
  code`${text}.${oneOf("center ljust rjust zfill")}(${count})`,
  code`${text}.${oneOf("title capitalize swapcase strip splitlines isalpha islower istitle isspace encode")}()`,
  code`${text} ${oneOf("< == in +")} ${text}`,
);

const key = fc.oneof(small, oneOf("True 1.0 'a' 'b' None (1,2) (True,2.0) () frozenset([1])"));
const change = fc.oneof(
  code`xs.${oneOf("append remove index count pop")}(${small})`,
  code`xs.insert(${small}, ${small})`,
  code`xs.${oneOf("sort reverse pop")}()`,
  code`xs[${fc.oneof(small, slice)}]`,
  code`operator.setitem(xs, slice(${small}, ${small}, ${oneOf("None 1 2 -1")}), range(${small}))`,
  code`operator.delitem(xs, slice(${small}, ${small}, ${oneOf("None 2 -2")}))`,
  code`heapq.${oneOf("heappush heappushpop heapreplace")}(xs, ${small})`,
  code`d.${oneOf("get pop setdefault")}(${key})`,
  code`d.update({${key}: ${small}, ${key}: ${small}})`,
  code`s.${oneOf("add remove discard")}(${small})`,
  code`s.${oneOf("update difference_update symmetric_difference_update issubset isdisjoint")}(xs)`,
  code`q.${oneOf("append appendleft rotate")}(${small})`,
  code`q.${oneOf("pop popleft")}()`,
);

export const collectionScript = code`xs, d, s, q, results = [3, 1, 2, 1], {}, {1}, collections.deque(maxlen=3), []
for change in [${several(code`lambda: ${change}`, 20, ", ")}]:
    try:
        results.append(change())
    except (LookupError, ValueError) as error:
        results.append(type(error).__name__)
return xs, d, sorted(s), q, results`;

const variable = oneOf("a b c");
const value = fc.oneof(
  variable,
  small,
  code`(${variable} ${oneOf("+ - * // % and or")} ${fc.oneof(variable, small)})`,
  code`(${variable} if ${variable} < ${small} < ${variable} else ${small})`,
  code`sum(n * ${variable} for n in range(${small}) if n != ${variable})`,
  code`(lambda x, y=${variable}: x - y + c)(${variable})`,
);

function block(depth, isInLoop) {
  const simple = [
    code`${variable} ${oneOf("= += -=")} ${value} % 50`,
    code`${variable}, ${variable} = ${value}, ${value}`,
    code`print(a, b, c)`,
    code`if ${value} > 2: ${oneOf(`raise(KeyError) return(a) ${isInLoop ? "break continue" : "pass"}`)}`,
  ];
  const nested = () => {
    const [same, loop] = [block(depth - 1, isInLoop), block(depth - 1, true)].map((inner) =>
      inner.map((body) => body.replace(/^/gm, "    ")),
    );
    return [
      code`if ${value}:\n${same}\nelse:\n${same}`,
      code`for ${variable} in ${oneOf("range(3) [a,b] reversed((1,2)) map(abs,(a,-1)) {1:a,2:b}.values()")}:\n${loop}${maybe(code`\nelse:\n${same}`)}`,
      code`try:\n${same}\nexcept ${oneOf("KeyError ArithmeticError")}:\n${same}${maybe(code`\nfinally:\n${same}`)}`,
    ];
  };
  return several(fc.oneof(...simple, ...(depth > 0 ? nested() : [])), 4, "\n");
}

export const statements = code`a, b, c = 1, 2, 3\n${block(3, false)}\nreturn a, b, c`;
