import type { Report } from "@allways/engine";
import type { WithSources } from "./api.ts";

/** An answer of the API, in the form that the renderers take. */
export function asReport<Result>({ sources, coverage, ...result }: WithSources<Result>): Report<Result> {
  return { result: result as Result, sources, coverage };
}
