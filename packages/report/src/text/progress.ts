import type { Progress } from "@allways/engine";
import { clip, counted, duration, figure } from "../story/words.ts";
import { Layout, type TextOptions } from "./layout.ts";

/** One line that fits the terminal, with no line end. */
export function progressLine({ states, depth, queued, seconds }: Progress, options: TextOptions = {}): string {
  const layout = new Layout(options);
  const rate = seconds > 0 ? ` (${figure(states / seconds)} a second)` : "";
  const line = `searching: ${counted(states, "state")}${rate}, ${figure(queued)} queued, depth ${figure(depth)}`;
  return layout.paint(clip(`${line}, ${duration(seconds)}`, (options.width || layout.width) - 1), "faint");
}
