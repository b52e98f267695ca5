import type { Host } from "../host.ts";
import { Native } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { membersOf } from "../model/members.ts";
import { type Keywords, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { typeName, typeOf } from "../model/types.ts";
import { getAttribute } from "./attributes.ts";

export function call(host: Host, callee: PyValue, args: Tuple, keywords?: Keywords): PyValue {
  if (callee instanceof PyObject && callee.call) return callee.call(host, args, keywords);
  return raise("TypeError", `'${typeName(callee)}' object is not callable`);
}

/** `receiver.name(...)`. */
export function callMethod(host: Host, receiver: PyValue, name: string, args: Tuple, keywords?: Keywords): PyValue {
  if (!(receiver instanceof PyObject && receiver.getAttribute)) {
    const method = membersOf(typeOf(receiver).key).get(name);
    if (method instanceof Native && method.signature.receiver === "self")
      return method.call(host, [receiver, ...args], keywords);
  }
  return call(host, getAttribute(host, receiver, name), args, keywords);
}
