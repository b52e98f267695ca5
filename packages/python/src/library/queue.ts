import { procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import type { PyInstance } from "../model/instance.ts";
import { type Library, type Members, nativeNamed } from "../model/members.ts";
import type { PyValue } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call, callMethod } from "../operations/calling.ts";
import { order, truth } from "../operations/comparison.ts";
import { length } from "../operations/items.ts";
import { Deque } from "../values/deque.ts";
import { PyList } from "../values/list.ts";

const storeOf = (host: Host, self: PyInstance): PyValue => getAttribute(host, self, "queue");
const sizeOf = (host: Host, self: PyInstance): number => length(host, storeOf(host, self));

function isFull(host: Host, self: PyInstance): boolean {
  const capacity = getAttribute(host, self, "maxsize");
  return order(host, ">", capacity, 0) && order(host, "<=", capacity, sizeOf(host, self));
}

/** A process has one thread, so nothing can end a wait on its queue. */
function giveUp(host: Host, reason: "Empty" | "Full", block: PyValue, timeout: PyValue): never {
  return truth(host, block) && timeout === null
    ? host.unsupported("waiting on a queue for another thread")
    : raise(reason);
}

function put(host: Host, self: PyInstance, item: PyValue, block: PyValue = true, timeout: PyValue = null): PyValue {
  if (isFull(host, self)) giveUp(host, "Full", block, timeout);
  if (self.type.inherits(TYPES.PriorityQueue))
    return call(host, nativeNamed("heapq", "heappush"), [storeOf(host, self), item]);
  return callMethod(host, storeOf(host, self), "append", [item]);
}

function get(host: Host, self: PyInstance, block: PyValue = true, timeout: PyValue = null): PyValue {
  if (timeout !== null && truth(host, block) && order(host, "<", timeout, 0))
    raise("ValueError", "'timeout' must be a non-negative number");
  if (sizeOf(host, self) === 0) giveUp(host, "Empty", block, timeout);
  if (self.type.inherits(TYPES.PriorityQueue))
    return call(host, nativeNamed("heapq", "heappop"), [storeOf(host, self)]);
  return callMethod(host, storeOf(host, self), self.type.inherits(TYPES.LifoQueue) ? "pop" : "popleft", []);
}

function queueClass(): Members {
  return {
    "__init__(self, maxsize?)": procedure((_host, self: PyInstance, maxsize: PyValue = 0) => {
      const usesList = self.type.inherits(TYPES.LifoQueue) || self.type.inherits(TYPES.PriorityQueue);
      self.attributes.set("maxsize", maxsize).set("queue", usesList ? new PyList() : new Deque());
    }),
    "qsize(self)": sizeOf,
    "empty(self)": (host, self: PyInstance) => sizeOf(host, self) === 0,
    "full(self)": isFull,
    "put(self, item, block?, timeout?)": put,
    "put_nowait(self, item)": (host, self: PyInstance, item: PyValue) => put(host, self, item, false),
    "get(self, block?, timeout?)": get,
    "get_nowait(self)": (host, self: PyInstance) => get(host, self, false),
  };
}

export function queueLibrary(): Library {
  const { Queue, LifoQueue, PriorityQueue, Empty, Full } = TYPES;
  return { queue: () => ({ Queue, LifoQueue, PriorityQueue, Empty, Full }), Queue: queueClass };
}
