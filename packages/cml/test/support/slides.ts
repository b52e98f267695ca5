// Mini-CML by the rewriting rules of the slides on Appendix B of Reppy's "Concurrent Programming in ML", with the
// readings that docs/cml.md lists. It imports nothing from the product, so that each can test the other.

/** Terms are tagged arrays. From "chan" on, they are the slides' internal syntax. */
export type Term =
  | ["var", string]
  | ["base", number | boolean | null]
  | ["op", string]
  | ["fn", string, Term]
  | ["let", string, Term, Term]
  | ["rec", string, string, Term]
  | ["if", Term, Term, Term]
  | ["pair" | "app", Term, Term]
  | ["spawn" | "sync", Term]
  | ["chan" | "cond", string]
  | ["?" | "N", Term]
  | ["!" | "=>" | "+" | "|", Term, Term]
  | ["never"];

export const unit: Term = ["base", null];
export const call = (name: string, ...args: Term[]): Term => [
  "app",
  ["op", name],
  args[1] ? ["pair", ...args] : args[0],
];

const EVENTS = ["?", "!", "cond", "=>", "+", "|", "never"];

class Stuck {}

function need(holds) {
  if (!holds) throw new Stuck();
}

function isValue(e) {
  if (e[0] === "pair") return isValue(e[1]) && isValue(e[2]);
  if (e[0] === "|") return isEvent(e[1]);
  return !["var", "let", "if", "app", "spawn", "sync"].includes(e[0]);
}

const isEvent = (e) => EVENTS.includes(e[0]) && isValue(e);

/** e[x ↦ v], where v is closed. */
function substitute(e, x, v) {
  const inside = (part) => substitute(part, x, v);
  if (e[0] === "var") return e[1] === x ? v : e;
  if (e[0] === "fn" && e[1] === x) return e;
  if (e[0] === "rec" && (e[1] === x || e[2] === x)) return e;
  if (e[0] === "let" && e[1] === x) return ["let", x, inside(e[2]), e[3]];
  return e.map((part) => (Array.isArray(part) ? inside(part) : part));
}

/** B.3, evaluation contexts: for each form, the positions that are evaluated, in order. */
const HOLES = { app: [1, 2], pair: [1, 2], let: [2], if: [1], spawn: [1], sync: [1], "|": [1] };

/** Splits e into E[redex]. */
function decompose(e) {
  const position = HOLES[e[0]]?.find((at) => !isValue(e[at]));
  if (position === undefined) return [(filled) => filled, e];
  const [context, redex] = decompose(e[position]);
  return [(filled) => e.with(position, context(filled)), redex];
}

const guarded = (body): Term => ["N", ["fn", "a", body(["var", "a"])]];
const apply = (f, v): Term => ["app", f, v];

/** B.3.4, the function δ. */
function delta(name, v): Term {
  const [, v1, v2] = v[0] === "pair" ? v : [];
  const event = (e) => need(e && (e[0] === "N" || isEvent(e)));
  const integers = () => need(typeof v1?.[1] === "number" && typeof v2[1] === "number");
  switch (name) {
    case "fst":
    case "snd":
      need(v1);
      return name === "fst" ? v1 : v2;
    case "+":
    case "-":
    case "<":
      integers();
      return ["base", name === "+" ? v1[1] + v2[1] : name === "-" ? v1[1] - v2[1] : v1[1] < v2[1]];
    case "assert":
      need(v[1] === true);
      return unit;
    case "neverEvt":
      need(v[1] === null);
      return ["never"];
    case "recvEvt":
      need(v[0] === "chan");
      return ["?", v];
    case "sendEvt":
      need(v1?.[0] === "chan");
      return ["!", v1, v2];
    case "recv":
    case "send":
      return ["sync", call(`${name}Evt`, v)];
    case "guard":
      return guarded(() => apply(v, unit));
    case "withNack":
      return guarded((a) => ["|", apply(v, a), a]);
    case "wrap":
      event(v1);
      return v1[0] === "N" ? guarded((a) => call("wrap", apply(v1[1], a), v2)) : ["=>", v1, v2];
    default:
      event(v1);
      event(v2);
      // Reading: the left side is forced to the end before the right side begins.
      if (v1[0] === "N") return guarded((a) => call("choose", apply(v1[1], a), v2));
      return v2[0] === "N" ? guarded((a) => call("choose", v1, apply(v2[1], a))) : ["+", v1, v2];
  }
}

/** B.3.4, sequential evaluation of a redex. `fresh(kind, flag)` extends K or C. */
function reduce(e, fresh): Term {
  const [form, first, second] = e;
  if (form === "let") return substitute(e[3], first, second);
  if (form === "if") {
    need(typeof first[1] === "boolean");
    return first[1] ? second : e[3];
  }
  if (form === "sync" || form === "|") need(first[0] === "N");
  if (form === "sync") return ["sync", apply(first[1], fresh("cond", false))];
  // Reading: a withNack whose body gives a guarded event covers all that comes of it.
  if (form === "|") return guarded((a) => ["|", apply(first[1], a), second]);
  if (first[0] === "fn") return substitute(first[2], first[1], second);
  if (first[0] === "rec") return substitute(substitute(first[3], first[2], second), first[1], first);
  need(first[0] === "op");
  if (first[1] === "alwaysEvt") return ["=>", fresh("cond", true), ["fn", "_", second]];
  return first[1] === "channel" ? fresh("chan") : delta(first[1], second);
}

