import { condition } from "./condition.js";

const inDistAlgo = (name, tests, file, text, without) => condition(name, tests, `distalgo/src/${file}`, text, without);

const WATCHING = [
  inDistAlgo(
    "watching: a read of what is not watched widens the watch",
    "functions.*safety",
    "properties/watch.ts",
    "const lacking = classes.filter(",
    "const lacking = [].filter(",
  ),
  inDistAlgo(
    "watching: a process that has no view may be of an unwatched class",
    "functions.*safety",
    "properties/world-reader.ts",
    "if (part) requireWatched(unit, [klass], part);",
    "",
  ),
  inDistAlgo(
    "watching: the write barrier catches a write that did not ask",
    "functions.*safety",
    "machine/visibility.ts",
    "else if (isWatchedObject(vm, object)) {",
    "else if (false) {",
  ),
  inDistAlgo(
    "watching: a write to a module variable is a visible change",
    "functions.*safety",
    "machine/visibility.ts",
    "return !vm.process.klass.isModuleWatched ||",
    "return true ||",
  ),
];

const HISTORIES = [
  inDistAlgo(
    "forgetting: a history keeps its order if a query can see it",
    "histories.*(outcomes|safety)",
    "analysis/order.ts",
    "history.needsOrder = ",
    "history.needsOrder = false; void ",
  ),
  inDistAlgo(
    "forgetting: a history keeps its repeats if a query can count them",
    "histories.*(outcomes|safety)",
    "analysis/order.ts",
    "history.needsRepeats = ",
    "history.needsRepeats = false; void ",
  ),
  inDistAlgo(
    "forgetting: a history keeps its repeats under a query that makes a choice",
    "histories.*(outcomes|safety)",
    "machine/blind-walks.ts",
    "unit.assumptions.invalidate(ignoresRepeats(loop));",
    ";",
  ),
  inDistAlgo(
    "forgetting: a history keeps the repeats of a message that holds objects",
    "objects.*(outcomes|safety)",
    "machine/history.ts",
    "else if (!readers.some(",
    "if (!readers.some(",
  ),
];

const ORDER = [
  inDistAlgo(
    "order: a loop is blind only once a run has confirmed that its turns commute",
    "orders.*(outcomes|safety)",
    "machine/commuting-turns.ts",
    "if (!confirmation.commutes(set)) return Order.Kept;",
    "if (!confirmation.commutes(set)) return Order.Any;",
  ),
  inDistAlgo(
    "order: sends to the members of a set commute only if those are processes",
    "orders.*(outcomes|safety)",
    "machine/iteration.ts",
    "loop.addressesMembers &&",
    "false &&",
  ),
  inDistAlgo(
    "order: a witness is the first in the order of its set",
    "orders.*(outcomes|safety)",
    "machine/iteration.ts",
    "keepsOrder && clause <",
    "false && clause <",
  ),
  inDistAlgo(
    "order: the first of equals shows the order of a query",
    "objects.*(outcomes|safety)",
    "machine/blind-walks.ts",
    "loops.length > 0 && shows(vm, items)",
    "false",
  ),
  inDistAlgo(
    "order: an exception that is caught shows the order of a query",
    "orders.*safety",
    "machine/blind-walks.ts",
    "if (catcher !== NONE && frame !== vm.trial?.frame) needOrder(vm, loops);",
    "",
  ),
  inDistAlgo(
    "effects: a loop that changes a field has an effect",
    "sets.*(outcomes|safety)",
    "analysis/effects.ts",
    "      case Op.StoreField:\n",
    "",
  ),
];

const DEAD_DATA = [
  inDistAlgo(
    "forgetting: a register is live if an exception can lead to its use",
    "logs.*(outcomes|safety)",
    "analysis/liveness.ts",
    "{ to: catcher, kills:",
    "{ to: NONE, kills:",
  ),
  inDistAlgo(
    "forgetting: a field is live if a handler can read it",
    "plain.*(outcomes|safety)",
    "analysis/future.ts",
    "...untracked.map(accessesOf), ",
    "",
  ),
  inDistAlgo(
    "forgetting: a field influences the fields that it is copied to",
    "logs.*(outcomes|safety)",
    "analysis/influence.ts",
    "(field !== own && relevant.has(field))",
    "false",
  ),
  inDistAlgo(
    "forgetting: a slice follows a value out of a method that returns it",
    "counters.*(outcomes|safety)",
    "analysis/slices.ts",
    "return this.resultsOf(code);",
    "return [];",
  ),
  inDistAlgo(
    "forgetting: a branch is oblivious only if it leaves numbers on both sides",
    "counters.*(outcomes|safety)",
    "analysis/oblivious.ts",
    "if (!outputs.every((location) => known.get(end)?.has(location))) return undefined;",
    "",
  ),
  inDistAlgo(
    "forgetting: a field that a handler assigns decides no branch",
    "counters.*(outcomes|safety)",
    "analysis/feasible-branches.ts",
    "!mayAssign(instruction, at)",
    "true",
  ),
  inDistAlgo(
    "forgetting: a collection is filled while another name can reach it",
    "logs.*(outcomes|safety)",
    "machine/dead-fields.ts",
    "held.has(collection as object)",
    "false",
  ),
  inDistAlgo(
    "forgetting: a program's own clock stays while a statement can read it",
    "counters.*(outcomes|safety)",
    "analysis/own-clocks.ts",
    "reads.has(code.instructions[pc])",
    "false",
  ),
  inDistAlgo(
    "forgetting: the Lamport clocks stay while a message can lead to a read",
    "clocks.*(outcomes|safety)",
    "analysis/clocks.ts",
    "use.handlers = handlers.filter(({ code }) => mayRead(code));",
    "",
  ),
  inDistAlgo(
    "forgetting: each process has its own copy of a class attribute that can change",
    "functions.*(outcomes|safety)",
    "analysis/globals.ts",
    "unit.classTable.takeOut((value) => !isShared(value))",
    "unit.classTable.takeOut(() => false)",
  ),
];

const STEPS = [
  inDistAlgo(
    "partial order: a receive can wait only if no handler runs for it",
    "plain.*(outcomes|safety)",
    "analysis/right-movers.ts",
    "handlers.length === 0 && ",
    "",
  ),
  inDistAlgo(
    "steps: main waits for a start that it follows with anything",
    "plain.*(outcomes|safety)",
    "analysis/commands.ts",
    "following(code, pc + 1).every((next) => isInert(code, next))",
    "true",
  ),
];

export default [...WATCHING, ...HISTORIES, ...ORDER, ...DEAD_DATA, ...STEPS];
