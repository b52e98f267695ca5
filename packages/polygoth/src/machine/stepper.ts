import { Halt, POOL_SIZE, type Port } from "@allways/kernel";
import { LIMITS, type Span } from "@allways/syntax";
import { type ClassInfo, INIT, type Method } from "../compile/classes.ts";
import { execute, reachOf } from "./instructions.ts";
import { type CallInstruction, type Move, movesOf, pendingCall, type Request, strandsOf } from "./moves.ts";
import { callText, returnText, singleText } from "./narration.ts";
import { Activation, Frame, State } from "./state.ts";
import { type Datum, fault, Instance, sequenceOf } from "./values.ts";

export interface Settings {
  /** Each read, operation and write is a step of its own. */
  readonly literal: boolean;
  readonly hasLoops: boolean;
  /** The methods whose calls are visible events. */
  readonly labels: ReadonlySet<string>;
  /** The methods that are places. */
  readonly places: ReadonlySet<Method>;
  /** The classes that properties range over. */
  readonly kept: ReadonlySet<ClassInfo>;
  isWatched(owner: ClassInfo, field: number): boolean;
}

/** A step ends after this many turns of a local loop, or this many fused moves, so that a cycle repeats a state. */
const MOST_TURNS = 256;
const MOST_MOVES = 1000;

function activate(method: Method, object: Instance, callers: readonly Frame[], values: readonly Datum[]): Activation {
  const activation = new Activation(method, object, callers);
  for (const block of method.blocks) {
    const locals = block.locals.map((name) => values[method.parameters.indexOf(name)] ?? null);
    activation.frames.push(new Frame(activation, block, locals));
  }
  return activation;
}

function newObject(info: ClassInfo, number: number, values: readonly Datum[], settings: Settings): Instance {
  const fields = info.fields.map(({ name }, field) => {
    const parameter = info.init.parameters.indexOf(name);
    return parameter >= 0 ? values[parameter] : settings.isWatched(info, field) ? undefined : null;
  });
  return new Instance(info, number, fields);
}

export function initialState(main: ClassInfo, settings: Settings): State {
  const state = new State(activate(main.init, newObject(main, 0, [], settings), [], []));
  for (const frame of state.root.frames) state.stackUnder(frame).push(frame);
  if (settings.kept.has(main)) state.kept.push(state.root.object);
  return state;
}

/** Whether it could move, or return, without waiting for a call of its own. */
function isAwake({ frames }: Activation): boolean {
  return frames.some((frame) => !frame.callee && !frame.hasEnded) || frames.every((frame) => frame.hasEnded);
}

/** Takes one enabled move, and those after it that nobody could tell apart from it. */
export class Stepper {
  private readonly awake: Set<Activation>;
  /** The fragments of the objects that this step has made. They have not waited, so they are owed no fairness. */
  private readonly newStrands = new Set<string>();
  /** Whether a property could have seen a change, or a loop has turned. */
  private mustEnd: boolean;

  constructor(
    private readonly state: State,
    private readonly port: Port,
    private readonly settings: Settings,
  ) {
    this.awake = new Set(state.activations());
    this.mustEnd = settings.literal;
  }

  /** While only the same fragments can move, and in one way only, there is no schedule to choose. */
  run(offer: number): void {
    const offered = movesOf(this.state, this.awake);
    const first = offered[offer];
    this.take(first);
    // Weak fairness must see a state in which a rival's move is disabled.
    if (offered.length > 1) return;
    let strands: string[] | undefined;
    for (let count = 1; count < MOST_MOVES && !this.mustEnd; count++) {
      for (const activation of this.awake) if (!isAwake(activation)) this.awake.delete(activation);
      const moves = movesOf(this.state, this.awake);
      if (moves.length !== 1) return;
      strands ??= strandsOf(first);
      if (!strandsOf(moves[0]).every((strand) => strands?.includes(strand) || this.newStrands.has(strand))) return;
      this.take(moves[0]);
    }
  }

  private take(move: Move): void {
    switch (move.kind) {
      case "start":
        this.state.started = true;
        for (const frame of move.activation.frames) this.advance(frame);
        return;
      case "single":
        this.single(move.frame);
        return;
      case "call":
        this.call(move.callers, move.request);
        return;
      case "return":
        this.return(move.activation);
        return;
      case "fault":
        fault(move.message, move.callers[0].instruction.at);
    }
  }

