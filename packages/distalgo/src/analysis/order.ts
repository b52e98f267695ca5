// Which loops can tell one order of a set, or of a history, from another. The run checks what this proposes.
import { ignoresRepeats, mayIgnoreOrder } from "../code/assumption-names.ts";
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, type Instruction, type Loop, NONE, Op, Order } from "../code/instruction.ts";
import { ANY, type Pattern, registersOf } from "../code/pattern.ts";
import type { Unit } from "../code/unit.ts";
import { makeList, makeSet } from "../compile/operations.ts";
import type { Effects } from "./effects.ts";
import { definedBy, isCall, listRegisters, type Registers, registerSet } from "./liveness.ts";

export interface Flow {
  readonly code: Code;
  readonly live: readonly Registers[];
  readonly effects: Effects;
}

function bodyOf({ code }: Flow, { head, end }: Loop): Instruction[] {
  return code.instructions.slice(head, end);
}

function definedIn(flow: Flow, loop: Loop): Registers {
  return bodyOf(flow, loop).reduce((set, instruction) => set | definedBy(instruction), 0n);
}

/** Settles the loops of queries and comprehensions, and what each needs of a history. */
export function orderQueries(flow: Flow, { request, assumptions }: Unit): void {
  const forgets = request.demand.forget;
  const { code, live, effects } = flow;
  const { handler } = code;
  if (handler && forgets)
    handler.pattern = withoutDeadBindings(
      handler.pattern,
      live[0] | registerSet(registersOf(handler.pattern, "equal")),
    );
  for (const loop of code.loops) {
    if (loop.head === NONE || loop.shows === "statements") continue;
    const { quantifier, history, shows } = loop;
    const defined = definedIn(flow, loop);
    // A value that one turn leaves for the next, or for the code below, would show which came last.
    const afterwards = quantifier ? live[code.instructions[quantifier.pick].target] : live[loop.head];
    const isPlain = effects.of(code, loop.head, loop.end) === Effect.None && (defined & afterwards) === 0n;
    loop.order = isPlain && shows !== "sequence" && mayIgnoreOrder(assumptions, loop) ? Order.Blind : Order.Kept;
    // The outermost loop comes first, and defines all that the inner ones do.
    if (quantifier) quantifier.witness ??= listRegisters(defined & live[quantifier.pick + 1]);
    if (quantifier)
      for (const register of listRegisters(defined & ~(afterwards | live[quantifier.pick + 1])))
        hideIfQuantified(code, register);
    if (!history || !forgets) continue;
    history.needsOrder = loop.order === Order.Kept || (quantifier?.witness?.length ?? 0) > 0;
    const counts = shows === "sequence" || shows === "bag" || (!quantifier && effects.draws(code, loop.head, loop.end));
    history.needsRepeats = !isPlain || counts || !assumptions.holds(ignoresRepeats(loop));
    const compared = registerSet(registersOf(history.pattern, "equal"));
    history.pattern = withoutDeadBindings(history.pattern, live[loop.head + 1] | compared);
  }
}

function hideIfQuantified(code: Code, register: number): void {
  const isOnlyBound = ({ op, a, dst }: Instruction, pc: number): boolean =>
    dst !== register ||
    (op === Op.Move && a === NONE) ||
    code.loops.some((loop) => loop.quantifier && loop.head <= pc && pc < loop.end);
  const isParameter =
    register < code.parameters.positional.length ||
    (code.handler && registersOf(code.handler.pattern, "bind").includes(register));
  if (code.names[register] !== undefined && !isParameter && code.instructions.every(isOnlyBound))
    code.queryVariables.add(register);
}

function withoutDeadBindings(pattern: Pattern, live: Registers): Pattern {
  if ("items" in pattern)
    return { kind: pattern.kind, items: pattern.items.map((item) => withoutDeadBindings(item, live)) };
  return pattern.kind === "bind" && (live & registerSet([pattern.register])) === 0n ? ANY : pattern;
}

/** How sends to different processes combine in the classes that run some code. */
export type SendOrder = Order.Blind | Order.Any | Order.Kept;

