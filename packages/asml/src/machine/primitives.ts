import { Halt } from "@allways/kernel";
import { calculate, INTEGER_TOO_BIG, type Integer, type IntegerOperation, type Span } from "@allways/syntax";
import type { Primitive } from "../compile/code.ts";
import { isSubtype, type MapType } from "../compile/types.ts";
import type { Store } from "./store.ts";
import { Location } from "./updates.ts";
import { brief, type Content, Instance, MapObject, type Normal, Thrown, typeOf } from "./values.ts";

function arithmetic(operation: IntegerOperation, a: Integer, b: Integer, at: Span): Normal | Thrown {
  if (b === 0 && (operation === "quot" || operation === "rem")) return Thrown.of("argX", at, "division by zero");
  const result = calculate(operation, a, b);
  if (result === undefined) throw new Halt("limit", INTEGER_TOO_BIG, at);
  return result;
}

function operate(operator: string, operands: readonly Normal[], at: Span): Normal | Thrown {
  const a = operands[0] as Integer;
  const b = operands[1] as Integer;
  switch (operator) {
    case "=":
      return a === b;
    case "<>":
      return a !== b;
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
    case "not":
      return !a;
    case "and":
      return a && b;
    case "or":
      return a || b;
    case "+":
      return arithmetic("add", a, b, at);
    case "-":
      return operands.length === 1 ? arithmetic("sub", 0, a, at) : arithmetic("sub", a, b, at);
    case "*":
      return arithmetic("mul", a, b, at);
    default:
      return arithmetic(operator === "/" ? "quot" : "rem", a, b, at);
  }
}

function newMap(type: MapType, maplets: readonly Normal[], at: Span): Normal | Thrown {
  const map = new MapObject(type);
  for (let index = 0; index < maplets.length; index += 2) {
    const [key, value] = [maplets[index], maplets[index + 1]];
    if (map.entries.has(key) && map.read(key) !== value) {
      return Thrown.of("argconsistencyX", at, `the key ${brief(key)} is given two values`);
    }
    map.write(key, value);
  }
  return map;
}

function update(store: Store, location: Location, content: Content, at: Span): Normal {
  store.pending = store.pending.add(location, content, at.line);
  return "void";
}

/** Maps are covariant, so the types of an update are checked again when it is made (example 23 of the paper). */
function setKey(store: Store, map: MapObject, key: Normal, value: Normal, at: Span): Normal | Thrown {
  const { type } = map;
  if (!isSubtype(typeOf(key), type.key)) return Thrown.of("mapkeyX", at, `${typeOf(key)} is no key for ${type}`);
  if (isSubtype(typeOf(value), type.value)) return update(store, new Location(map, key), value, at);
  return Thrown.of("mapvalueX", at, `${typeOf(value)} is no value for ${type}`);
}

export function nullMap(at: Span): Thrown {
  return Thrown.of("nullX", at, "the map is null");
}

/** No operand is an exception. */
export function apply(primitive: Primitive, operands: Normal[], store: Store, at: Span): Normal | Thrown {
  const [first, second] = operands;
  switch (primitive.op) {
    case "operator":
      return operate(primitive.operator, operands, at);
    case "parallel":
      return operands[operands.length - 1];
    case "assert":
      if (first !== true) throw new Halt("assertion", `the assertion ${primitive.text} is false`, at);
      return "void";
    case "newObject":
      return new Instance(primitive.type, operands);
    case "newMap":
      return newMap(primitive.type, operands, at);
    case "is":
      return isSubtype(typeOf(first), primitive.type);
    case "as":
      if (isSubtype(typeOf(first), primitive.type)) return first;
      return Thrown.of("castX", at, `${typeOf(first)} is not ${primitive.type}`);
    case "field":
    case "setField":
      if (!(first instanceof Instance)) return Thrown.of("nullX", at, `null has no field ${primitive.name}`);
      if (primitive.op === "field") return first.fields[primitive.field];
      return update(store, new Location(first, primitive.field), second, at);
    case "index": {
      if (!(first instanceof MapObject)) return nullMap(at);
      const content = first.read(second);
      return content === undefined ? Thrown.of("mapkeyX", at, `the map lacks the key ${brief(second)}`) : content;
    }
    case "setIndex":
      return first instanceof MapObject ? setKey(store, first, second, operands[2], at) : nullMap(at);
    case "remove":
      return first instanceof MapObject ? update(store, new Location(first, second), undefined, at) : nullMap(at);
  }
}
