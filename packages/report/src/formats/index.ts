export { pageHtml, tracePage } from "../page/page.ts";
export { dotGraph } from "./dot.ts";
export { githubAnnotations } from "./github.ts";
export { itfTrace } from "./itf.ts";
export { junitXml } from "./junit.ts";
export { lcov } from "./lcov.ts";
export { mermaidDiagram } from "./mermaid.ts";