/** Settles the `for` statements. Those whose turns commute for a plain reason are spared the confirmation by a run. */
export function orderStatements(flow: Flow, { assumptions }: Unit, sends: SendOrder): void {
  for (const loop of flow.code.loops) {
    if (loop.shows === "statements" && !loop.history && mayIgnoreOrder(assumptions, loop))
      loop.order = statementOrder(flow, loop, sends);
  }
}

function statementOrder(flow: Flow, loop: Loop, sends: SendOrder): Order {
  const { code, live, effects } = flow;
  const body = bodyOf(flow, loop);
  if (body.some(({ op }) => op === Op.Yield || op === Op.Produce)) return Order.Kept;
  const element = elementRegister(body);
  const orders = new Set<Order>();
  for (const [offset, instruction] of body.entries()) {
    const effect = effects.of(code, loop.head + offset, loop.head + offset + 1);
    if (effect === Effect.None) continue;
    const site = isCall(instruction) ? (instruction.data as CallSite) : undefined;
    if (!site?.isBare || addressee(code, loop, instruction) !== element) return Order.Unconfirmed;
    if (effect === Effect.Commands) orders.add(site.name === "setup" ? Order.Setups : Order.Forgotten);
    else if (site.name === "send" && effect === Effect.Sends && !readsSent(flow, loop)) orders.add(sends);
    else return Order.Unconfirmed;
  }
  if (orders.has(Order.Kept)) return Order.Kept;
  const exits = body.filter(({ op, target }, offset) => offset > 0 && (op === Op.Return || target >= loop.end));
  const afterwards = exits.reduce((set, { target }) => set | (live[target] ?? 0n), live[loop.head]);
  const isCarried = (definedIn(flow, loop) & afterwards) !== 0n;
  const endings = new Set(exits.map(({ op, a, target }) => (op === Op.Return ? a : `to ${target}`)));
  const returnsVariable = exits.some(({ op, a }) => op === Op.Return && a >= 0);
  loop.isSearch = orders.size === 0 && !isCarried && endings.size <= 1 && !returnsVariable;
  if (isCarried || exits.length > 0) return Order.Unconfirmed;
  loop.addressesMembers = orders.size > 0;
  return orders.size > 1 ? Order.Forgotten : ([...orders][0] ?? Order.Blind);
}

/** Whether one turn can see what an earlier one sent. */
function readsSent({ code, effects }: Flow, { head, end }: Loop): boolean {
  const own = code.loops.filter((inner) => head <= inner.head && inner.head < end);
  const called = [...effects.reachedFrom(effects.calleesOf(code, head, end))].flatMap(({ loops }) => loops);
  return [...own, ...called].some(({ history }) => history?.history === "sent");
}

/** The variable that holds the loop's element throughout a turn, if there is one. */
function elementRegister(body: readonly Instruction[]): number | undefined {
  const [next, move] = body;
  if (move.op !== Op.Move || move.a !== next.dst) return undefined;
  const only = registerSet([move.dst]);
  return body.every((instruction) => instruction === move || (definedBy(instruction) & only) === 0n)
    ? move.dst
    : undefined;
}

/** The register of the one process that a send or command goes to, looking through `{p}` and `[p]`. */
function addressee(code: Code, loop: Loop, instruction: Instruction): number {
  const { name, keywords, isSpread } = instruction.data as CallSite;
  const named = keywords.indexOf("to");
  const position = named >= 0 ? instruction.args.length - keywords.length + named : name === "send" ? 1 : 0;
  let register = isSpread ? NONE : (instruction.args[position] ?? NONE);
  for (
    let pc = code.instructions.indexOf(instruction, loop.head) - 1;
    pc > loop.head && register >= 0 && !code.names[register];
    pc--
  ) {
    const { op, dst, a, args, data } = code.instructions[pc];
    if (dst !== register) continue;
    const wraps = op === Op.Tuple || data === makeSet || data === makeList;
    // The result of `a if c else b` is a move too, but one of two.
    const isHeld = op === Op.Move && !isJumpedTo(code, pc + 1);
    register = isHeld ? a : wraps && args.length === 1 ? args[0] : NONE;
  }
  return register;
}

function isJumpedTo({ instructions }: Code, pc: number): boolean {
  return instructions.some(({ target }) => target === pc);
}
