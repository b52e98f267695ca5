// The methods that DistAlgo gives every process.
import { Name } from "@allways/kernel";
import { compare, joinText, type Keywords, type PyValue, raise, str, type Tuple } from "@allways/python";
import type { CallSite, HistoryName } from "../code/instruction.ts";
import { INVOKE, RESPOND } from "../code/operations.ts";
import { mustResolve } from "./addresses.ts";
import { mayPrint } from "./calls.ts";
import { create, end, setup, start } from "./creation.ts";
import { listingOf, NodeId, nodeOf, resolve } from "./directory.ts";
import { endOperation, invokeOperation } from "./linearizability.ts";
import { mustCollect } from "./own-messages.ts";
import { mustLetCrash, send } from "./sending.ts";
import type { Slots } from "./state.ts";
import { isOnView, mayShow, showsClock } from "./visibility.ts";
import type { Vm } from "./vm.ts";

/** Gives `undefined` if the step must end before the call. */
type Primitive = (vm: Vm, args: Tuple, keywords: Keywords | undefined, site: CallSite) => PyValue | undefined;

/** `logging.INFO`. The runtime hides what is below it. */
const LOWEST_LEVEL_SHOWN = 20;
const NO_KEYWORDS: Keywords = new Map();

/** `parameters` are names, with `?` after an optional one, and `**` if any other keyword is allowed. */
function taking(
  parameters: string,
  run: (vm: Vm, values: Slots, site: CallSite, keywords: Keywords) => PyValue | undefined,
): Primitive {
  const listed = parameters.split(" ").filter((word) => /^\w/.test(word));
  const names = listed.map((word) => word.replace("?", ""));
  return (vm, args, keywords = NO_KEYWORDS, site) => {
    const fail = (problem: string): never => raise("TypeError", `${site.name}() ${problem}`);
    if (args.length > names.length) fail(`takes at most ${names.length} arguments, but ${args.length} were given`);
    const values: Slots = [...args];
    for (const [name, value] of keywords) {
      const position = names.indexOf(name);
      if (position >= args.length) values[position] = value;
      else if (position >= 0) fail(`got multiple values for argument '${name}'`);
      else if (!parameters.endsWith("**")) fail(`got an unexpected keyword argument '${name}'`);
    }
    const missing = listed.find((word, index) => values[index] === undefined && !word.endsWith("?"));
    return missing ? fail(`needs the argument '${missing}'`) : run(vm, values, site, keywords);
  };
}

/** The runtime calls some of its own methods, and would call the program's in their place. */
export function refuseOverride(vm: Vm, method: string, caller: string): void {
  if (vm.process.klass.module.dialect === "da" && vm.process.klass.findMethod(method))
    vm.unsupported(`overriding ${method}(), which ${caller} calls,`);
}

function idOf(value: PyValue | undefined): Name | NodeId {
  return value instanceof Name || value instanceof NodeId ? value : raise("AssertionError", "a process id is needed");
}

const output: Primitive = (vm, args, keywords, site) => {
  if (site.name !== "output") refuseOverride(vm, "output", `${site.name}()`);
  const stray = [...(keywords?.keys() ?? [])].find(
    (name) => name !== "sep" && (name !== "level" || site.name !== "output"),
  );
  if (stray) raise("TypeError", `${site.name}() got an unexpected keyword argument '${stray}'`);
  if (site.name === "debug" || compare(vm, "<", keywords?.get("level") ?? LOWEST_LEVEL_SHOWN, LOWEST_LEVEL_SHOWN))
    return null;
  if (!mayPrint(vm)) return undefined;
  vm.print(() => `${joinText(vm, args, str(vm, keywords?.get("sep") ?? " "))}\n`);
  return null;
};

const reset: Primitive = (vm, args) => {
  const { process } = vm;
  const names = args as readonly HistoryName[];
  const shows = names.some((name) => process[name]?.seenBy(process.klass[name].watchers));
  if (shows && isOnView(vm) && !mayShow(vm)) return undefined;
  for (const name of names) process[name] = undefined;
  return null;
};

function command(parameters: string, run: (vm: Vm, values: PyValue[], site: CallSite) => void): Primitive {
  return taking(parameters, (vm, values, site) => {
    if (mustLetCrash(vm) || mustResolve(vm, values[0] as PyValue) || mustCollect(vm)) return undefined;
    run(vm, values as PyValue[], site);
    return site.name === "end" ? null : values[0] !== null;
  });
}

function primitives(): Map<string, Primitive> {
  const refused =
    (what: string): Primitive =>
    (vm) =>
      vm.unsupported(what);
  return new Map(
    Object.entries({
      output,
      debug: output,
      error: output,
      reset,
      [INVOKE]: invokeOperation,
      [RESPOND]: endOperation,
      send: taking("message to channel? **", (vm, [message, to, channel = null], _, keywords) => {
        if (keywords.has("impersonate")) vm.unsupported("'impersonate'");
        refuseOverride(vm, "incr_logical_clock", "send()");
        return send(vm, message as PyValue, to as PyValue, channel);
      }),
      new: taking("pcls args? num? at? method? daemon? **", (vm, values, _, keywords) => {
        refuseOverride(vm, "resolve", "new()");
        return create(vm, values, keywords);
      }),
      setup: command("procs args", (vm, [targets, args]) => setup(vm, targets, args)),
      start: command("procs", (vm, [targets], site) => start(vm, targets, site)),
      end: command("target exit_code?", (vm, [targets]) => end(vm, targets)),
      exit: taking("code?", (_, [code]) => (code === undefined ? raise("SystemExit") : raise("SystemExit", code))),
      work: taking("", () => null),
      parent: taking("", (vm) => vm.process.parent ?? Name.root),
      nodeof: taking("pid", (vm, [id]) => nodeOf(vm, idOf(id))),
      logical_clock: taking("", ({ process }) => process.clock),
      incr_logical_clock: taking("", (vm) => {
        if (showsClock(vm) && !mayShow(vm)) return undefined;
        if (vm.process.clock !== null) vm.process.clock++;
        return null;
      }),
      nameof: taking("pid", (vm, [value]) => {
        const id = idOf(value);
        return id instanceof Name ? listingOf(vm, id).name : id.name;
      }),
      resolve: taking("name", (vm, [name]) => resolve(vm, name as PyValue)),
      hanged: refused("hanged(), whose job await(False) does,"),
    }),
  );
}

let table: Map<string, Primitive> | undefined;

export function primitiveNamed(name: string): Primitive | undefined {
  table ??= primitives();
  return table.get(name);
}
