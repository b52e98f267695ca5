import type { Task } from "@allways/engine";
import { listed } from "@allways/report";
import { LANGUAGES, requireLanguage } from "../languages.ts";
import { OPTIONS, settingsIn } from "./table.ts";
import type { Settings } from "./types.ts";
import { asFlag, usageError } from "./validate.ts";

function parseDraws(text: string): { place: string; count: number } {
  const [, place, count] = /^(.*\S)\s*=\s*([1-9]\d{0,8})$/.exec(text) ?? [];
  if (place === undefined) usageError(`--draws takes PLACE=N with N from 1 up, not '${text}'`);
  return { place, count: Number(count) };
}

/** The settings as the engine takes them. */
export function engineOptions(settings: Settings): Pick<Task, "model" | "properties" | "search"> {
  const { bound, draws, channel, ...model } = settingsIn(settings, "The model");
  const { literal, deepen: _, ...search } = settingsIn(settings, "The search");
  for (const flag of [model.maxLosses !== undefined && "--max-losses", Boolean(model.duplicates) && "--duplicates"]) {
    if (flag && channel === "set")
      usageError(`${flag} conflicts with --channel set, which loses and repeats without limit`);
  }
  const links = channel === "set" ? ({ channel: "lossy", repeats: true } as const) : { channel };
  return {
    model: { ...model, ...links, draws: draws?.map(parseDraws), literal },
    properties: { ...settingsIn(settings, "Properties"), bound },
    search,
  };
}

/** Refuses an option that none of the programs would heed, or "verified, with one crash" would be said of no crash. */
export function checkOwnOptions(mains: readonly string[], settings: Settings): void {
  const languages = mains.map(requireLanguage);
  const requireOwner = (key: keyof Settings, words: string): void => {
    const owners = LANGUAGES.filter(({ ownOptions }) => ownOptions?.includes(key));
    if (owners.length === 0 || owners.some((owner) => languages.includes(owner))) return;
    usageError(`${words} means nothing in ${languages[0].name}`, `it is for ${listed(owners.map(({ name }) => name))}`);
  };
  for (const option of OPTIONS) if (settings[option.key]) requireOwner(option.key, asFlag(option));
  if (settings.deadlock === "stuck") requireOwner("idle", "--deadlock stuck");
}
