// Drives the explorer in Chromium, from a file and with no network.
import { readFileSync, writeFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { splitWords } from "../packages/allways/src/declared/shell-words.ts";
import { browserTests, click, hasBrowser } from "./support/browser.ts";
import { allwaysJson, ensureBuilt, executable, scratch } from "./support/cli.ts";
import { ENDLESS } from "./support/samples.ts";

const RACE = `class Seat(process):
    def setup(): self.holder = None
    def receive(msg=('book', name)):
        assert holder is not None or name != 'late'
        holder = name
    def run(): await(False)
class Guest(process):
    def setup(seat, name): pass
    def run():
        -- ready
        send(('book', name), to=seat)
def main():
    config(channel='fifo')
    seat = new(Seat, ())
    start([seat, new(Guest, (seat, '<img src=x></script>')), new(Guest, (seat, 'late'))])
`;

beforeAll(ensureBuilt);

describe.skipIf(!hasBrowser)("the explorer", () => {
  let page: Page;
  const show = browserTests((opened) => {
    page = opened;
  });

  const settled = () => page.waitForSelector('.position[aria-busy="false"]', { state: "attached" });
  const texts = (selector) => page.locator(selector).allTextContents();
  const step = async () => (await texts(".counter"))[0];

  async function open(files, ...words) {
    const at = scratch(files);
    const { code, err } = await executable(["explore", "--page", "x.html", ...words], { cwd: at() });
    expect(code, err).toBe(0);
    await show(readFileSync(at("x.html"), "utf8"));
    if (words.length > 0) await settled();
    return at;
  }

  async function press(name) {
    await click(page.getByRole("button", { name }).first());
    await settled();
  }

  async function take(text) {
    await click(page.locator(".transition", { hasText: text }).first());
    await settled();
  }

  /** Takes the first of the steps that start the processes, until both guests can send. */
  async function getReady() {
    while ((await texts(".transition")).filter((text) => text.includes("sends ('book'")).length < 2) {
      await click(page.locator(".transition").filter({ hasNotText: "sends ('book'" }).first());
      await settled();
    }
  }

  async function search(name) {
    await click(page.getByRole("button", { name, exact: true }));
    await page.waitForSelector(".searched");
    return (await texts(".result .verdict"))[0];
  }

  async function replaySaved(at) {
    const [download] = await Promise.all([page.waitForEvent("download"), press("Save run")]);
    await download.saveAs(at(download.suggestedFilename()));
    return allwaysJson("replay", at(download.suggestedFilename()));
  }

  test("steps, undoes, searches from a state, and saves runs that replay accepts", async () => {
    const at = await open({ "a.da": RACE }, "a.da", "--sometimes", "some(s in processes(Seat), has=s.holder)");
    await getReady();
    const ready = await step();
    await take("sends ('book', '<img");
    await take("receives ('book', '<img");
    expect(await texts(".property span")).toEqual(["true"]);
    expect(await page.locator("img").count()).toBe(0);
    await page.getByLabel("from this state").check();
    expect(await search("Check")).toBe("verified");
    expect(await replaySaved(at)).toMatchObject({ verdict: "verified", followed: Number(/\d+/.exec(await step())) });

    await press("Undo");
    await page.keyboard.press("u");
    await settled();
    expect(await step()).toBe(ready);
    expect(await search("Hunt")).toBe("violated");
    await press("Step into it");
    expect((await texts(".broken"))[0]).toContain("Seat#1 fails");
    expect((await replaySaved(at)).verdict).toBe("violated");
  });

  test("steps into a counterexample and branches off it, and takes random runs", async () => {
    await open({ "a.da": RACE }, "a.da");
    expect(await search("Check")).toBe("violated");
    await press("Step into it");
    await page.keyboard.press("ArrowLeft");
    await settled();
    expect(await texts(".broken")).toEqual([]);
    await click(page.locator(".transition").filter({ hasNotText: "fails" }).first());
    await settled();
    expect(await step()).toMatch(/^step (\d+) of \1$/);
    expect(await texts(".broken")).toEqual([]);
    await press("Start again");
    expect(await step()).toBe("step 0 of 0");
    await press("Random run");
    expect(await page.locator(".broken, .ended").count()).toBe(1);
  });

  test("follows edits of the source, its modules and the options, and reads the granted files", async () => {
    const main = "import limits\ndef main():\n    assert int(open('n.txt').read()) < limits.MOST\n";
    await open({ "a.da": main, "limits.py": "MOST = 3\n", "data/n.txt": "7" }, "a.da", "--files", "data");
    expect(await search("Check")).toBe("violated");
    await press("Edit");
    await press("limits.py");
    await click(page.locator(".cm-line").first());
    await page.keyboard.type(" = =");
    await page.waitForSelector(".cm-lintRange-error");
    expect([await texts(".problem .link"), await texts(".result p")]).toEqual([
      [expect.stringContaining("limits.py:1:")],
      [],
    ]);
    await page.locator(".cm-content").fill("MOST = 30");
    await page.waitForSelector(".problem p", { state: "detached" });
    expect(await search("Check")).toBe("verified");
    await page.getByLabel("Options").fill("--mutx a");
    await page.keyboard.press("Enter");
    expect(await page.textContent(".problem .finding")).toContain("--mutex");
  });

  test("shows the progress of a search that does not end, and stops it", async () => {
    await open({ "a.cml": ENDLESS }, "a.cml");
    await press("Check");
    await page.getByText(/searching: [\d,]+ states/).waitFor();
    await press("Stop");
    await page.waitForSelector(".searched");
    expect((await texts(".result"))[0]).toMatch(/incomplete.*interrupted/);
  });

  test("opens on the specs, and gives the command's verdicts and counts", async () => {
    const at = await open({});
    // ALLWAYS_ALL_SPECS=1 tries every check of every spec.
    const all = process.env.ALLWAYS_ALL_SPECS !== undefined;
    const few = ["lamport-broken.da", "lock-server.sml", "token-ring.asml", "barrier.pgoth"];
    for (const name of all ? await texts(".example b") : few) {
      if ((await page.locator("dialog").count()) === 0) await press("Examples");
      await click(page.locator(".example b").getByText(name, { exact: true }));
      await settled();
      const { examples } = JSON.parse(await page.textContent("script"));
      writeFileSync(at(name), examples.find(({ file }) => file.endsWith(`/${name}`)).text);
      // Whether the search or its hunt finds a bug first depends on the machine.
      const presets = await page.$$eval("option", (options) => options.map(({ value }) => `--no-hunt ${value}`));
      for (const options of presets.slice(0, all ? undefined : 1)) {
        await page.getByLabel("Options").fill(options);
        const { verdict, states, transitions } = await allwaysJson("check", at(name), ...splitWords(options));
        const found = [
          await search("Check"),
          ...(await texts(".searched"))[0].replaceAll(",", "").match(/\d+/g).slice(0, 2),
        ];
        expect.soft(found, `${name} ${options}`).toEqual([verdict, `${states}`, `${transitions}`]);
      }
    }
  }, 3_600_000);
});
