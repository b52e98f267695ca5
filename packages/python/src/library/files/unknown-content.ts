import type { Host } from "../../host.ts";
import { environmentOf } from "../../model/environment.ts";
import { PyModule } from "../../model/module.ts";
import type { PyValue } from "../../model/object.ts";
import { TimedText } from "../../values/stand-ins.ts";
import { Unknown } from "../../values/unknown.ts";
import { type Content, Entry } from "./file-system.ts";
import { PyPath } from "./path-object.ts";
import { Stream } from "./streams.ts";

/** Something that is left out writes to a stream or path. The file comes to exist, and what it holds is unknown. */
export function writeUnknown(host: Host, target: PyValue | undefined, content: Unknown): void {
  if (target instanceof Stream) {
    target.write(host, content);
    target.flush(host);
  } else if (typeof target === "string" || target instanceof PyPath || target instanceof TimedText) {
    const entry = new Entry(host, target);
    entry.touch();
    entry.store.write<Content>(entry.contentFact, () => [["?", content.derived, []], 0, 0, -1]);
  }
}

/** Makes `target` the standard output, if it can. What is printed is not followed there. */
export function redirect(host: Host, target: PyValue | undefined): boolean {
  if (target instanceof PyModule) return /^sys\.std(out|err)$/.test(target.name);
  if (!(target instanceof Stream) || environmentOf(host).observesPrints) return false;
  writeUnknown(host, target, new Unknown("sys.stdout"));
  return true;
}
