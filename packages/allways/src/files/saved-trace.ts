import { existsSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import type { Violation } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { DiagnosticError, refuse } from "@allways/syntax";
import { settingsIn } from "../options/table.ts";
import type { Settings } from "../options/types.ts";
import { isRecord, validSettings } from "../options/validate.ts";
import { readBytes } from "./disk.ts";
import { faultInTrace } from "./trace-schema.ts";

const FORMAT = "allways-trace";
const VERSION = 1;
const MOST_BYTES = 256_000_000;

/** A counterexample with all that it takes to run it again. */
export interface Counterexample {
  readonly files: readonly string[];
  /** For a refinement, the files of the specification. */
  readonly spec?: readonly string[];
  readonly settings: Settings;
  readonly violation: Violation;
}

/** `path` leads from the trace's folder, so that the two can move together. `file` is the name that the steps use. */
interface SavedFile {
  readonly file: string;
  readonly path: string;
}

interface SavedTrace {
  readonly files: readonly SavedFile[];
  readonly spec?: readonly SavedFile[];
  readonly options: unknown;
  readonly violation: Violation;
}

/** A trace says what to check, but never how to search or what to write. */
function replayable(settings: Settings): Settings {
  return { ...settingsIn(settings, "Properties", "The model"), literal: settings.literal, args: settings.args };
}

export function savedTraceText({ files, spec, settings, violation }: Counterexample, traceFile: string): string {
  const save = (file: string): SavedFile => ({ file, path: relative(dirname(traceFile), file).replaceAll(sep, "/") });
  const saved: SavedTrace = { files: files.map(save), spec: spec?.map(save), options: replayable(settings), violation };
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...saved }, undefined, 2)}\n`;
}

function damaged(file: string, why: string): never {
  refuse("invalid", `${file} is damaged: ${why}`, undefined, "save it again with 'allways check --trace FILE.json'");
}

function parse({ file, text }: Source): SavedTrace {
  let saved: unknown;
  try {
    saved = JSON.parse(text);
  } catch {
    if (text.includes(FORMAT)) damaged(file, "it is not complete JSON");
  }
  if (!isRecord(saved) || saved.format !== FORMAT) {
    refuse("invalid", `${file} is not a saved trace`, undefined, "replay reads what '--trace FILE.json' writes");
  }
  if (typeof saved.version === "number" && saved.version > VERSION) {
    const message = `${file} is a version ${saved.version} trace, and this allways reads up to version ${VERSION}`;
    refuse("unsupported", message, undefined, "upgrade allways");
  }
  if (saved.version !== VERSION) damaged(file, "it has no valid version");
  const fault = faultInTrace(saved);
  if (fault !== undefined) damaged(file, `${fault} is missing or malformed`);
  return saved as unknown as SavedTrace;
}

/** A trace that was moved on its own still works from the folder where it was made. */
function locate({ file, path }: SavedFile, traceFile: string): string {
  const beside = resolve(dirname(traceFile), path);
  if (beside === resolve(file) || (!existsSync(beside) && existsSync(file))) return file;
  return isAbsolute(traceFile) ? beside : relative(".", beside);
}

export function readCounterexample(trace: string | Source): Counterexample {
  const source = typeof trace === "string" ? readTraceFile(trace) : trace;
  const { files, spec, options, violation } = parse(source);
  if (violation.kind === "refinement" && !spec) damaged(source.file, "spec is missing or malformed");
  const find = (file: SavedFile): string => locate(file, source.file);
  try {
    const settings = replayable(validSettings(spec ? "refines" : "check", options));
    return { files: files.map(find), spec: spec?.map(find), settings, violation };
  } catch (error) {
    if (error instanceof DiagnosticError) damaged(source.file, error.message);
    throw error;
  }
}

function readTraceFile(file: string): Source {
  const bytes = readBytes(file, MOST_BYTES);
  const utf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  return { file, text: new TextDecoder(utf16 ? "utf-16le" : "utf-8").decode(bytes) };
}
