import type { Library } from "../model/members.ts";
import { bytesClass } from "./bytes.ts";
import { numberClasses } from "./conversions.ts";
import { dictClasses } from "./dicts.ts";
import { builtinsModule } from "./functions.ts";
import { sequenceClasses } from "./lists.ts";
import { objectClasses } from "./objects.ts";
import { setClasses } from "./sets.ts";
import { stringClass } from "./strings.ts";

/** The module `builtins`, and the classes that the language itself makes. */
export function builtinLibrary(): Library {
  return {
    builtins: builtinsModule,
    str: stringClass,
    bytes: bytesClass,
    ...numberClasses(),
    ...sequenceClasses(),
    ...dictClasses(),
    ...setClasses(),
    ...objectClasses(),
  };
}
