// Which steps are enabled: the preconditions of the rules in sections 5.3 and 5.4 of the paper.
import type { Method } from "../compile/classes.ts";
import type { Call, Instruction } from "../compile/code.ts";
import type { Activation, Frame, State } from "./state.ts";
import { brief, type Datum, Instance } from "./values.ts";

export type CallInstruction = Instruction & Call;

/** A call whose callers are all ready. `object` is absent when one is to be made. */
export interface Request {
  readonly method: Method;
  readonly object?: Instance;
  /** In the order of the method's parameters. */
  readonly values: readonly Datum[];
}

export type Move =
  | { readonly kind: "start" | "return"; readonly activation: Activation }
  /** An instruction that concerns one block alone. */
  | { readonly kind: "single"; readonly frame: Frame }
  | { readonly kind: "call"; readonly callers: readonly Frame[]; readonly request: Request }
  | { readonly kind: "fault"; readonly callers: readonly Frame[]; readonly message: string };

export function operandsOf({ stack }: Frame, { count }: Call): Datum[] {
  return stack.slice(stack.length - count);
}

/** The call that a frame is about to make. A message to a standard object is only an operation. */
export function pendingCall(frame: Frame): CallInstruction | undefined {
  const { instruction, stack } = frame;
  if (instruction.op === "call" || instruction.op === "new") return instruction;
  if (instruction.op !== "send") return undefined;
  return instruction.formals || stack[stack.length - instruction.count] instanceof Instance ? instruction : undefined;
}

/** Whether `other` stands, unsuspended, at a coordinated call that matches the one of `frame`. */
export function joins(state: State, other: Frame, frame: Frame, call: Call): boolean {
  const own = other.callee || other.lagging ? undefined : pendingCall(other);
  if (own?.formals === undefined || own.op !== call.op || own.name !== call.name || !state.isOnTop(other)) return false;
  if (call.op !== "send") return true;
  const [a, b] = [operandsOf(frame, call)[0], operandsOf(other, own)[0]];
  // Standard destinations are all alike, for the call is a fault.
  return a === b || !(a instanceof Instance || b instanceof Instance);
}

/** The arguments of a complete party, or what is wrong with them. */
function pooled(party: readonly Frame[], name: string, { parameters }: Method): Datum[] | string {
  const given = new Map<string, Datum>();
  for (const frame of party) {
    const { formals = [] } = frame.instruction as Call;
    for (const [index, formal] of formals.entries()) {
      if (!parameters.includes(formal)) return `${name} has no parameter ${formal}`;
      if (given.has(formal)) return `the parameter ${formal} of ${name} is given twice`;
      given.set(formal, frame.stack[frame.stack.length - formals.length + index]);
    }
  }
  const missing = parameters.find((parameter) => !given.has(parameter));
  if (missing !== undefined) return `no caller gives the parameter ${missing} of ${name}`;
  return parameters.map((parameter) => given.get(parameter) as Datum);
}

/** What ready callers ask for, or why that is a fault. */
export function requestOf(callers: readonly Frame[], call: Call): Request | string {
  const operands = operandsOf(callers[0], call);
  const object = call.op === "send" ? operands.shift() : call.op === "call" ? callers[0].activation.object : undefined;
  if (object !== undefined && !(object instanceof Instance)) {
    return `a coordinated call can't be sent to ${brief(object)}`;
  }
  const method = call.op === "new" ? call.target.init : object?.info.methods.get(call.name);
  if (method === undefined) return `${object?.name} does not understand the message ${call.name}`;
  const values = call.formals ? pooled(callers, call.name, method) : operands;
  if (typeof values === "string") return values;
  if (values.length === method.parameters.length) return { method, object, values };
  return `${call.name} takes (${method.parameters.join(", ")}), but is given ${values.length}`;
}

/** The fragments that an external call still waits for. */
export function busyHosts(state: State, { method, object }: Request): Frame[] {
  if (object === undefined) return [];
  return method.blocks.flatMap(({ fragment }) => state.stackOf(object, fragment).slice(-1));
}

function callMove(state: State, frame: Frame, call: Call): Move | undefined {
  const callers = call.formals ? frame.activation.frames : [frame];
  if (call.formals && (frame !== callers[0] || !callers.every((other) => joins(state, other, frame, call)))) {
    return undefined;
  }
  const request = requestOf(callers, call);
  if (typeof request === "string") return { kind: "fault", callers, message: request };
  return call.op === "send" && busyHosts(state, request).length > 0 ? undefined : { kind: "call", callers, request };
}

/** The blocks and callers that keep a call from returning: they have not ended, or are suspended. */
export function delayingReturn(state: State, { frames, callers }: Activation): Frame[] {
  const blocks = frames.filter((frame) => !frame.hasEnded || !state.isOnTop(frame));
  const isHost = (caller: Frame): boolean =>
    frames.some((frame) => state.stackUnder(frame) === state.stackUnder(caller));
  return [...blocks, ...callers.filter((caller) => !state.isOnTop(caller) && !isHost(caller))];
}

export function movesOf(state: State, activations: Iterable<Activation>): Move[] {
  if (!state.started) return [{ kind: "start", activation: state.root }];
  const moves: Move[] = [];
  for (const activation of activations) {
    let ended = 0;
    for (const frame of activation.frames) {
      if (frame.hasEnded) ended++;
      else if (frame.callee === undefined && state.isOnTop(frame)) {
        const call = frame.lagging ? undefined : pendingCall(frame);
        const move = call ? callMove(state, frame, call) : ({ kind: "single", frame } as const);
        if (move) moves.push(move);
      }
    }
    if (
      ended === activation.frames.length &&
      activation !== state.root &&
      delayingReturn(state, activation).length === 0
    ) {
      moves.push({ kind: "return", activation });
    }
  }
  return moves;
}

/** The fragments that take part in a move. Each is owed fairness, and the move counts for all of them. */
export function strandsOf(move: Move): string[] {
  if (move.kind === "single") return [move.frame.strand];
  const frames = "callers" in move ? move.callers : [...move.activation.callers, ...move.activation.frames];
  const strands = frames.map(({ strand }) => strand);
  if (move.kind === "call") {
    const { method, object } = move.request;
    if (object) for (const { fragment } of method.blocks) strands.push(object.strand(fragment));
  }
  return [...new Set(strands)];
}
