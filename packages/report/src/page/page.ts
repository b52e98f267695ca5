import type { Violation } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { markupText } from "../formats/markup.ts";
import { clip } from "../story/words.ts";
import script from "./browser/main.ts?bundle";
import { DATA_ID, type PageData } from "./data.ts";

const LONGEST_TITLE = 120;

/** One HTML file that draws the counterexample, and that may load nothing else. */
export function tracePage(
  violation: Violation,
  sources: readonly Source[],
  assumptions: readonly string[] = [],
): string {
  const data: PageData = { violation, sources, assumptions };
  const json = JSON.stringify(data, (key, value) => (key === "structure" ? undefined : value));
  const title = markupText(clip(`violated: ${violation.message}`, LONGEST_TITLE));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
</head>
<body>
<noscript>${title}. This page needs JavaScript to draw the run.</noscript>
<script type="application/json" id="${DATA_ID}">${json.replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
