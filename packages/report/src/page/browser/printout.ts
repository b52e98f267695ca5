// The run as it goes on paper: the diagram in page-sized sheets, then the findings and the source.
import type { Source } from "@allways/kernel";
import { figure } from "../../story/words.ts";
import { html } from "./dom.ts";
import type { RowRange } from "./grid.ts";
import { legend } from "./legend.ts";
import { measuredGrid, Sheet } from "./sheet.ts";
import { codeLine } from "./source-pane.ts";
import { StatePane } from "./state-pane.ts";
import { findings } from "./story-pane.ts";
import type { Timeline } from "./timeline.ts";

/** These fit both A4 and Letter, in pixels. The first sheet shares its page with the headline. */
const PAGE_WIDTH = 700;
const SHEET_HEIGHT = 820;
const FIRST_SHEET_HEIGHT = 680;
const MOST_ROWS = 1000;

/** Of a run too long to print, the rows around the current step. */
function printedRows({ rowCount }: Timeline, step: number): RowRange {
  const first = Math.max(0, Math.min(step - MOST_ROWS / 2, rowCount - MOST_ROWS));
  return { first, end: Math.min(rowCount, first + MOST_ROWS) };
}

function sheets(timeline: Timeline, range: RowRange, container: HTMLElement): HTMLElement[] {
  const whole = measuredGrid(timeline, range, PAGE_WIDTH, container);
  const zoom = Math.min(1, PAGE_WIDTH / whole.width);
  const starts = [range.first];
  for (const row of whole.rows.slice(1)) {
    const height = whole.box(row + 1).top - whole.box(starts[starts.length - 1]).top;
    if (height * zoom > (starts.length === 1 ? FIRST_SHEET_HEIGHT : SHEET_HEIGHT)) starts.push(row);
  }
  return starts.map((first, index) => {
    const grid = measuredGrid(timeline, { first, end: starts[index + 1] ?? range.end }, PAGE_WIDTH, container);
    const sheet = html("div", "sheet", ...new Sheet(grid).parts);
    sheet.style.zoom = String(zoom);
    return sheet;
  });
}

/** Adds the printout to the page, where only print shows it. */
export function addPrintout(timeline: Timeline, step: number, sources: readonly Source[]): HTMLElement {
  const { run, rowCount } = timeline;
  const printout = document.body.appendChild(html("div", "printout"));
  const range = printedRows(timeline, step);
  if (range.end - range.first < rowCount) {
    const last = Math.min(range.end, run.trace.length);
    printout.append(html("p", "faint", `Only steps ${figure(range.first + 1)} to ${figure(last)} are printed.`));
  }
  printout.append(...sheets(timeline, range, printout));
  const states = new StatePane("The last state");
  states.show(timeline, run.trace.at(-1), timeline.stateAfter(run.trace.length), run.end);
  printout.append(legend(printout), ...findings(run), states.element);
  for (const { file, text } of sources) {
    const lines = text.trimEnd().split("\n");
    printout.append(html("h2", "file", file));
    for (const [index, line] of lines.entries()) printout.append(codeLine(line, index + 1));
  }
  return printout;
}
