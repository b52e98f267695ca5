// Hands the built-ins and the library to the core. Whatever uses the package loads this first.
import { builtinLibrary } from "./builtins/index.ts";
import { fileBuiltins, printToFile } from "./library/files/builtins.ts";
import { standardLibrary } from "./library/index.ts";
import { callLeftOut } from "./library/left-out.ts";
import { install } from "./model/members.ts";

install({
  libraries: () => [builtinLibrary(), { builtins: fileBuiltins }, standardLibrary()],
  callLeftOut,
  printToFile,
});