  private single(frame: Frame): void {
    const { instruction } = frame;
    const { narrator } = this.port;
    if (frame.lagging) {
      frame.lagging = false;
      narrator?.note("takes its local steps", instruction.at);
    } else {
      this.mustEnd ||= instruction.op === "write" ? instruction.watched : instruction.op !== "read";
      const text = narrator && singleText(frame);
      if (text) narrator.note(text, instruction.at);
      execute(frame, this.port);
    }
    this.advance(frame);
  }

  /**
   * Runs a block up to its next step that another could notice. A fault is such a step.
   *
   * Fairness is owed to fragments, so one that keeps hosting calls may never get back to a suspended block. If the
   * steps that were run ahead would let others move with that block, it is marked as lagging, and can still starve.
   */
  private advance(frame: Frame): void {
    const { literal, hasLoops } = this.settings;
    let ranAhead = false;
    for (let turns = 0; pendingCall(frame) === undefined; ) {
      const reach = reachOf(frame);
      if (reach === "shared" || (reach === "local" && literal)) break;
      if (frame.instruction.op === "loop") {
        this.mustEnd = true;
        if (++turns > MOST_TURNS) break;
      }
      try {
        execute(frame, this.port);
      } catch (error) {
        if (error instanceof Halt) break;
        throw error;
      }
      ranAhead ||= reach === "local";
    }
    const { activation, block } = frame;
    if (ranAhead && hasLoops && activation.object.info.starvable.has(block.fragment)) {
      frame.lagging = frame.hasEnded || pendingCall(frame) !== undefined;
    }
    // The bodies of the first Main return to nobody, so each frees its fragment as it ends.
    if (frame.hasEnded && activation === this.state.root) this.state.stackUnder(frame).pop();
  }

  private create(info: ClassInfo, values: readonly Datum[], at: Span): Instance {
    const { state, settings } = this;
    const objects = state.objects();
    if (objects.length > POOL_SIZE) throw new Halt("limit", `there are more than ${POOL_SIZE} live objects`, at);
    const taken = new Set(objects.flatMap((object) => (object.info === info ? [object.number] : [])));
    let number = 1;
    while (taken.has(number)) number++;
    const object = newObject(info, number, values, settings);
    for (const fragment of info.privates.keys()) this.newStrands.add(object.strand(fragment));
    if (settings.kept.has(info)) {
      state.kept = [...state.kept, object].sort((a, b) => a.info.index - b.info.index || a.number - b.number);
      this.mustEnd = true;
    }
    return object;
  }

  private call(callers: readonly Frame[], { method, object: destination, values }: Request): void {
    const { state, port, settings } = this;
    const { at } = callers[0].instruction;
    if (callers[0].activation.depth >= LIMITS.callDepth) {
      throw new Halt("limit", `more than ${LIMITS.callDepth} calls are in progress`, at);
    }
    const object = destination ?? this.create(method.owner, values, at);
    for (const { stack, instruction } of callers) stack.length -= (instruction as CallInstruction).count;
    const activation = activate(method, object, callers, values);
    this.awake.add(activation);
    port.narrator?.note(callText(state, activation, values), at);
    if (settings.labels.has(method.name)) port.announce(method.name, at);
    this.mustEnd ||= settings.labels.has(method.name) || settings.places.has(method);
    for (const frame of activation.frames) state.stackUnder(frame).push(frame);
    for (const frame of activation.frames) this.advance(frame);
  }

  private return(activation: Activation): void {
    const { method, object, frames, callers } = activation;
    const { at } = callers[0].instruction;
    const values = frames.map(({ stack }) => stack[0]);
    const result = method.name === INIT ? object : sequenceOf(values, at);
    this.port.narrator?.note(returnText(activation), at);
    this.mustEnd ||= this.settings.places.has(method);
    this.awake.delete(activation);
    this.awake.add(callers[0].activation);
    for (const frame of frames) this.state.stackUnder(frame).pop();
    for (const caller of callers) {
      caller.callee = undefined;
      caller.stack.push(result);
      caller.pc++;
      this.advance(caller);
    }
  }
}
