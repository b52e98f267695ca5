import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { tracePage } from "../src/formats/index.ts";
import { plain } from "../src/index.ts";
import { faulty, HOSTILE, ring, saying, sources, step, violation } from "./samples.ts";
import { findTool } from "./tools.ts";

const executablePath =
  process.env.ALLWAYS_CHROMIUM ||
  findTool(["chromium", "chromium-browser", "google-chrome"], "the trace page's tests (ALLWAYS_CHROMIUM is not set)");

describe.skipIf(executablePath === undefined)("the trace page", () => {
  let folder: string;
  let browser: Browser;
  let page: Page;
  let problems: string[] = [];
  let pages = 0;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "allways-page-"));
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || problems.push(`loads ${request.url()}`));
  });

  afterEach(() => {
    const found = problems;
    problems = [];
    expect(found).toEqual([]);
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  async function open(shown, files = sources, hash = "") {
    const path = join(folder, `${pages++}.html`);
    writeFileSync(path, tracePage(shown, files));
    await page.goto(pathToFileURL(path).href + hash);
    await page.waitForSelector(".heads");
  }

  const texts = (selector: string) => page.locator(selector).allTextContents();
  const count = (selector: string) => page.locator(selector).count();

  test("draws a lane for each process and marks each fault", async () => {
    await open(faulty);
    expect(await texts(".lane")).toEqual(["main", "Node#1", "Node#2"]);
    expect(await texts(".canvas .overtakes title")).toEqual(["('ack',) from Node#1 to Node#2: received"]);
    expect(await texts(".canvas .overtaken title")).toEqual(["('request', 1) from Node#1 to Node#2: undelivered"]);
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
    await page.locator(".row").nth(5).click();
    await page.getByLabel("Next step").click();
    expect(page.url()).toMatch(/#step=7$/);
    expect((await texts(".told"))[0]).toContain("times out");
    await open(faulty, sources, "#step=3");
    expect(await texts(".counter")).toEqual(["step 3 of 8"]);
  });

  test("marks the step's line and its changes, going back as well as forward", async () => {
    await open(faulty, sources, "#step=4");
    expect(await texts(".code-line.current > *")).toEqual(["6", "        -- cs", "Node#2"]);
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
    await page.getByLabel("Light or dark").click();
    expect(await brightness()).toBeGreaterThan(200);
  });

  test("keeps the current step in view among 20 processes and 1,000 steps", async () => {
    await open(ring(20, 1000), sources, "#step=509");
    expect([await count(".lane"), await count(".canvas .rendezvous")]).toEqual([20, 1000]);
    expect(await texts(".loop")).toEqual(["↻ steps 981 to 1000 repeat for ever"]);
    await page.keyboard.press("PageDown");
    const view = await page.locator(".scroller").boundingBox();
    for (const selector of [".canvas .current", ".row.current .caption", ".lane >> nth=18"]) {
      const { x, y } = await page.locator(selector).boundingBox();
      expect(x > view.x && x < view.x + view.width && y > view.y && y < view.y + view.height, selector).toBe(true);
    }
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
