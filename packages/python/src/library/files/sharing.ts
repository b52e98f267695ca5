import type { Host } from "../../host.ts";
import { BoundMethod, Native } from "../../model/callables.ts";
import type { FileFact } from "../../model/environment.ts";
import { PyModule } from "../../model/module.ts";
import { isTuple, type PyValue } from "../../model/object.ts";
import { LibraryIterator } from "../../values/iterators.ts";
import { ConfigParser } from "../config-objects.ts";
import { CsvReader, CsvWriter } from "../csv.ts";
import { Entry } from "./file-system.ts";
import { Walk } from "./listing.ts";
import { OpenFile } from "./open-file.ts";
import { PyPath } from "./path-object.ts";

const FILE_MODULES = /^(os|os\.path|io|xml\.etree\.ElementTree|glob|shutil|PosixPath)$/;

/**
 * Whether to call this value, to pass it to the library or to take its next element may use a fact that passes
 * `isShared`. A wrong "no" costs an `incomplete`, and a wrong "yes" only a step.
 */
export function mayUseFile(
  host: Host,
  value: PyValue | undefined,
  isShared: (fact: FileFact<PyValue>) => boolean,
): boolean {
  const uses = (part: PyValue | undefined): boolean => mayUseFile(host, part, isShared);
  if (value instanceof OpenFile) return !value.isClosed && isShared(new Entry(host, value.name).contentFact);
  if (value instanceof Native) return value.name === "open" || FILE_MODULES.test(value.owner);
  if (value instanceof PyModule) return FILE_MODULES.test(value.name);
  if (value instanceof BoundMethod) return uses(value.self);
  if (value instanceof CsvReader) return uses(value.lines);
  if (value instanceof CsvWriter) return uses(value.file);
  if (value instanceof LibraryIterator)
    return value.slots.some((slot) => (isTuple(slot) ? slot.some(uses) : uses(slot)));
  return value instanceof PyPath || value instanceof Walk || value instanceof ConfigParser;
}
