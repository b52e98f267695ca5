import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, expect } from "vitest";
import { findTool } from "../../packages/report/test/tools.ts";

const executablePath =
  process.env.ALLWAYS_CHROMIUM ||
  findTool(["chromium", "chromium-browser", "google-chrome"], "the tests of pages (ALLWAYS_CHROMIUM is not set)");

/** Clicks without waiting for frames to be drawn, of which a busy machine draws few. */
export const click = (locator) => locator.click({ force: true });

export const hasBrowser = executablePath !== undefined;

/**
 * Gives a suite a tab with no network, and fails a test if the page logs, throws or loads anything.
 * Returns a function that shows HTML there, from a `file:` address.
 */
export function browserTests(onPage) {
  let folder: string;
  let browser: Browser;
  let page: Page;
  let problems: string[] = [];
  let pages = 0;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "allways-page-"));
    const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
    browser = await chromium.launch({ executablePath, args });
    page = await browser.newPage({ offline: true, reducedMotion: "reduce" });
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("dialog", (dialog) => dialog.accept());
    page.on("request", (request) => {
      if (!request.isNavigationRequest() && !request.url().startsWith("blob:")) problems.push(`loads ${request.url()}`);
    });
    onPage(page);
  });

  // One tab serves all, as a new one costs more than most tests.
  beforeEach(async () => {
    problems = [];
    await page.setViewportSize({ width: 1280, height: 800 });
    await page.emulateMedia({ media: "screen", colorScheme: "light" });
  });

  afterEach(() => expect(problems).toEqual([]));

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  return async (html, hash = "") => {
    const path = join(folder, `${pages++}.html`);
    writeFileSync(path, html);
    await page.goto(pathToFileURL(path).href + hash);
  };
}
