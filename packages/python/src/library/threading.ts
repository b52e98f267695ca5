import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import type { Library, Members } from "../model/members.ts";
import type { PyValue } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call } from "../operations/calling.ts";
import { truth } from "../operations/comparison.ts";
import { toArray } from "../operations/iteration.ts";
import { PyDict } from "../values/dict.ts";
import { asFloat, asInteger } from "../values/numbers.ts";
import { inert } from "./logging.ts";
import { readers } from "./time.ts";

function objectOf(type: PyClass, attributes: Record<string, PyValue>): PyValue {
  const instance = new PyInstance(type);
  for (const [name, value] of Object.entries(attributes)) instance.attributes.set(name, value);
  return instance;
}

const holdsOf = (host: Host, lock: PyInstance): number => asInteger(host, getAttribute(host, lock, "_holds"));

function acquire(host: Host, self: PyInstance, blocking: PyValue = true, timeout: PyValue = -1): boolean {
  const holds = holdsOf(host, self);
  if (holds > 0 && self.type !== TYPES.RLock)
    return truth(host, blocking) && asFloat(host, timeout) < 0 && host.unsupported("waiting for a lock that is held");
  self.attributes.set("_holds", holds + 1);
  return true;
}

function release(host: Host, self: PyInstance): void {
  if (holdsOf(host, self) === 0) raise("RuntimeError", "release unlocked lock");
  self.attributes.set("_holds", holdsOf(host, self) - 1);
}

function lockClass(): Members {
  return {
    "acquire(self, blocking?, timeout?)": acquire,
    "release(self)": procedure(release),
    "locked(self)": (host, self: PyInstance) => holdsOf(host, self) > 0,
    "__enter__(self)": acquire,
    "__exit__(self, *exception)": procedure(release),
  };
}

function eventClass(): Members {
  const isSet = (host: Host, self: PyInstance): boolean => truth(host, getAttribute(host, self, "_flag"));
  return {
    "set(self)": procedure((_host, self: PyInstance) => self.attributes.set("_flag", true)),
    "clear(self)": procedure((_host, self: PyInstance) => self.attributes.set("_flag", false)),
    "is_set(self)": isSet,
    "~wait(self, timeout?)": (host, self: PyInstance, timeout = null) =>
      isSet(host, self) || (timeout === null && host.unsupported("waiting for an event that is not set")),
  };
}

/** This is only one of the schedules that a thread has, so the verdict must say so. */
function runAtOnce(host: Host, self: PyInstance): void {
  host.approximates("a thread ran to its end as soon as it was started", false);
  const [target, args, keywords] = ["_target", "_args", "_kwargs"].map((name) => getAttribute(host, self, name));
  if (target !== null)
    call(host, target, toArray(host, args), keywords instanceof PyDict ? keywords.toKeywords() : undefined);
}

export function threadingLibrary(): Library {
  return {
    threading: () => ({
      ...refused("threading.", "Barrier BoundedSemaphore Condition Semaphore Timer current_thread local"),
      ...readers("int", "get_ident()"),
      "Lock()": () => objectOf(TYPES.lock, { _holds: 0 }),
      "RLock()": () => objectOf(TYPES.RLock, { _holds: 0 }),
      "Event()": () => objectOf(TYPES.Event, { _flag: false }),
      Thread: TYPES.Thread,
    }),
    lock: lockClass,
    Event: eventClass,
    Thread: () => ({
      ...inert("join setDaemon", null, "self, "),
      ...inert("is_alive", false, "self, "),
      "new(group?, target?, name?, args?, kwargs?, *, daemon?)": (
        _host,
        _group,
        _target = null,
        name = "Thread",
        _args = [],
        _kwargs = null,
      ) => objectOf(TYPES.Thread, { name, _target, _args, _kwargs }),
      "start(self)": procedure(runAtOnce),
    }),
  };
}
