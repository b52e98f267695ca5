// The explorer's worker: the checker itself, away from the page's thread.
import * as engine from "@allways/engine";
import { Stepper } from "@allways/engine/stepper";
import type { ModelOptions } from "@allways/kernel";
import { decodeSource } from "@allways/syntax";
import { diagnosticOf, errorFields } from "../../error.ts";
import { requireLanguage } from "../../languages.ts";
import { engineOptions } from "../../options/engine-options.ts";
import { usageError } from "../../options/validate.ts";
import type { ExplorerProgram, FromWorker, Methods, ToWorker } from "../data.ts";
import { settingsOf, textsOf, withText } from "../program.ts";
import { CopiedFolder } from "./copied-folder.ts";

/** A page can't tell how much memory it has left, and to run out would lose the user's edits. */
const DEFAULT_MAX_STATES = 2_000_000;

const stop = new AbortController();
let stepper: Stepper;

function tell(message: FromWorker): void {
  postMessage(message);
}

async function taskOf(typed: ExplorerProgram, bounds: ModelOptions = {}): Promise<engine.Task> {
  const decoded = textsOf(typed).map(({ file, text }) => decodeSource(file, new TextEncoder().encode(text)));
  const program = decoded.reduce(withText, typed);
  const settings = settingsOf(program);
  const { sources, searchPath, stubs, propertyModule, folder } = program;
  const { model: open, ...options } = engineOptions(settings);
  const model = { ...open, ...bounds };
  const modules = new Map(program.modules);
  const request = { sources, args: settings.args ?? [], searchPath, stubs, propertyModule, model };
  const files = folder && new CopiedFolder(folder);
  const load = await requireLanguage(sources[0].file).frontEnd();
  return {
    ...options,
    model,
    load: (demand) => load({ ...request, files, demand, readSibling: (path) => modules.get(path) }),
  };
}

const METHODS: {
  [Name in keyof Methods]: (request: Parameters<Methods[Name]>[0]) => Promise<ReturnType<Methods[Name]>>;
} = {
  async load({ program, run }) {
    stepper = new Stepper(await taskOf(program));
    return stepper.adopt(run.steps, run.invalidated);
  },
  positionAt: ({ step }) => stepper.positionAt(step),
  take: ({ step, index }) => stepper.take(step, index),
  walk: ({ step, count, seed }) => stepper.walk(step, count, seed),
  undo: ({ step }) => stepper.undo(step),
  async search({ program, kind, from }) {
    const given = await taskOf(program);
    const { eventually, leadsTo, ltl, terminates } = given.properties;
    const isWholeCheck = kind === "check" && from === undefined;
    if (!isWholeCheck && (eventually ?? leadsTo ?? ltl ?? terminates)) {
      usageError("only Check, from the start, takes temporal properties", "leave them out of the options for this");
    }
    const task: engine.Task = {
      ...given,
      search: { maxStates: kind === "check" ? DEFAULT_MAX_STATES : undefined, ...given.search, workers: 1 },
      prefix: from?.steps,
      invalidated: from?.invalidated,
      signal: stop.signal,
      onProgress: (progress) => tell({ progress }),
    };
    if (kind === "hunt") return (await engine.hunt(task, { seed: Math.floor(Math.random() * 2 ** 32) })).result;
    if (!isWholeCheck || !settingsOf(program).deepen) return (await engine.check(task)).result;
    const within = async (bounds: ModelOptions): Promise<engine.Task> => {
      const { load, model } = await taskOf(program, bounds);
      return { ...task, load, model };
    };
    return (await engine.deepen(task, within)).result;
  },
};

addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  if ("stop" in data) return stop.abort();
  try {
    tell({ answer: await METHODS[data.method](data.request as never) });
  } catch (error) {
    const { message, hint } = errorFields(error);
    tell({ error: diagnosticOf(error) ?? { code: "invalid", message, hint } });
  }
});
