import type { Inspection, Standing, Variable } from "@allways/kernel";
import { isInteger } from "@allways/syntax";
import { INIT } from "../compile/classes.ts";
import { busyHosts, type CallInstruction, delayingReturn, joins, operandsOf, pendingCall, requestOf } from "./moves.ts";
import type { Activation, Frame, State } from "./state.ts";
import { brief, type Datum, type Instance, structureOf } from "./values.ts";

type Waiting = Pick<Standing, "waitsFor" | "details">;

function callName({ method, object, callers }: Activation): string {
  if (method.name === INIT) return callers.length === 0 ? "its body" : `new ${object.name}`;
  return callers[0].instruction.op === "send" ? `${object.name} ! ${method.name}` : method.name;
}

function callText(frame: Frame, call: CallInstruction): string {
  const target = call.op === "send" ? `${brief(operandsOf(frame, call)[0])} ! ${call.name}` : call.name;
  if (call.formals === undefined) return target;
  return `${{ call: "cocall", send: "cometh", new: "conew" }[call.op]} ${target}`;
}

/** Why a block does not do what another waits for. */
function whereabouts(state: State, frame: Frame): string {
  const { strand, instruction } = frame;
  const top = state.stackUnder(frame).at(-1);
  if (
    top !== undefined &&
    top !== frame &&
    top.activation !== frame.callee &&
    (!frame.hasEnded || frame.activation.depth > 0)
  ) {
    return `${strand} is suspended on line ${instruction.at.line} by ${top.activation.method.name}`;
  }
  if (frame.hasEnded) return `${strand} has ended its ${frame.activation.method.name === INIT ? "body" : "block"}`;
  if (frame.callee) return `${strand} is waiting on line ${instruction.at.line} for ${callName(frame.callee)}`;
  const call = pendingCall(frame);
  return `${strand} is on line ${instruction.at.line}${call ? `, at ${callText(frame, call)}` : ""}`;
}

function waiting(state: State, frame: Frame): Waiting {
  const { activation, callee } = frame;
  const describe = (frames: readonly Frame[]): string[] => frames.map((other) => whereabouts(state, other));
  if (callee) return { waitsFor: `for ${callName(callee)} to return` };
  if (frame.hasEnded) {
    const details = describe(delayingReturn(state, activation));
    return details.length === 0 ? {} : { waitsFor: `for the rest of ${callName(activation)}`, details };
  }
  const call = frame.lagging ? undefined : pendingCall(frame);
  if (call === undefined) return {};
  const party = call.formals ? activation.frames : [frame];
  const absent = call.formals ? party.filter((other) => !joins(state, other, frame, call)) : [];
  if (absent.length > 0)
    return { waitsFor: `for the others to join ${callText(frame, call)}`, details: describe(absent) };
  const request = requestOf(party, call);
  const hosts = typeof request === "string" || call.op !== "send" ? [] : busyHosts(state, request);
  if (hosts.length === 0) return {};
  return {
    waitsFor: `to call ${callText(frame, call)}`,
    details: hosts.map((host) => `${host.strand} is busy in ${callName(host.activation)}`),
  };
}

function variable(name: string, value: Datum, boundable: boolean): Variable {
  const boundHint = boundable && isInteger(value) ? `--bound '${name} <= N'` : undefined;
  return { name, text: brief(value), structure: structureOf(value), boundHint };
}

/** Under the names that a property would use. */
function fieldsOf(object: Instance): Variable[] {
  const { info, number, fields } = object;
  return info.fields.map(({ name, owner }, index) => {
    const isAmbiguous = owner !== undefined && info.privates.filter((privates) => privates.has(name)).length > 1;
    const prefix = isAmbiguous ? `${object.strand(owner)}.` : number === 0 ? "" : `${object.name}.`;
    return variable(prefix + name, fields[index] ?? null, true);
  });
}

/** `occupantsByPlace` has, for each `--mutex`, the blocks that are at its place. */
export function inspect(state: State, occupantsByPlace: readonly (readonly Frame[])[]): Inspection {
  const frames = state.activations().flatMap((activation) => activation.frames);
  const standings = frames
    .filter((frame) => state.isOnTop(frame))
    .map((frame) => ({
      strand: frame.strand,
      at: frame.instruction.at,
      places: occupantsByPlace.flatMap((occupants, place) =>
        occupants.some(({ strand }) => strand === frame.strand) ? [place] : [],
      ),
      ...waiting(state, frame),
    }));
  const objects = state
    .objects()
    .sort((a, b) => +(a.number > 0) - +(b.number > 0) || a.info.index - b.info.index || a.number - b.number);
  // A parameter that never changes is told with its call. Of recursive calls, the innermost is shown.
  const locals = new Map<string, Variable>();
  for (const { block, activation, strand, locals: values } of frames) {
    for (const [slot, local] of block.locals.entries()) {
      if (!block.instructions.some((each) => each.op === "store" && each.slot === slot)) continue;
      const name = `${local} in ${activation.method.name} on ${strand}`;
      locals.set(name, variable(name, values[slot], false));
    }
  }
  return { standings, variables: [...objects.flatMap(fieldsOf), ...locals.values()] };
}
