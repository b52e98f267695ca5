// However an editor saved a program, it reads as the clean file does.
import { check, outcomes } from "@allways/api";
import { describe, expect, test } from "vitest";
import { allwaysJson, scratch } from "./support/cli.ts";

const PROGRAMS = {
  "a.da": '# café\ndef main():\n    größe = 2\n    if größe > 1:\n        print("é", größe)\n        assert False\n',
  "a.cml": '(* café *)\nlet size = 2 in\n    (print "é";\n    assert (size = 1))\n',
  "a.sml": '(* café *)\nfun main () =\n    (print "é\\n";\n    raise Fail "no")\nval _ = RunCML.doit (main, NONE)\n',
};

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED_AS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replaceAll("    ", "\t"),
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16LE and CRLF": (text) => utf16(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  "UTF-16BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "mixed line ends": (text) => text.replace("\n", "\r\n"),
  "spaces at the ends of lines": (text) => `${text.replaceAll("\n", "  \n")}   \n\n`,
  "no final newline": (text) => text.trimEnd(),
};

describe.each(Object.entries(PROGRAMS))("%s", (name, text) => {
  const meaning = async (content, path = `ünï cödé/${name}`) => {
    const file = scratch({ [path]: content })(path);
    const { violation } = await check(file);
    return { kind: violation.kind, line: violation.line, output: (await outcomes(file)).outcomes[0].output };
  };

  test.each(Object.keys(SAVED_AS))("with %s", async (form) => {
    const clean = await meaning(text);
    expect(clean.output[0]).toContain("é");
    expect(await meaning(SAVED_AS[form](text))).toEqual(clean);
  });

  test("with its name in capitals", async () => {
    expect(await meaning(text, name.toUpperCase())).toEqual(await meaning(text));
  });
});

test.each(Object.keys(SAVED_AS))("declared checks are found with %s", async (form) => {
  const text = `# allways check café:\n# allways expect: violated assertion\n${PROGRAMS["a.da"]}`;
  const at = scratch({ "a.da": SAVED_AS[form](text) });
  expect(await allwaysJson("test", at())).toMatchObject({ code: 0, checks: [{ name: "café" }] });
});

test("a module beside the program is read, and a fault in it has its own place", async () => {
  const main = "import helper\ndef main():\n    print(helper.N)\n";
  const at = scratch({ "a/main.da": main, "a/helper.py": "N = 7\n", "b/main.da": main, "b/helper.py": "\nN = (\n" });
  expect((await outcomes(at("a/main.da"))).outcomes).toMatchObject([{ output: ["7"] }]);
  await expect(check(at("b/main.da"))).rejects.toMatchObject({ file: at("b/helper.py"), line: 2 });
});
