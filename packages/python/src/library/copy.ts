import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, ValueInstance } from "../model/instance.ts";
import type { Members } from "../model/members.ts";
import { PyGenerator, PyIterator, type PyValue } from "../model/object.ts";
import { callMethod } from "../operations/calling.ts";
import { askFallback, Copier, runCopyHooks } from "../operations/copying.ts";
import { Deque } from "../values/deque.ts";
import { PyDict } from "../values/dict.ts";
import { DictView } from "../values/dict-view.ts";
import { PyList } from "../values/list.ts";
import { PySet } from "../values/set.ts";

function shallowCopy(host: Host, value: PyValue): PyValue {
  if (value instanceof PyList || value instanceof PyDict || value instanceof PySet || value instanceof Deque)
    return callMethod(host, value, "copy", []);
  if (value instanceof PyGenerator || value instanceof DictView)
    raise("TypeError", `can't pickle ${value.type.name} objects`);
  if (value instanceof PyIterator) host.unsupported("copying an iterator");
  if (!(value instanceof PyInstance) || value instanceof ValueInstance) return value;
  const own = value.special(host, "__copy__");
  if (own !== undefined) return own;
  runCopyHooks(host, value);
  const instance = new PyInstance(value.type, value.wrapped && shallowCopy(host, value.wrapped));
  for (const [name, attribute] of value.attributes) instance.attributes.set(name, attribute);
  return instance;
}

/** The copier for each memo that a `__deepcopy__` was given. The dict itself stays empty. */
const copiers = new WeakMap<PyDict, Copier>();

function deepCopy(host: Host, value: PyValue, given: PyValue = null): PyValue {
  if (given !== null) {
    const copier = given instanceof PyDict && given.keys.length === 0 ? copiers.get(given) : undefined;
    return (copier ?? host.unsupported("a memo of the program's own for 'deepcopy'")).copy(value);
  }
  const memo = new PyDict();
  const copier: Copier = new Copier(host, false, (object) => {
    if (!(object instanceof PyInstance)) return undefined;
    askFallback(host, object, "__deepcopy__");
    const own = object.special(host, "__deepcopy__", [memo]);
    if (own === undefined && !(object instanceof ValueInstance)) runCopyHooks(host, object);
    return own === undefined ? undefined : copier.remember(object, own);
  });
  copiers.set(memo, copier);
  return copier.copy(value);
}

export function copyModule(): Members {
  return { "copy(x)": shallowCopy, "deepcopy(x, memo?)": deepCopy };
}
