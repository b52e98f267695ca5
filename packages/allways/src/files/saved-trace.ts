import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import type { Violation } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { DiagnosticError, refuse } from "@allways/syntax";
import { mapPaths, requireNearbyGrant } from "../options/paths.ts";
import type { Settings } from "../options/types.ts";
import { isRecord, validSettings } from "../options/validate.ts";
import { readBytes } from "./disk.ts";
import { pathFrom } from "./links.ts";
import { FORMAT, replayable, type SavedFile, type SavedTrace, traceFileText, VERSION } from "./trace-format.ts";
import { faultInTrace } from "./trace-schema.ts";

const MOST_BYTES = 256_000_000;

/** A counterexample with all that it takes to run it again. */
export interface Counterexample {
  readonly files: readonly string[];
  /** For a refinement, the files of the specification. */
  readonly spec?: readonly string[];
  readonly settings: Settings;
  readonly violation: Violation;
}

export function savedTraceText({ files, spec, settings, violation }: Counterexample, traceFile: string): string {
  const save = (file: string): SavedFile => ({ file, path: pathFrom(dirname(traceFile), file) });
  const options = mapPaths(replayable({ ...settings, ...violation.bounds }), (path) => save(path).path);
  return traceFileText({ files: files.map(save), spec: spec?.map(save), options, violation });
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
  return isAbsolute(traceFile) ? beside : relative(".", beside) || ".";
}

function savedSettings({ spec, options }: SavedTrace, traceFile: string): Settings {
  try {
    const settings = replayable(validSettings(spec ? "refines" : "check", options));
    return mapPaths(settings, (path) => join(dirname(traceFile), path));
  } catch (error) {
    if (error instanceof DiagnosticError) damaged(traceFile, error.message);
    throw error;
  }
}

/** `overrides` are the options of `replay` itself. */
export function readCounterexample(trace: string | Source, overrides: Settings): Counterexample {
  const source = typeof trace === "string" ? readTraceFile(trace) : trace;
  const saved = parse(source);
  const { files, spec, violation } = saved;
  if (violation.kind === "refinement" && !spec) damaged(source.file, "spec is missing or malformed");
  const settings = savedSettings(saved, source.file);
  if (overrides.files === undefined) requireNearbyGrant(settings, dirname(source.file), "give replay --files yourself");
  const find = (file: SavedFile): string => locate(file, source.file);
  return { files: files.map(find), spec: spec?.map(find), settings, violation };
}

function readTraceFile(file: string): Source {
  const bytes = readBytes(file, MOST_BYTES);
  const utf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  return { file, text: new TextDecoder(utf16 ? "utf-16le" : "utf-8").decode(bytes) };
}
