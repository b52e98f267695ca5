import { Name } from "@allways/kernel";
import { builtin, ClassTable, call, getAttribute, importModule, show } from "../../src/index.ts";

export const ids = [1, 2, 3].map((index) => Name.root.child("process", index));
const nameOf = (id) => `P#${id.index}`;

/** Runs `action` once for each sequence of choices, as the kernel does. */
export function explore(action, options = {}) {
  const found = { results: [], runs: 0, approximations: [], isSymmetric: true };
  const pending = [[]];
  for (let script = pending.pop(); script !== undefined; script = pending.pop()) {
    const made = [];
    const host = {
      argv: ["program.da"],
      setOrder: "any",
      maxDraws: undefined,
      self: Name.root,
      classes: new ClassTable(),
      textUse: "state",
      nameOf,
      describe: nameOf,
      choose(count, explain) {
        if (made.length >= script.length) for (let other = 1; other < count; other++) pending.push([...made, other]);
        made.push(script[made.length] ?? 0);
        explain(made.at(-1));
        return made.at(-1);
      },
      breaksSymmetry: () => {
        found.isSymmetric = false;
      },
      approximates: (what, asked) => found.approximations.push({ what, asked }),
      work() {},
      unsupported: (what) => {
        throw new Error(`${what} is not supported`);
      },
      limit: (message) => {
        throw new Error(message);
      },
      ...options,
    };
    found.results.push(show(action(host), nameOf));
    found.runs++;
  }
  return { ...found, results: [...new Set(found.results)].sort() };
}

/** A built-in, or a member of a module if the name has a dot. */
export function named(host, name) {
  const [module, member] = name.split(".");
  return member === undefined ? builtin(name) : getAttribute(host, importModule(module), member);
}

export function invoke(host, name, args = [], keywords = {}) {
  return call(host, named(host, name), args, new Map(Object.entries(keywords)));
}