/** B.3.3. */
function nack(ev): string[] {
  if (ev[0] === "+") return [...nack(ev[1]), ...nack(ev[2])];
  if (ev[0] === "=>") return nack(ev[1]);
  return ev[0] === "|" ? [...nack(ev[1]), ev[2][1]] : [];
}

/** B.3.3, event matching: every (e1, …, ek) / A that the events can give. */
function matches(flags, events): { results: Term[]; fired: string[] }[] {
  // The reordering rule: any event may be the one that is taken apart.
  const at = events.findIndex(([form]) => form === "+" || form === "=>" || form === "|");
  if (at < 0) {
    const [a, b] = events;
    if (!b) return a[0] === "cond" && flags.includes(a[1]) ? [{ results: [unit], fired: [] }] : [];
    if (a[0] === "!" && b[0] === "?" && a[1][1] === b[1][1]) return [{ results: [unit, a[2]], fired: [] }];
    return [];
  }
  const [form, left, right] = events[at];
  const through = (ev) => matches(flags, events.with(at, ev));
  if (form === "|") return through(left);
  if (form === "=>")
    return through(left).map((m) => ({ ...m, results: m.results.with(at, apply(right, m.results[at])) }));
  const side = (taken, other) => through(taken).map((m) => ({ ...m, fired: [...m.fired, ...nack(other)] }));
  return [...side(left, right), ...side(right, left)];
}

function text(v) {
  if (v[0] === "pair") return `(${text(v[1])}, ${text(v[2])})`;
  return v[1] === null ? "()" : String(v[1]).replace("-", "~");
}

/** A process has a counter, so that the names it makes do not depend on the schedule. */
interface Process {
  id: string;
  made: number;
  term: Term;
}

interface Configuration {
  /** The conditions that are true. */
  flags: string[];
  processes: Process[];
  output: string[];
}

/** The result of a process's own next rule: nothing if it must wait. `isSilent` rules commute with all others. */
function ownStep({ flags, processes, output }: Configuration, index: number) {
  const { id, made, term } = processes[index];
  if (isValue(term)) return undefined;
  const [context, redex] = decompose(term);
  if (redex[0] === "sync" && isEvent(redex[1])) return undefined;
  const name = `${id}.${made}`;
  const next = { flags, processes, output };
  const become = (e, count = made) => processes.with(index, { id, made: count, term: context(e) });
  if (redex[0] === "spawn") {
    next.processes = [...become(unit, made + 1), { id: name, made: 0, term: apply(redex[1], unit) }];
    return { next, isSilent: false };
  }
  if (redex[0] === "app" && redex[1][0] === "op" && redex[1][1] === "print") {
    return { next: { flags, processes: become(unit), output: [...output, text(redex[2])] }, isSilent: false };
  }
  let count = made;
  try {
    const result = reduce(redex, (kind, flag) => {
      count++;
      if (flag) next.flags = [...flags, name];
      return [kind, name];
    });
    next.processes = become(result, count);
    return { next, isSilent: true };
  } catch (thrown) {
    if (thrown instanceof Stuck) return { isSilent: false };
    throw thrown;
  }
}

/** B.3.1 and B.3.2: the rendezvous of one process or of two different ones. */
function rendezvous({ flags, processes, output }: Configuration): Configuration[] {
  const waiting = processes.flatMap(({ term }, index) => {
    const [context, redex] = decompose(term);
    return redex[0] === "sync" && isEvent(redex[1]) ? [{ index, context, ev: redex[1] }] : [];
  });
  const groups = waiting.flatMap((one) => [
    [one],
    ...waiting.filter((other) => other !== one).map((other) => [one, other]),
  ]);
  return groups.flatMap((group) =>
    matches(
      flags,
      group.map(({ ev }) => ev),
    ).map(({ results, fired }) => {
      const moved = processes.map((process, index) => {
        const at = group.findIndex((member) => member.index === index);
        return at < 0 ? process : { ...process, term: group[at].context(results[at]) };
      });
      return { flags: [...flags, ...fired], processes: moved, output };
    }),
  );
}

function settled(start: Configuration): Configuration {
  let current = start;
  for (let index = 0; index < current.processes.length; index++) {
    for (let step = ownStep(current, index); step?.isSilent; step = ownStep(current, index)) current = step.next;
  }
  const processes = current.processes.filter(({ term }) => !isValue(term)).sort((a, b) => (a.id < b.id ? -1 : 1));
  return { flags: current.flags.toSorted(), processes, output: current.output };
}

/** Every way in which the program can end, or nothing if it has more than `most` configurations. */
export function outcomesOf(program: Term, most: number): string[] | undefined {
  const ends = new Set<string>();
  const seen = new Map<string, Configuration>();
  const visit = (configuration) => {
    const next = settled(configuration);
    seen.set(JSON.stringify(next), next);
  };
  visit({ flags: [], processes: [{ id: "0", made: 0, term: program }], output: [] });
  for (const current of seen.values()) {
    if (seen.size > most) return undefined;
    const end = (how) => ends.add(JSON.stringify([how, current.output]));
    const steps = current.processes.map((_, index) => ownStep(current, index)).filter(Boolean);
    const meetings = rendezvous(current);
    if (steps.length + meetings.length === 0) end(current.processes.length === 0 ? "done" : "deadlock");
    for (const { next } of steps) next ? visit(next) : end("error");
    meetings.forEach(visit);
  }
  return [...ends].sort();
}
