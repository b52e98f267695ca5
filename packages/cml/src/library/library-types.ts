import { type Entry, type Namespace, type Outer, Scope } from "../compile/scope.ts";
import { LIBRARY_FILE, type Unit } from "../compile/unit.ts";
import { UnsupportedStructure } from "../compile/unsupported.ts";
import type { Declaration, Specification } from "../syntax/ast.ts";
import { parseDeclarations, parseSpecifications } from "../syntax/parser.ts";
import { topContext } from "../types/context.ts";
import { instantiateSignature } from "../types/signatures.ts";
import { SYNONYMS, UNSUPPORTED_MODULES, UNSUPPORTED_STRUCTURES } from "./catalogue.ts";
import { piecesOf } from "./pieces.ts";
import basis from "./signatures/basis.sig?raw";
import concurrent from "./signatures/concurrent.sig?raw";
import numbers from "./signatures/numbers.sig?raw";
import sequences from "./signatures/sequences.sig?raw";
import system from "./signatures/system.sig?raw";
import utilities from "./signatures/utilities.sig?raw";

const SOURCES = [basis, numbers, sequences, system, utilities, concurrent];
/** The specification of the top level, which no program can name. */
const TOP = "Top";
const TOP_PRIMITIVES = "exn real char string bool list vector ref array int word".split(" ");

/** Their signatures do not say so, but one compiler or the other lets these be compared, as refs are. */
const COMPARED_BY_IDENTITY = new Set([
  "CML.chan",
  "CML.thread_id",
  "SyncVar.ivar",
  "SyncVar.mvar",
  "Mailbox.mbox",
  "Array2.array",
]);

/** `Word8Array` and its like share the code of the polymorphic structures, and so their types. */
function monomorphicSpecification(name: string): string | undefined {
  const [, element, kind, slice] = (SYNONYMS.has(name) && /^(\w+?)(Array|Vector)(Slice)?$/.exec(name)) || [];
  if (!element) return undefined;
  const elem = `${element}.${element.replace(/\d+/, "").toLowerCase()}`;
  const types = [`elem = ${elem}`, `vector = ${elem} vector`];
  if (kind === "Array") types.push(`array = ${elem} array`);
  if (slice) types.push(`slice = ${elem} ${kind}Slice.slice`);
  if (slice && kind === "Array") types.push(`vector_slice = ${elem} VectorSlice.slice`);
  return `structure ${name} : MONO_${kind.toUpperCase()}${slice ? "_SLICE" : ""} where type ${types.join(" and type ")}`;
}

/** The types of the library. A module's signature is elaborated when it is first named. */
export class LibraryTypes implements Outer {
  /** By keyword and name, as in "signature WORD". */
  private readonly texts = piecesOf(SOURCES.join("\n"), /^((?:structure|signature|functor) \w+)/gm);
  private readonly structures = new Map<string, Scope>();
  private readonly declarations = new Map<string, Declaration>();
  /** Where the library's signatures stand. They can name all the primitive types. */
  private readonly home: Scope;

  constructor(private readonly unit: Unit) {
    this.home = new Scope(this).include(unit.typing.primitives.scope);
  }

  /** A structure that shares another's code has its types too, unless it has a signature of its own. */
  originalOf(name: string): string {
    return this.specificationOf(name) ? name : (SYNONYMS.get(name) ?? name);
  }

  isInUse(structure: string): boolean {
    return this.structures.has(this.originalOf(structure));
  }

  isUnsupported(space: Namespace, name: string): boolean {
    return (space === "signature" || space.startsWith("functor")) && UNSUPPORTED_MODULES.test(name);
  }

  /** The top level is "". */
  structure(given: string): Scope | undefined {
    const name = this.originalOf(given);
    if (this.structures.has(name) || name === TOP) return this.structures.get(name);
    const structure = name === "" ? this.topLevel() : this.specified(name, `${name}.`);
    if (structure) this.structures.set(name, structure);
    return structure;
  }

  find<N extends Namespace>(space: N, name: string): Entry<N> | undefined {
    if (space === "structureType") return this.structure(name) as Entry<N> | undefined;
    if (space === "signature") return this.module(space, name) as Entry<N> | undefined;
    if (space === "functorType") return this.module("functor", SYNONYMS.get(name) ?? name) as Entry<N> | undefined;
    return this.structure("")?.find(space, name);
  }

  visible(space: Namespace): Iterable<string> {
    const keyword = `${space.replace(/Type$/, "")} `;
    const modules = [...this.texts.keys()]
      .filter((key) => key.startsWith(keyword))
      .map((key) => key.slice(keyword.length));
    return [...modules.filter((name) => name !== TOP), ...(this.structure("")?.visible(space) ?? [])];
  }

  private specificationOf(name: string): string | undefined {
    return this.texts.get(`structure ${name}`) ?? monomorphicSpecification(name);
  }

  private topLevel(): Scope {
    const top = this.specified(TOP, "") as Scope;
    for (const name of TOP_PRIMITIVES) {
      const type = this.home.find("type", name) as Entry<"type">;
      top.define("type", name, type);
      for (const [text, value] of type.constructors ?? []) top.define("valueType", text, value);
    }
    return top;
  }

  private specified(name: string, path: string): Scope | undefined {
    const text = this.specificationOf(name);
    if (text === undefined) return UNSUPPORTED_STRUCTURES.test(name) ? new UnsupportedStructure(path) : undefined;
    const [{ bindings }] = parseSpecifications({ file: LIBRARY_FILE, text }) as (Specification & {
      kind: "structure";
    })[];
    const [
      {
        name: { at },
        value,
      },
    ] = bindings;
    const { structure, flexible } = instantiateSignature(value, at, topContext(this.unit, this.home, path));
    for (const type of flexible) if (COMPARED_BY_IDENTITY.has(type.text)) type.equality = "always";
    return structure;
  }

  private module(keyword: "signature" | "functor", name: string): unknown {
    const key = `${keyword} ${name}`;
    const text = this.texts.get(key);
    if (text === undefined) return undefined;
    if (!this.declarations.has(key)) this.declarations.set(key, parseDeclarations({ file: LIBRARY_FILE, text })[0]);
    const { bindings } = this.declarations.get(key) as Declaration & { kind: "signature" | "functor" };
    return { definition: bindings[0].value, scope: this.home };
  }
}
