import type { Host } from "../host.ts";
import { bind, lookup } from "../model/classes.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { PyObject, type PyValue } from "../model/object.ts";
import { BuiltinClass, PyClass, TYPES, typeName, typeOf } from "../model/types.ts";
import { settle } from "../values/draw.ts";

/**
 * For each class that we know in full, the public attributes that Python gives it and we don't. Any other class of
 * ours may lack anything. To raise AttributeError for an attribute that Python has would be a false alarm.
 */
const LACKING = new Map<string, string>(
  Object.entries({
    object: "",
    ABC: "register",
    Generic: "",
    NoneType: "",
    bool: "",
    int: "bit_count denominator imag numerator real",
    float: "fromhex hex imag real",
    str: "",
    tuple: "",
    list: "",
    frozenlist: "",
    dict: "",
    frozendict: "",
    defaultdict: "",
    OrderedDict: "",
    Counter: "",
    dict_keys: "mapping",
    dict_values: "mapping",
    dict_items: "mapping",
    set: "",
    frozenset: "",
    deque: "",
    range: "",
    Enum: "_name_ _value_ _member_names_ _member_map_ _value2member_map_",
    IntEnum: "",
    SimpleNamespace: "",
    BaseException: "add_note code errno filename msg name path reason strerror value",
    ProcessId: "address count hostname index name nodename pcls seqno transports uid",
  }),
);

/** The special attributes that every object of a program's class has. */
const INHERITED =
  /^__(annotations|delattr|dir|doc|format|[gl][et]|getattribute|init_subclass|module|ne|reduce|reduce_ex|sizeof|subclasshook|weakref)__$/;

function pythonMayHave(value: PyValue, name: string): boolean {
  const type = value instanceof PyClass ? value : typeOf(value);
  if (/^_(field_types|fields_defaults|source)$/.test(name)) return true;
  if (name === "register" && value instanceof PyClass && value.mro.length > 1) return true;
  const builtins = type.mro.filter((each) => each instanceof BuiltinClass);
  if (/^__\w+__$/.test(name)) return !(value instanceof PyInstance) || builtins.length > 1 || INHERITED.test(name);
  if (value instanceof PyClass && name === "mro") return true;
  return builtins.some((each) => {
    const lacking = LACKING.get(each.key);
    return lacking === undefined
      ? !each.inherits(TYPES.BaseException)
      : name !== "" && lacking.split(" ").includes(name);
  });
}

export function getAttribute(host: Host, receiver: PyValue, name: string): PyValue {
  const value = settle(host, receiver);
  const own = value instanceof PyObject ? value.getAttribute?.(host, name) : undefined;
  if (own !== undefined) return own;
  const type = typeOf(value);
  if (name === "__class__") return type;
  const found = lookup(host, type, name);
  if (found !== undefined) return bind(host, found, value, type);
  const owner = value instanceof PyClass ? `type object '${value.name}'` : `'${type.name}' object`;
  if (pythonMayHave(value, name)) host.unsupported(`the attribute '${name}' of a ${owner}`);
  return raise("AttributeError", `${owner} has no attribute '${name}'`);
}

function changeAttribute(host: Host, receiver: PyValue, name: string, value: PyValue | undefined): void {
  if (receiver instanceof PyObject && receiver.setAttribute) receiver.setAttribute(host, name, value);
  else if (pythonMayHave(receiver, name)) {
    host.unsupported(`changing the attribute '${name}' of a '${typeName(receiver)}' object`);
  } else raise("AttributeError", `'${typeName(receiver)}' object has no attribute '${name}'`);
}

export function setAttribute(host: Host, receiver: PyValue, name: string, value: PyValue): void {
  changeAttribute(host, receiver, name, value);
}

export function deleteAttribute(host: Host, receiver: PyValue, name: string): void {
  changeAttribute(host, receiver, name, undefined);
}
