import type { PlaceTable } from "@allways/syntax";
import type { ClassTable, Method } from "../compile/classes.ts";
import type { Activation, Frame, State } from "../machine/state.ts";

/** Tells who is at the places that properties name. */
export class Places {
  /** The methods that are places, and which. */
  readonly ofMethod = new Map<Method, readonly number[]>();

  constructor(places: PlaceTable, { classes }: ClassTable) {
    for (const { name, methods } of classes) {
      for (const method of methods.values()) {
        const own = places.inside([name, method.name]);
        if (own.length > 0) this.ofMethod.set(method, own);
      }
    }
  }

  /** A fragment is at a method while it runs a block of it, or waits for its own call of it. */
  isAt(frame: Frame, place: number): boolean {
    return this.isOnLine(frame, place) || this.isCall(frame.activation, place) || this.isCall(frame.callee, place);
  }

  /**
   * The blocks that are at a place in parallel. A call counts once, by its first caller, with all its blocks and all
   * that they call.
   */
  occupants(state: State, place: number): Frame[] {
    const occupants: Frame[] = [];
    const open = new Set([state.root]);
    for (const activation of open) {
      if (this.isCall(activation, place)) occupants.push(activation.callers[0]);
      else {
        for (const frame of activation.frames) {
          if (this.isOnLine(frame, place)) occupants.push(frame);
          else if (frame.callee) open.add(frame.callee);
        }
      }
    }
    return occupants;
  }

  private isOnLine({ instruction, ranges }: Frame, place: number): boolean {
    return ranges.includes(place) || (instruction.op === "depart" && instruction.places.includes(place));
  }

  private isCall(activation: Activation | undefined, place: number): boolean {
    return activation !== undefined && this.ofMethod.get(activation.method)?.includes(place) === true;
  }
}
