import type { Host } from "../host.ts";
import type { Keywords, PyValue, Tuple } from "../model/object.ts";
import type { Unknown } from "../values/unknown.ts";

/** Calls a member of a module that is left out. */
export function callLeftOut(_host: Host, callee: Unknown, _args: Tuple, _keywords?: Keywords): PyValue {
  return callee.derived;
}
