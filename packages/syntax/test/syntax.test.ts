import { grammar } from "ohm-js";
import { describe, expect, test } from "vitest";
import { decodeSource, LIMITS, LineMap, parsePlace, parseQualifiedPlace, TokenGrammar } from "../src/index.ts";

function refusal(work) {
  try {
    work();
  } catch ({ diagnostic: { code, message, span } }) {
    return `${span.line}:${span.column} ${code}: ${message}`;
  }
}

const linesOf = (text) => new LineMap({ file: "f", text });

describe("decodeSource", () => {
  const text = "# café\nx = 1\n";
  const little = (string) => Buffer.from(string, "utf16le");

  test.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["Latin-1", Buffer.from(text, "latin1")],
    ["Latin-1 after a UTF-8 mark", Buffer.concat([Buffer.from("\ufeff"), Buffer.from(text, "latin1")])],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["UTF-16LE", little(text)],
    ["UTF-16BE", little(text).swap16()],
    ["UTF-16LE with a mark", little(`\ufeff${text}`)],
    ["UTF-16BE with a mark", little(`\ufeff${text}`).swap16()],
  ])("reads %s", (_, bytes) => expect(decodeSource("f", bytes).text).toBe(text));

  test("reads Windows-1252", () => {
    expect(decodeSource("f", Buffer.from("\x80 \x93a\x94 \x92\x96\x9f\xa0\xe9", "latin1")).text).toBe(
      "€ “a” ’–Ÿ\u00a0é",
    );
  });

  test("refuses what is not text", () => {
    const noise = Uint8Array.from({ length: 4000 }, (_, index) => (index * 167) % 256);
    expect(refusal(() => decodeSource("f", noise))).toMatch(/binary/);
    expect(refusal(() => decodeSource("f", new Uint8Array(100)))).toMatch(/binary/);
    expect(refusal(() => decodeSource("f", Buffer.from("x = 1\ny = 2\0\n")))).toMatch(/^2:6 encoding/);
    expect(refusal(() => decodeSource("f", Buffer.alloc(LIMITS.fileBytes + 1, 32)))).toMatch(/limit/);
  });
});

test("a token grammar gives trees in source order", () => {
  const wording = { classes: new Map([["NAME", "a name"]]), summaries: [] };
  const lists = new TokenGrammar(grammar(`G { list = "let" item ("," item)*  item = "NAME" "?"? }`), wording);
  const match = (text) => {
    const tokens = [...text.matchAll(/\w+|\S/g)].map(({ 0: word, index }) => {
      return { type: /^\w$/.test(word) ? "NAME" : word, start: index, end: index + word.length };
    });
    return lists.matcher(linesOf(text))(tokens, "list", "the end");
  };
  const parts = match("let a, b?, c").children.map(({ rule, first, end }) => `${rule}:${first}-${end}`);
  expect(parts).toEqual([":0-1", "item:1-2", ":2-3", "item:3-5", ":5-6", "item:6-7"]);
  expect(refusal(() => match("let a, ?"))).toBe("1:8 syntax: expected a name, but found '?'");
  expect(refusal(() => match("let"))).toBe("1:4 syntax: expected a name, but found the end");
});

test("parseQualifiedPlace", () => {
  const place = (text) => parseQualifiedPlace({ option: "--mutex", text }, ["a/n.da", "b/n.da", "b/m.da"]);
  expect(place("m.da:27")).toEqual({ file: "b/m.da", place: { kind: "line", line: 27 } });
  expect(place("a/n.da:3..9")).toMatchObject({ file: "a/n.da", place: { kind: "range" } });
  expect(place("cs").file).toBeUndefined();
  expect(() => place("n.da:3")).toThrow("could mean a/n.da or b/n.da");
  expect(() => place("x.da:3")).toThrow("not a file of the program");
  expect(() => place("‘cs’")).toThrow("is not a place");
});

test("parsePlace", () => {
  const place = (text) => parsePlace(text, "--mutex");
  expect(place("cs")).toEqual({ kind: "name", name: "cs" });
  expect(place("Lock.take'()")).toEqual({ kind: "function", name: "Lock.take'" });
  expect(place("enter .. 12")).toEqual({
    kind: "range",
    from: { kind: "name", name: "enter" },
    to: { kind: "line", line: 12 },
  });
  for (const bad of ["", "0", "1x", "a b", "a..", "a...b", "a..b..c", "f()..g", "a..a"]) {
    expect(refusal(() => place(bad))).toMatch(/property/);
  }
});
