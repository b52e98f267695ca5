// The explorer's worker: the checker itself, away from the page's thread.
import * as engine from "@allways/engine";
import { Stepper } from "@allways/engine/stepper";
import { decodeSource } from "@allways/syntax";
import { diagnosticOf, errorFields } from "../../error.ts";
import { requireLanguage } from "../../languages.ts";
import { engineOptions } from "../../options/engine-options.ts";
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

async function taskOf(typed: ExplorerProgram): Promise<engine.Task> {
  const decoded = textsOf(typed).map(({ file, text }) => decodeSource(file, new TextEncoder().encode(text)));
  const program = decoded.reduce(withText, typed);
  const settings = settingsOf(program);
  const { sources, searchPath, stubs, propertyModule, folder } = program;
  const options = engineOptions(settings);
  const modules = new Map(program.modules);
  const request = { sources, args: settings.args ?? [], searchPath, stubs, propertyModule, model: options.model };
  const files = folder && new CopiedFolder(folder);
  const load = await requireLanguage(sources[0].file).frontEnd();
  return {
    ...options,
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
  async search({ program }) {
    const given = await taskOf(program);
    const task: engine.Task = {
      ...given,
      search: { maxStates: DEFAULT_MAX_STATES, ...given.search, workers: 1 },
      signal: stop.signal,
      onProgress: (progress) => tell({ progress }),
    };
    return (await engine.check(task)).result;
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
