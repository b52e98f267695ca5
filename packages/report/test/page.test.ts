import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { browserTests, click, hasBrowser } from "../../../test/support/browser.ts";
import { tracePage } from "../src/formats/index.ts";
import { plain } from "../src/index.ts";
import { faulty, HOSTILE, ring, saying, sources, step, violation } from "./samples.ts";

describe.skipIf(!hasBrowser)("the trace page", () => {
  let page: Page;
  const show = browserTests((opened) => {
    page = opened;
  });

  async function open(shown, files = sources, hash = "") {
    await show(tracePage(shown, files, ["channels: lossy", "handling: one"]), hash);
    await page.waitForSelector(".heads");
  }

  const isInView = (selector, within) =>
    page.$eval(
      selector,
      (element, within) => {
        const [inner, outer] = [element, document.querySelector(within)].map((each) => each.getBoundingClientRect());
        return inner.height > 0 && inner.top >= outer.top && inner.bottom <= outer.bottom && inner.right <= outer.right;
      },
      within,
    );
  const texts = (selector: string) => page.locator(selector).allTextContents();
  const count = (selector: string) => page.locator(selector).count();

  test("draws a lane for each process and marks each fault", async () => {
    await open(faulty);
    expect(await texts(".lane")).toEqual(["main", "Node#1", "Node#2"]);
    const label = (selector) => page.getAttribute(selector, "aria-label");
    expect(await label(".canvas .overtakes")).toBe("('ack',) from Node#1 to Node#2: received");
    expect(await label(".canvas .overtaken")).toBe("('request', 1) from Node#1 to Node#2: undelivered");
    expect(await texts(".assumed")).toEqual(["assumed channels: lossy; handling: one"]);
    for (const mark of [".lost .cross", ".duplicate.undelivered", ".timeout", ".crash"]) {
      expect(await count(`.canvas ${mark}`), mark).toBe(1);
    }
    expect(await texts(".legend span")).toEqual(expect.arrayContaining(["lost", "overtaken", "on its way"]));
  });

  test("opens at the end, and steps by key, click and address", async () => {
    await open(faulty);
    expect(await texts(".counter")).toEqual(["step 8 of 8"]);
    for (const key of ["Home", "ArrowLeft", "ArrowRight", "ArrowDown"]) await page.keyboard.press(key);
    expect(await texts(".row.current .number")).toEqual(["2"]);
    await click(page.locator(".row .number").nth(5));
    await click(page.getByLabel("Next step"));
    await page.waitForURL(/#step=7$/);
    expect((await texts(".told"))[0]).toContain("times out");
    await open(faulty, sources, "#step=3");
    expect(await texts(".counter")).toEqual(["step 3 of 8"]);
  });

  test("marks the step's line and its changes, going back as well as forward", async () => {
    await open(faulty, sources, "#step=4");
    expect(await texts(".code-line.current > *")).toEqual(["8", "        acks += 1"]);
    expect(await texts(".code-line:has(.tag) > *")).toEqual(expect.arrayContaining(["6", "Node#2"]));
    expect(await texts(".changed :is(.name, del, ins)")).toEqual(["acks", "0", "1"]);
    await page.keyboard.press("ArrowLeft");
    expect(await texts(".variable")).toEqual(["acks0"]);
    expect(await count(".changed")).toBe(0);
    expect(await texts(".code-line.current code")).toEqual(["        send(('ack',), to=peer)"]);
  });

  test("is light or dark as the system is, or as the reader asks", async () => {
    await open(faulty);
    const brightness = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await brightness()).toBeGreaterThan(200);
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await brightness()).toBeLessThan(50);
    await click(page.getByLabel("Light or dark"));
    expect(await brightness()).toBeGreaterThan(200);
  });

  test("keeps the current step in view among 20 processes and 1,000 steps", async () => {
    await open(ring(20, 1000), sources, "#step=509");
    expect(await count(".lane")).toBe(20);
    await page.keyboard.press("PageDown");
    const view = await page.locator(".scroller").boundingBox();
    for (const selector of [".canvas .current", ".row.current .caption", ".lane >> nth=18"]) {
      const { x, y } = await page.locator(selector).boundingBox();
      expect(x > view.x && x < view.x + view.width && y > view.y && y < view.y + view.height, selector).toBe(true);
    }
    await page.keyboard.press("End");
    expect(await texts(".loop")).toEqual(["↻ steps 981 to 1000 repeat for ever"]);
  });

  test("draws only a part of 100,000 steps, and more as the reader scrolls", async () => {
    await open(ring(3, 100_000), sources, "#step=50000");
    expect(await texts(".row.current .number")).toEqual(["50000"]);
    expect(await count(".row")).toBeLessThan(500);
    const firstRow = async () => Number(await page.textContent(".row .number"));
    const before = await firstRow();
    await page.$eval(".scroller", (view) => view.scrollTo(0, 0));
    await expect.poll(firstRow, { timeout: 60_000 }).toBeLessThan(before);
    expect(await isInView(`.row[data-step="${before + 2}"]`, ".scroller")).toBe(true);
  });

  test("follows a message by hover, click and key", async () => {
    await open(faulty);
    const { x, y, width, height } = await page.locator(".canvas .overtakes .line").boundingBox();
    await page.mouse.move(x + 0.75 * width, y + 0.75 * height);
    expect(await texts(".tooltip:visible")).toEqual(["('ack',) from Node#1 to Node#2sent in step 2, taken in step 4"]);
    await page.mouse.down();
    await page.mouse.up();
    expect(await texts(".row.step:not(.aside) .number")).toEqual(["2", "3", "4"]);
    await click(page.locator(".following").getByText("sent in step 2"));
    await page.keyboard.press("Escape");
    expect(await count(".aside")).toBe(0);
    await click(page.locator(".journey").getByText("taken in step 4"));
    for (const key of ["m", "m", "n"]) await page.keyboard.press(key);
    expect((await texts(".following"))[0]).toContain("lost in step 6");
    expect(await texts(".counter")).toEqual(["step 5 of 8"]);
  });

  test("follows a process, and marks who starves", async () => {
    await open({ ...faulty, starving: ["Node#2"] }, sources, "#step=1");
    expect(await texts(".cell:has(.starves) .lane")).toEqual(["Node#2"]);
    await click(page.locator(".lane", { hasText: "Node#2" }));
    for (const key of ["n", "n", "n"]) await page.keyboard.press(key);
    expect(await texts(".counter")).toEqual(["step 8 of 8"]);
    expect(await texts(".row.step:not(.aside) .number")).toEqual(["3", "4", "8"]);
  });

  test("scrolls the state to what changed, and a focused pane by key", async () => {
    const changes = Array.from({ length: 80 }, (_, index) => ({ process: "main", name: `v${index}`, after: "0" }));
    const trace = [changes, [{ ...changes[79], before: "0", after: "1" }]].map((changes) =>
      step({ process: "main", text: "runs", changes }),
    );
    await open(violation({ processes: ["main"], trace }));
    expect(await isInView(".changed", ".state .body")).toBe(true);
    await page.focus(".state .body");
    await page.keyboard.press("Home");
    await page.waitForFunction(() => document.querySelector(".state .body").scrollTop === 0);
    expect(await texts(".counter")).toEqual(["step 2 of 2"]);
  });

  test.each([
    [360, 640],
    [1024, 600],
  ])("keeps its controls and the current step in view at %i by %i", async (width, height) => {
    await page.setViewportSize({ width, height });
    await open(faulty, sources, "#step=4");
    expect(await page.$eval("html", (root) => [root.scrollWidth, root.scrollHeight])).toEqual([width, height]);
    expect([await isInView(".controls", "body"), await isInView(".row.current", ".scroller")]).toEqual([true, true]);
    await click(page.getByRole("button", { name: "line 8" }));
    expect(await isInView(".code-line.current", ".source .body")).toBe(true);
  });

  test("prints every step, in sheets, and the source", async () => {
    await open(ring(4, 100));
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    await page.emulateMedia({ media: "print" });
    expect([await count(".row:visible"), await count(".code-line:visible"), await count("nav:visible")]).toEqual([
      100, 10, 0,
    ]);
    expect(await count(".sheet")).toBeGreaterThan(2);
  });

  test("fits a few lanes to the window, and makes room for captions that wrap", async () => {
    const processes = ["main", "fork#1", "fork#2", "fork#3", "philosopher#1", "philosopher#2"];
    const trace = processes.map((process) =>
      step({ process, text: "does a thing that takes many words to tell ".repeat(2) }),
    );
    await open(violation({ processes, trace }));
    expect(await page.$eval(".scroller", (view) => view.scrollWidth - view.clientWidth)).toBe(0);
    const heights = await page.$$eval(".row", (rows) =>
      rows.map((row) => [row.offsetHeight, row.lastChild.offsetHeight]),
    );
    expect(heights.filter(([row, caption]) => caption > 16 && row > caption)).toHaveLength(processes.length);
  });

  test("gives each strand a lane", async () => {
    const trace = [["a"], ["a", "b"]].map((strands) => step({ process: "main", strands, text: "runs" }));
    await open(violation({ processes: ["main"], trace }));
    expect(await texts(".lane")).toEqual(["a", "b"]);
    expect(await count(".dot")).toBe(3);
  });

  test("shows a violation that has no steps", async () => {
    await open(violation({ kind: "sometimes", notes: ["x is never 3"] }));
    expect(await texts(".finding")).toEqual(["note: x is never 3"]);
  });

  test("keeps a program's text as text", async () => {
    const said = saying(HOSTILE);
    await open(said.result.violation, said.sources);
    expect(await texts("h1")).toEqual([`violated${plain(HOSTILE)}`]);
    expect((await texts(".code-line code"))[0]).toBe(HOSTILE.split("\n")[0]);
    expect([await count("img"), await count("script")]).toEqual([0, 2]);
  });
});
