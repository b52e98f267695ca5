// Seeded mutations of our own programs and of their properties. A case follows from its extension and number alone.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";

const FOLDERS = ["specs", "test/conformance"];
const ODD_TEXT = [
  ..."()[]{}<>\"'`\\#$%@?!~^&|;:,.=-+*/_\t\n\r\f\0 é\u00a0\u2028\ufeff😀",
  "(*",
  "*)",
  '"""',
  "//",
  "\ud800",
];
const ODD_NAMES = ["constructor", "__proto__", "toString", "undefined", "self", "main", "Main", "_"];
const ODD_NUMBERS = ["0", "-1", "2", "255", "4096", "2147483648", "9007199254740993", "1e400", "0x", "1.5", "007"];
const MODES = [{}, {}, {}, {}, { literal: true }, { search: "dfs" }];
const DISTALGO_MODES = [...MODES, { crashes: 1 }, { duplicates: 1, maxQueue: 2 }];
const PROPERTY = /--(invariant|mutex|sometimes|at-end|eventually|leads-to|ltl) (?:"([^"]*)"|'([^']*)'|(\S+))/g;

/** Mulberry32. */
function generator(seed) {
  let state = seed;
  const below = (count) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) % Math.max(1, count);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

function tokensOf(text) {
  return text.match(/\w+|\s+|[^\w\s()[\]{},]+|./gs) ?? [];
}

function classOf(token) {
  return /^\d/.test(token) ? "number" : /^\w/.test(token) ? "word" : /^\s/.test(token) ? "space" : "symbol";
}

/** Many keep a token's class, so that they get past the parser to the compiler and the machine. */
function mutate(text, other, { below, pick }) {
  const tokens = tokensOf(text);
  const lines = text.split("\n");
  const code = tokens.flatMap((token, index) => (classOf(token) === "space" ? [] : [index]));
  const [at, line] = [pick(code) ?? 0, below(lines.length)];
  const like = (source) => pick(source.filter((token) => classOf(token) === classOf(tokens[at] ?? ""))) ?? "";
  const numberAt = pick(code.filter((index) => classOf(tokens[index]) === "number")) ?? at;
  const from = below(other.length);
  const replace = (index, count, ...added) => tokens.toSpliced(index, count, ...added).join("");
  const replaceLine = (count, ...added) => lines.toSpliced(line, count, ...added).join("\n");
  return pick([
    () => replace(at, 1, like(tokens)),
    () => replace(at, 1, like(tokens)),
    () => replace(at, 1, like(tokens.slice(Math.max(0, at - 30), at + 30))),
    () => replace(at, 1, like(tokensOf(other))),
    () => replace(at, 1, pick(ODD_NAMES)),
    () => tokens.map((token) => (token === tokens[at] ? ODD_NAMES[from % ODD_NAMES.length] : token)).join(""),
    () => replace(numberAt, 1, pick(ODD_NUMBERS)),
    () => replace(numberAt, 1, like(tokens)),
    () => replace(at, 1 + below(2) * below(8)),
    () => replace(at, 0, pick(ODD_TEXT)),
    () => replace(at, 0, other.slice(from, from + below(40))),
    () =>
      replace(
        at,
        0,
        tokens
          .slice(at, at + 1 + below(6))
          .join("")
          .repeat(pick([1, 2, 150, 3000])),
      ),
    () => replaceLine(1),
    () => replaceLine(0, pick(lines)),
    () => replaceLine(1, pick(other.split("\n"))),
    () => replaceLine(2, ...lines.slice(line, line + 2).reverse()),
    () => replaceLine(1, pick(["", " ", "\t", "        "]) + lines[line].trimStart()),
    () => text.slice(0, below(text.length)),
  ])();
}

/** A program without its comment lines, and the arguments and properties that it is checked with. */
function sampleOf(file) {
  const whole = readFileSync(file, "utf8");
  const checks = whole.split("\n").filter((line) => line.includes("allways check"));
  const expectation = file.replace(/\.\w+$/, ".json");
  const args = existsSync(expectation)
    ? JSON.parse(readFileSync(expectation, "utf8")).args
    : / -- ([\w ]*\w)/.exec(checks[0] ?? "")?.[1].split(/ +/);
  const properties = [...checks.join("\n").matchAll(PROPERTY)].map(([, option, ...texts]) => ({
    option: option.replace(/-(.)/, (_, letter) => letter.toUpperCase()),
    text: texts.find((text) => text !== undefined),
  }));
  return { file, text: whole.replace(/^(#|\/\/).*|^\(\*.*\*\)$/gm, ""), args, properties };
}

export function samplesOf(extension) {
  return FOLDERS.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((file) => extname(file) === extension)
    .sort()
    .map(sampleOf);
}

export function caseOf(samples, number) {
  const random = generator(Math.imul(number + 1, 0x9e3779b1));
  const withProperties = samples.filter(({ properties }) => properties.length > 0);
  const ofProperty = withProperties.length > 0 && random.below(5) === 0;
  const { file, text, args, properties } = random.pick(ofProperty ? withProperties : samples);
  const property = ofProperty || random.below(2) === 0 ? random.pick(properties) : undefined;
  let mutated = ofProperty ? property.text : text;
  for (let left = random.pick([1, 1, 1, 2, 4]); left > 0; left--) {
    mutated = mutate(mutated, ofProperty ? text : random.pick(samples).text, random);
  }
  const options = { args, ...(property && { [property.option]: ofProperty ? mutated : property.text }) };
  const command = property ? "check" : random.pick(["check", "check", "outcomes"]);
  const modes = /\.dap?$/.test(file) ? DISTALGO_MODES : MODES;
  Object.assign(options, random.pick(modes), command === "check" && random.below(6) === 0 && { terminates: true });
  return { command, file, text: ofProperty ? text : mutated, options };
}
