// The file that `allways replay` reads. The explorer writes it too, so this knows nothing of the disk.
import type { Violation } from "@allways/engine";
import { settingsIn } from "../options/table.ts";
import type { Settings } from "../options/types.ts";

export const FORMAT = "allways-trace";
export const VERSION = 1;

/** `path` leads from the trace's folder, so that the two can move together. `file` is the name that the steps use. */
export interface SavedFile {
  readonly file: string;
  readonly path: string;
}

export interface SavedTrace {
  readonly files: readonly SavedFile[];
  readonly spec?: readonly SavedFile[];
  /** Their paths lead from the trace's folder too. */
  readonly options: unknown;
  readonly violation: Violation;
}

/** A trace says what to check, but never how to search or what to write. */
export function replayable(settings: Settings): Settings {
  const model = settingsIn(settings, "Properties", "The model", "Files and modules");
  return { ...model, literal: settings.literal, args: settings.args };
}

export function traceFileText(saved: SavedTrace): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...saved }, undefined, 2)}\n`;
}
