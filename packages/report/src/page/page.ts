import type { Violation } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { markupText } from "../formats/markup.ts";
import { clip } from "../story/words.ts";
import script from "./browser/main.ts?bundle";
import { DATA_ID, type PageData } from "./data.ts";

const LONGEST_TITLE = 120;

/** An HTML file that holds a script and its data, and that may load nothing else. With `workers` it may start some. */
export function pageHtml(page: { title: string; json: string; script: string; workers?: boolean }): string {
  const title = markupText(clip(page.title, LONGEST_TITLE));
  const scripts = `script-src 'unsafe-inline'${page.workers ? " 'wasm-unsafe-eval'; worker-src blob:; img-src data:" : ""}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; ${scripts}; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
</head>
<body>
<noscript>${title}. This page needs JavaScript.</noscript>
<script type="application/json" id="${DATA_ID}">${page.json.replaceAll("<", "\\u003c")}</script>
<script>${page.script}</script>
</body>
</html>
`;
}

/** The page that draws a counterexample. */
export function tracePage(
  violation: Violation,
  sources: readonly Source[],
  assumptions: readonly string[] = [],
): string {
  const data: PageData = { violation, sources, assumptions };
  const json = JSON.stringify(data, (key, value) => (key === "structure" ? undefined : value));
  return pageHtml({ title: `violated: ${violation.message}`, json, script });
}
