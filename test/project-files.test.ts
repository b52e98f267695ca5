// A checked program reads only the folder that it is granted, and changes nothing on the disk.
import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allways, allwaysJson, scratch } from "./support/cli.ts";

const SECRET = "the text outside";

function project(body, imports = "import glob, os, pathlib, shutil, sys") {
  const path = scratch({
    "secret.txt": SECRET,
    "work/main.da": `${imports}\ndef main():\n${body.replace(/^/gm, "    ")}\n`,
    "work/data/in.txt": "inside",
  });
  symlinkSync(path("secret.txt"), path("work/link.txt"));
  symlinkSync(path(), path("work/up"));
  symlinkSync(path("work/data/in.txt"), path("work/near.txt"));
  return path;
}

const check = (path, ...args) => allways("check", path("work/main.da"), "--files", path("work"), "--", ...args);

function snapshot(folder) {
  return readdirSync(folder).map((name) => {
    const [path, status] = [join(folder, name), lstatSync(join(folder, name))];
    return [
      name,
      status.mtimeMs,
      status.isDirectory() ? snapshot(path) : status.isFile() && readFileSync(path, "utf8"),
    ];
  });
}

describe("a way out of the folder is refused", () => {
  test.each([
    "open('../secret.txt').read()",
    "open('data/../../secret.txt').read()",
    "open(sys.argv[1]).read()",
    "open('link.txt').read()",
    "open('up/secret.txt').read()",
    "pathlib.Path('..', 'secret.txt').read_text()",
    "os.path.exists('../secret.txt')",
    "os.path.getsize('link.txt')",
    "os.listdir('up')",
    "glob.glob('../*')",
    "open(shutil.copy('link.txt', 'copy.txt')).read()",
  ])("for %s", async (expression) => {
    const path = project(`assert False, ${expression}`);
    const { code, out, err } = await check(path, path("secret.txt"));
    expect({ code, err }).toMatchObject({ code: 2, err: expect.stringMatching(/main\.da:3:.*--files/s) });
    expect(out + err).not.toContain(SECRET);
  });
});

test("a link or an absolute path that stays in the folder can be read", async () => {
  const path = project("assert open('near.txt').read() == open(sys.argv[1]).read() == 'inside'");
  expect((await check(path, path("work/data/in.txt"))).code).toBe(0);
});

test("what a program writes anywhere it reads back, and the disk is as it was", async () => {
  const path = project(`for name in ('new.txt', 'data/in.txt', 'link.txt', '../secret.txt', sys.argv[1]):
    open(name, 'w').write('changed')
    open(name, 'a').write('!')
    assert open(name).read() == 'changed!'
os.makedirs('a/b')
os.rename('new.txt', 'a/b/moved.txt')
shutil.rmtree('data')
os.remove('main.da')
assert not os.path.exists('data') and os.listdir('a/b') == ['moved.txt']`);
  const before = snapshot(path());
  expect(await check(path, path("absolute.txt"))).toMatchObject({ code: 0 });
  expect(snapshot(path())).toEqual(before);
});

test("files that only main looks at, or that nobody reads, add no states", async () => {
  const program = (first, write) => `import os, random
class Node(process):
    def run():
        mark = random.choice('ab')
        ${write}
        send('done', to=parent())
def main():
    ${first}
    nodes = new(Node, (), num=3)
    start(nodes)
    await(each(node in nodes, has=received('done', from_=node)))
`;
  const path = scratch({
    "log.txt": "of an earlier run",
    "plain.da": program("pass", "mark.upper()"),
    "logging.da": program(
      "if os.path.exists('log.txt'): os.remove('log.txt')",
      "with open('log.txt', 'a') as log: print(self, mark, file=log)",
    ),
  });
  const search = async (name) => {
    const { verdict, states } = await allwaysJson("check", path(name), "--channel", "fifo", "--files", path());
    return { verdict, states };
  };
  expect(await search("logging.da")).toEqual({ ...(await search("plain.da")), verdict: "verified" });
});

test("a driver that runs further down reads above it, and imports from its working folder", async () => {
  const path = scratch({
    "config/size.txt": "3",
    "src/shared/sizes.py": "def read():\n    return open('../config/size.txt').read()\n",
    "src/drivers/main.da": `import os
from shared.sizes import read
def main():
    assert read() == '3' and __file__ == 'drivers/main.da' and os.getcwd().endswith('/src')
`,
  });
  const words = ["check", path("src/drivers/main.da"), "--files"];
  expect(await allways(...words, path(), "--cwd", path("src"))).toMatchObject({ code: 0 });
  expect(await allways(...words, path("src"))).toMatchObject({ code: 2, err: expect.stringContaining("--cwd") });
});
